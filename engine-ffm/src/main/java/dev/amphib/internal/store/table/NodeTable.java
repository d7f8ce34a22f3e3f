package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The rows behind each node. One section holds an int for each node: its lowest row, with the sign bit set if it has
 * copies. A second, present only if there are copies, holds an int for each row: the next row of its node, or 0.
 */
public final class NodeTable {
    public static final int NO_ROW = -1;

    private final MemorySegment firstRows;
    private final @Nullable MemorySegment copies;

    private final Pages pages;

    public NodeTable(MemorySegment firstRows, @Nullable MemorySegment copies) {
        this(firstRows, copies, Paging.NONE);
    }

    public NodeTable(MemorySegment firstRows, @Nullable MemorySegment copies, Paging paging) {
        this.pages = paging.pagesOf(firstRows);
        this.firstRows = firstRows;
        this.copies = copies;
    }

    public static long bytes(int count) {
        return (long) count * Integer.BYTES;
    }

    public int size() {
        return (int) (firstRows.byteSize() / Integer.BYTES);
    }

    /** The node at a step of a sequence that is evenly spread and in step with no pattern: multiples of the golden ratio. */
    public int spread(int step) {
        return (int) Math.unsignedMultiplyHigh(step * 0x9E3779B97F4A7C15L, size());
    }

    /** Brings in the pages that hold some nodes' rows, if they may be missing. */
    public void require(int[] nodes, int count) {
        pages.require(nodes, count, Integer.BYTES);
    }

    /** Starts the cache misses of some nodes' rows. The result means nothing, but must be kept or the JIT drops the loads. */
    public int touch(int[] nodes, int count) {
        require(nodes, count);
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum |= loneRow(nodes[i]);
        }
        return sum;
    }

    public int row(int node) {
        return firstRows.getAtIndex(INT, node) & Integer.MAX_VALUE;
    }

    /** A node's row, or a negative number if it has several. */
    public int loneRow(int node) {
        return firstRows.getAtIndex(INT, node);
    }

    public boolean hasCopies(int node) {
        return loneRow(node) < 0;
    }

    /** The next higher row with the same point. Rows only rise, so even a damaged chain ends. */
    public int nextCopy(int row) {
        int next = copies == null ? 0 : copies.getAtIndex(INT, row);
        return next > row ? next : NO_ROW;
    }

    /** Assigns a node its lowest row, once the copies are linked. */
    public void setRow(int node, int row) {
        firstRows.setAtIndex(INT, node, nextCopy(row) == NO_ROW ? row : row | Integer.MIN_VALUE);
    }

    public boolean anyCopies() {
        return copies != null;
    }
}
