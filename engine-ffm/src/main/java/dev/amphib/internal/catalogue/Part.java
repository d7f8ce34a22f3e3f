package dev.amphib.internal.catalogue;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows that a view holds: a segment or the buffer. */
sealed interface Part permits Segment, Buffer {
    /** The newest row below a count that has an id, or -1. */
    int rowOf(String id, int count);

    String id(int row);

    void read(int row, float[] into);

    /** Some attributes, or all if none are named, in a new map. */
    Map<String, Object> attributes(int row, @Nullable List<String> names);

    /** Whether an attribute has an integer, below a count of rows, that a float might round. */
    boolean hasLargeInteger(String name, int count);

    Holders holders();

    Usage usage();

    /** Whether it has no graph. */
    boolean isScanned();

    static boolean isLargeInteger(@Nullable Object value) {
        return value instanceof Long whole && (whole > 1L << 53 || whole < -(1L << 53));
    }
}
