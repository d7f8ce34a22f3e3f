package dev.amphib.internal.search;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable set of rows: a bitmap or a sorted list, whichever is smaller. */
public final class RowSet {
    private final @Nullable BitSet bitmap;
    private final int[] sorted;
    private final int size;

    private RowSet(@Nullable BitSet bitmap, int[] sorted, int size) {
        this.bitmap = bitmap;
        this.sorted = sorted;
        this.size = size;
    }

    /**
     * Collects the rows that lie within an index.
     *
     * @param expected about how many rows the stream has
     */
    public static RowSet of(IntStream rows, long expected, int indexRows) {
        IntStream valid = rows.filter(row -> row >= 0 && row < indexRows);
        if (expected < indexRows / Integer.SIZE) {
            int[] sorted = valid.sorted().distinct().toArray();
            return new RowSet(null, sorted, sorted.length);
        }
        BitSet bitmap = new BitSet(indexRows);
        valid.forEach(bitmap::set);
        return new RowSet(bitmap, new int[0], bitmap.cardinality());
    }

    int size() {
        return size;
    }

    IntStream stream() {
        return bitmap != null ? bitmap.stream() : Arrays.stream(sorted);
    }

    boolean contains(int row) {
        return bitmap != null ? bitmap.get(row) : Arrays.binarySearch(sorted, row) >= 0;
    }

    /** The row at a position in ascending order, given the row before it or -1. */
    int at(int position, int previous) {
        return bitmap != null ? bitmap.nextSetBit(previous + 1) : sorted[position];
    }
}
