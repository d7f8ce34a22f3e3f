package dev.amphib.internal.search;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/** An immutable set of rows: a bitmap, or a list with a hash table, whichever is smaller. */
public final class RowSet {
    static final RowSet EMPTY = new Builder(0, Integer.MAX_VALUE).build();

    /** A listed row takes up to this many bits. */
    private static final int LISTED_BITS = 4 * Integer.SIZE;

    private final @Nullable BitSet bitmap;
    private final int[] listed;
    /** Row + 1, or 0. */
    private final int[] table;

    private final int size;

    private RowSet(Builder builder) {
        this.bitmap = builder.bitmap;
        this.listed = builder.listed;
        this.table = builder.table;
        this.size = bitmap == null ? builder.size : bitmap.cardinality();
    }

    static final class Builder {
        private final @Nullable BitSet bitmap;
        private final int[] listed;
        private final int[] table;
        private int size;

        Builder(long most, int indexRows) {
            boolean isShort = most < indexRows / LISTED_BITS;
            this.bitmap = isShort ? null : new BitSet(indexRows);
            this.listed = new int[isShort ? (int) most : 0];
            this.table = new int[BitUtil.findNextPositivePowerOfTwo(3 * listed.length / 2 + 1)];
        }

        /** Ignores {@link NodeTable#NO_ROW}. */
        void add(int row) {
            if (row >= 0 && bitmap != null) {
                bitmap.set(row);
            } else if (row >= 0 && table[slotOf(table, row)] == 0) {
                table[slotOf(table, row)] = row + 1;
                listed[size++] = row;
            }
        }

        RowSet build() {
            return new RowSet(this);
        }
    }

    private static int slotOf(int[] table, int row) {
        int slot = (int) ((row * 0x9E3779B97F4A7C15L) >>> Integer.SIZE) & (table.length - 1);
        while (table[slot] != 0 && table[slot] != row + 1) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }

    int size() {
        return size;
    }

    boolean isAscending() {
        return bitmap != null;
    }

    IntStream stream() {
        return bitmap != null ? bitmap.stream() : Arrays.stream(listed, 0, size);
    }

    boolean contains(int row) {
        return bitmap != null ? bitmap.get(row) : table[slotOf(table, row)] != 0;
    }

    /** The row at a position, given the row before it or -1. */
    int at(int position, int previous) {
        return bitmap != null ? bitmap.nextSetBit(previous + 1) : listed[position];
    }
}
