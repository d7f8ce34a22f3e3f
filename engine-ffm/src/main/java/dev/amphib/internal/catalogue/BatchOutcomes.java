package dev.amphib.internal.catalogue;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What the steps of a batch come to for each id, whatever the state that they meet. */
final class BatchOutcomes {
    private final List<Change> steps;
    private final Map<String, Change.OfItem> byId = new LinkedHashMap<>();
    private final List<Change> others = new ArrayList<>();
    private Set<String> deletedByConditions = Set.of();
    private Set<String> missedByConditions = Set.of();

    /** For each id that an update or a delete may miss: whether one does for certain, or else only if the state lacks it. */
    private final Map<String, Boolean> mayMiss = new LinkedHashMap<>();

    BatchOutcomes(List<Change> steps) {
        this.steps = steps;
        for (Change step : steps) {
            if (step instanceof Change.OfItem change) {
                add(change);
            } else if (!(step instanceof Change.RemoveWhere)) {
                others.add(step);
            }
        }
    }

    /** It copies what the schemaCheck will change. */
    private void add(Change.OfItem change) {
        String id = change.id();
        Change.OfItem earlier = byId.get(id);
        if (!(change instanceof Change.Put) && (earlier == null || earlier instanceof Change.Remove)) {
            mayMiss.put(id, earlier != null);
        }
        byId.put(
                id,
                switch (change) {
                    case Change.Put put ->
                        new Change.Put(id, put.vector().clone(), new LinkedHashMap<>(put.attributes()));
                    case Change.Remove remove -> remove;
                    case Change.Update update ->
                        switch (earlier) {
                            case null -> new Change.Update(id, new LinkedHashMap<>(update.values()));
                            case Change.Put put -> update.applyTo(put);
                            case Change.Remove remove -> remove;
                            case Change.Update first -> {
                                first.values().putAll(update.values());
                                yield first;
                            }
                        };
                });
    }

    <T extends Change> List<T> only(Class<T> kind) {
        return byId.values().stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Works out what the batch's conditions delete in a state, and returns all its removes. */
    List<Change> removes(Supplier<Snapshot> state) {
        if (steps.stream().anyMatch(Change.RemoveWhere.class::isInstance)) {
            ConditionalDeletes deletes = new ConditionalDeletes(steps, state.get());
            deletedByConditions = deletes.deleted;
            missedByConditions = deletes.missed;
        }
        return Stream.concat(only(Change.Remove.class).stream().map(Change.Remove::id), deletedByConditions.stream())
                .distinct()
                .<Change>map(Change.Remove::new)
                .toList();
    }

    /** The labels, and the names that are new to a schema. */
    List<Change> others(Schema schema) {
        return others.stream()
                .filter(change -> !(change instanceof Change.Mention(String name)
                        && schema.types().containsKey(name)))
                .toList();
    }

    /** All that would change a state. */
    List<Change> against(ViewEdit state) {
        List<Change> changes = new ArrayList<>(removes(state::snapshot));
        byId.values().stream()
                .filter(change -> !(change instanceof Change.Remove) && !deletedByConditions.contains(change.id()))
                .forEach(changes::add);
        changes.removeIf(change -> !(change instanceof Change.Put) && !state.has(((Change.OfItem) change).id()));
        changes.addAll(others(state.schema()));
        return changes;
    }

    /** The ids of the updates and deletes that find no item, given which ids the state has. Call it after {@link #removes}. */
    List<String> unknown(Predicate<String> has) {
        return Stream.concat(
                        mayMiss.entrySet().stream()
                                .filter(entry -> entry.getValue() || !has.test(entry.getKey()))
                                .map(Map.Entry::getKey),
                        missedByConditions.stream())
                .distinct()
                .toList();
    }
}
