package dev.amphib;

import dev.amphib.internal.util.Values;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;

/**
 * Named values for each row, which need not be on the heap. Any may be missing. Rows are read in any order, and must not
 * change meanwhile.
 *
 * {@snippet class=dev.amphib.examples.Examples region=attributes}
 */
public interface Attributes {
    /** The number of rows. */
    int size();

    /** Every attribute's name and type, in order. */
    Map<String, AttributeType> types();

    /** A row's values by name. One that is absent or null is missing. */
    Map<String, ?> get(int row);

    /** What error messages call this table, such as its file's name. */
    default String name() {
        return "attributes";
    }

    /** What error messages call a row, such as a line of the file. */
    default String placeOf(int row) {
        return "row " + row;
    }

    /**
     * Views a list's present rows, and takes the types from their values. Integers beside fractions are floats.
     *
     * @throws AmphibException if an attribute mixes other types
     */
    static Attributes of(List<? extends Map<String, ?>> rows) {
        List<Map<String, ?>> copy = List.copyOf(rows);
        Map<String, AttributeType> types = new LinkedHashMap<>();
        for (int row = 0; row < copy.size(); row++) {
            int place = row;
            Values.widen(
                    types,
                    Values.normalise(copy.get(row), () -> "attributes: row " + place),
                    () -> "attributes: row " + place);
        }
        return of(copy.size(), types, copy::get);
    }

    /** Views rows that a function supplies. */
    static Attributes of(int size, Map<String, AttributeType> types, IntFunction<? extends Map<String, ?>> rowAt) {
        Map<String, AttributeType> copy = Collections.unmodifiableMap(new LinkedHashMap<>(types));
        return new Attributes() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public Map<String, AttributeType> types() {
                return copy;
            }

            @Override
            public Map<String, ?> get(int row) {
                return rowAt.apply(Objects.checkIndex(row, size));
            }
        };
    }
}
