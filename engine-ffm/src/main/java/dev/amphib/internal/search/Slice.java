package dev.amphib.internal.search;

import dev.amphib.internal.filter.Deletions;
import dev.amphib.internal.format.RowStore;
import java.util.stream.IntStream;

/** A leaf as far as one snapshot sees it: its first rows, less those that are deleted. */
public record Slice(Leaf leaf, int rows, Deletions deleted) {
    public RowStore store() {
        return leaf.store();
    }

    public int live() {
        return rows - deleted.count();
    }

    public IntStream liveRows() {
        return IntStream.range(0, rows).filter(row -> !deleted.contains(row));
    }

    /** The live row with an id, or -1. */
    public int liveRowOf(String id) {
        int row = store().rowOf(id, rows);
        return row < 0 || deleted.contains(row) ? -1 : row;
    }
}
