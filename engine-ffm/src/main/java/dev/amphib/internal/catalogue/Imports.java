package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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

    /** The same attributes, with times and text in the form that a schema already has for them. */
    static Attributes conformed(Attributes given, Schema schema) {
        Map<String, AttributeType> types = new LinkedHashMap<>(given.types());
        types.replaceAll(
                (name, type) -> Values.areTimeAndText(type, schema.types().getOrDefault(name, type))
                        ? schema.types().getOrDefault(name, type)
                        : type);
        return new Attributes() {
            @Override
            public int size() {
                return given.size();
            }

            @Override
            public Map<String, AttributeType> types() {
                return types;
            }

            @Override
            public Map<String, ?> get(int row) {
                return given.get(row);
            }

            @Override
            public String name() {
                return given.name();
            }

            @Override
            public String placeOf(int row) {
                return given.placeOf(row);
            }
        };
    }

    /** Some of a list's ids, with the places that they have there. */
    static Ids select(Ids ids, IntStream chosen) {
        int[] positions = chosen.toArray();
        return new Ids() {
            @Override
            public int size() {
                return positions.length;
            }

            @Override
            public String get(int position) {
                return ids.get(positions[position]);
            }

            @Override
            public String name() {
                return ids.name();
            }

            @Override
            public String placeOf(int position) {
                return ids.placeOf(positions[position]);
            }
        };
    }
}
