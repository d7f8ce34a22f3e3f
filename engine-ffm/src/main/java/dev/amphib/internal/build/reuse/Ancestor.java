package dev.amphib.internal.build.reuse;

import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import java.util.function.IntUnaryOperator;

/**
 * The index that most rows of a merge come from. The merge starts from its edges and its code, and checks each
 * against the new rows, so that many merges in a row wear nothing down.
 *
 * @param oldRowOf for each new row, the ancestor's, or {@link NodeTable#NO_ROW}
 */
public record Ancestor(Graph graph, IntUnaryOperator oldRowOf) {
    /** Whether an input that gives a merge so many of its rows can be its ancestor. */
    public static boolean isLargeEnough(long rows, long allRows) {
        return 2 * rows > allRows;
    }

    /** Whether a graph of so many nodes is within the same power of two. The best code changes with the size. */
    public boolean isSizedLike(int nodes) {
        return Integer.highestOneBit(nodes)
                == Integer.highestOneBit(graph.nodes().size());
    }
}
