package dev.amphib.internal.build.reuse;

import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopCurves;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * The index that most rows of a merge come from. The merge starts from its edges, its code and its routes, and checks each
 * against the new rows, so that many merges in a row wear nothing down.
 *
 * @param oldRowOf for each new row, the ancestor's, or {@link NodeTable#NO_ROW}
 */
public record Ancestor(Graph graph, Calibration calibration, IntUnaryOperator oldRowOf) {
    /** Whether an input that gives a merge so many of its rows can be its ancestor. */
    public static boolean isLargeEnough(long rows, long allRows) {
        return 2 * rows > allRows;
    }

    /** Whether a graph of so many nodes is within the same power of two. The best code and routes change with the size. */
    public boolean isSizedLike(int nodes) {
        return Integer.highestOneBit(nodes)
                == Integer.highestOneBit(graph.nodes().size());
    }

    /** The routes that it was calibrated on, the standard one first. An index of format 1 has none to hand on. */
    public List<Route> routes() {
        return calibration instanceof StopCurves curves
                ? curves.curves().stream().map(StopCurve::route).toList()
                : List.of();
    }
}
