package dev.amphib.internal.catalogue;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.ViewEdit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What the steps of a batch come to for each id, whatever the state that they meet. */
final class BatchOutcomes {
    private final Map<String, Change.OfItem> byId = new LinkedHashMap<>();
    private final List<Change> others = new ArrayList<>();

    /** For each id that an update or a delete may miss: whether one does for certain, or else only if the state lacks it. */
    private final Map<String, Boolean> mayMiss = new LinkedHashMap<>();

    BatchOutcomes(List<Change> steps) {
        for (Change step : steps) {
            if (step instanceof Change.OfItem change) {
                add(change);
            } else {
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

    /** The labels, and the names that are new to a schema. */
    List<Change> others(Schema schema) {
        return others.stream()
                .filter(change -> !(change instanceof Change.Mention(String name)
                        && schema.types().containsKey(name)))
                .toList();
    }

    /** All that would change a state. */
    List<Change> against(ViewEdit state) {
        return Stream.<Change>concat(
                        byId.values().stream().filter(change -> change instanceof Change.Put || state.has(change.id())),
                        others(state.schema()).stream())
                .toList();
    }

    /** The ids of the updates and deletes that find no item, given which ids the state has. */
    List<String> unknown(Predicate<String> has) {
        return mayMiss.entrySet().stream()
                .filter(entry -> entry.getValue() || !has.test(entry.getKey()))
                .map(Map.Entry::getKey)
                .toList();
    }
}
