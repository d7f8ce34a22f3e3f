package dev.amphib.internal.search.collect;

import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.table.NodeTable;
import java.util.stream.IntStream;
import org.agrona.collections.Int2ObjectHashMap;

/** Where very many rows of a segment tie, finds once which of them have the lowest ids. For one thread. */
final class LowestIds {
    /** In place of a node: every row, as all tie for a zero query. */
    static final int ALL_ROWS = -1;

    /** Fewer ties than this are simply all collected. */
    private static final int MANY = 64;

    private static final int KEPT = 1024;
    private static final int MOST_NODES = 256;
    private static final int[] NONE = {};

    private final RowStore store;
    private final Int2ObjectHashMap<int[]> known = new Int2ObjectHashMap<>();

    LowestIds(RowStore store) {
        this.store = store;
    }

    /** The first of a node's rows by id, in order. It gives none if the node has few. */
    int[] of(int node) {
        int[] lowest = known.get(node);
        if (lowest == null) {
            if (rowsOf(node).limit(MANY).count() < MANY) {
                return NONE;
            }
            TopK top = new TopK();
            top.reset(KEPT, store::id);
            rowsOf(node).forEach(row -> top.offer(row, 0));
            top.keepBest();
            lowest = IntStream.range(0, top.size()).map(top::row).toArray();
            if (known.size() == MOST_NODES) {
                known.clear();
            }
            known.put(node, lowest);
        }
        return lowest;
    }

    private IntStream rowsOf(int node) {
        NodeTable nodes = store.graph().nodes();
        return node == ALL_ROWS
                ? IntStream.range(0, store.graph().vectors().rows())
                : IntStream.iterate(nodes.row(node), row -> row != NodeTable.NO_ROW, nodes::nextCopy);
    }
}
