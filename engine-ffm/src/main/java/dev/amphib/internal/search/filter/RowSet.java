package dev.amphib.internal.search.filter;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/** An immutable set of rows: a bitmap, or a list with a hash table, whichever is smaller. */
public final class RowSet {
    static final RowSet EMPTY = new RowSet(0, Integer.MAX_VALUE, _ -> {});

    /** A listed row takes up to this many bits. */
    private static final int LISTED_BITS = 4 * Integer.SIZE;

    private final @Nullable BitSet bitmap;
    private final IntHashSet hashed;
    private final int[] listed;
    private final int size;

    /** Takes the rows that a source hands over, which are at most so many. */
    RowSet(long most, int indexRows, Consumer<IntConsumer> source) {
        this.bitmap = most < indexRows / LISTED_BITS ? null : new BitSet(indexRows);
        this.listed = new int[bitmap == null ? (int) most : 0];
        this.hashed = new IntHashSet(2 * listed.length);
        source.accept(
                bitmap != null
                        ? bitmap::set
                        : row -> {
                            if (hashed.add(row)) {
                                listed[hashed.size() - 1] = row;
                            }
                        });
        this.size = bitmap == null ? hashed.size() : bitmap.cardinality();
    }

    public int size() {
        return size;
    }

    public boolean isAscending() {
        return bitmap != null;
    }

    public IntStream stream() {
        return bitmap != null ? bitmap.stream() : Arrays.stream(listed, 0, size);
    }

    boolean contains(int row) {
        return bitmap != null ? bitmap.get(row) : hashed.contains(row);
    }

    /** The row at a position, given the row before it or -1. */
    public int at(int position, int previous) {
        return bitmap != null ? bitmap.nextSetBit(previous + 1) : listed[position];
    }
}
