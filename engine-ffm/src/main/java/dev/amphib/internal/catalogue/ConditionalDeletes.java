package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a batch's deletes by condition come to in one state. Each sees the steps before it. */
final class ConditionalDeletes {
    private final Snapshot state;
    private final Map<String, AttributeType> types;

    /** The values of the items that the steps so far have written. */
    private final Map<String, Map<String, Object>> written = new HashMap<>();

    private final Set<String> absent = new HashSet<>();

    /** The ids that a condition has deleted, and no later step has put. */
    final Set<String> deleted = new LinkedHashSet<>();

    /** The ids of the updates and deletes that came after such a delete. */
    final Set<String> missed = new LinkedHashSet<>();

    ConditionalDeletes(List<Change> steps, Snapshot state) {
        this.state = state;
        this.types = new LinkedHashMap<>(state.types());
        steps.forEach(this::take);
    }

    private void take(Change step) {
        if (step instanceof Change.OfItem change && !(step instanceof Change.Put) && deleted.contains(change.id())) {
            missed.add(change.id());
        }
        switch (step) {
            case Change.Put put -> {
                absent.remove(put.id());
                deleted.remove(put.id());
                write(put.id(), put.attributes());
            }
            case Change.Update update -> {
                Map<String, Object> values = valuesOf(update.id());
                if (values != null) {
                    write(
                            update.id(),
                            update.applyTo(new Change.Put(update.id(), new float[0], values))
                                    .attributes());
                }
            }
            case Change.Remove(String id) -> remove(id);
            case Change.RemoveWhere(Expression condition) -> removeWhere(condition);
            case Change.Mention(String name) -> types.putIfAbsent(name, AttributeType.UNKNOWN);
            case Change.Label _ -> {}
        }
    }

    private @Nullable Map<String, Object> valuesOf(String id) {
        int row = written.containsKey(id) || absent.contains(id) ? -1 : state.rowOf(id);
        return row < 0 ? written.get(id) : state.attributes(row, null);
    }

    private void write(String id, Map<String, Object> given) {
        Map<String, Object> values = new HashMap<>(given);
        values.replaceAll((name, value) -> {
            AttributeType known = types.getOrDefault(name, AttributeType.UNKNOWN);
            AttributeType own = Values.typeOf(value);
            types.put(name, Values.areAlike(known, own) ? Values.wider(known, own) : known);
            return Values.areAlike(known, own) ? value : Values.convert(value, known, name, () -> Change.placeOf(id));
        });
        written.put(id, values);
    }

    private void remove(String id) {
        written.remove(id);
        absent.add(id);
    }

    private void removeWhere(Expression condition) {
        if (state.live() == 0 && written.isEmpty()) {
            return;
        }
        Expression checked = TypeCheck.resolve(
                condition,
                types,
                name -> written.values().stream()
                        .mapToInt(values -> Dates.cluesOf(values.get(name)))
                        .reduce(state.dateClues(name), (one, other) -> one | other));
        List<String> passing = new ArrayList<>();
        state.passingChecked(checked)
                .mapToObj(state::id)
                .filter(id -> !written.containsKey(id) && !absent.contains(id))
                .forEach(passing::add);
        written.forEach((id, values) -> {
            if (checked.holds(values::get)) {
                passing.add(id);
            }
        });
        passing.forEach(this::remove);
        deleted.addAll(passing);
    }
}
