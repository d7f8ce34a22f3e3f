package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Values;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.ViewEdit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks what comes into a catalogue in bulk. */
final class Imports {
    /** A heavier write goes straight to a segment, and not through the heap. */
    static final long MOST_LOGGED_WEIGHT = 1 << 22;

    private Imports() {}

    static void checkCounts(Ids ids, Vectors vectors, @Nullable Attributes attributes) {
        if (ids.size() != vectors.size()) {
            throw Faults.badInput(ids.name() + ": has " + ids.size() + " ids for " + vectors.size() + " vectors");
        }
        if (attributes != null && attributes.size() != vectors.size()) {
            throw Faults.badInput(attributes.name() + ": has " + attributes.size() + " rows of attributes for "
                    + vectors.size() + " vectors");
        }
    }

    static String placeOf(Ids ids, Vectors vectors, int row) {
        return vectors.name() + ": " + (ids.name().equals(vectors.name()) ? ids.placeOf(row) : "row " + row);
    }

    /** The rows as puts, or null if they are too heavy. Refuses a repeated id. */
    static @Nullable List<Change> asPuts(Ids ids, Vectors vectors, @Nullable Attributes attributes) {
        List<Change> puts = new ArrayList<>();
        Map<String, Integer> seen = new HashMap<>();
        long weight = 0;
        for (int row = 0; row < vectors.size(); row++) {
            int at = row;
            String id = ids.get(row);
            Limits.checkId(id, () -> ids.name() + ": " + ids.placeOf(at));
            Integer earlier = seen.put(id, row);
            if (earlier != null) {
                throw Faults.repeatedId(ids, row, earlier);
            }
            Map<String, Object> values = new LinkedHashMap<>();
            if (attributes != null) {
                Supplier<String> place = () -> attributes.name() + ": " + attributes.placeOf(at);
                Values.normalise(attributes.get(row), place)
                        .forEach((name, value) -> values.put(
                                name, Values.convert(value, attributes.types().get(name), name, place)));
            }
            puts.add(Change.Put.of(id, vectors.get(row), values, () -> placeOf(ids, vectors, at)));
            weight += puts.getLast().weight();
            if (weight > MOST_LOGGED_WEIGHT && vectors.size() > 1) {
                return null;
            }
        }
        return puts;
    }

    /** What some steps come to against a state: for each id that they change, its last put or a delete. */
    static List<Change> resolve(List<Change> steps, ViewEdit state) {
        Map<String, Change> outcome = new LinkedHashMap<>();
        for (Change step : steps) {
            if (step instanceof Change.Update update) {
                Change item = outcome.containsKey(step.id()) ? outcome.get(step.id()) : state.get(step.id());
                if (item instanceof Change.Put put) {
                    outcome.put(step.id(), update.applyTo(put));
                }
            } else {
                outcome.put(
                        step.id(),
                        step instanceof Change.Put put
                                ? new Change.Put(put.id(), put.vector().clone(), new LinkedHashMap<>(put.attributes()))
                                : step);
            }
        }
        return outcome.values().stream()
                .filter(change -> change instanceof Change.Put || state.has(change.id()))
                .toList();
    }
}
