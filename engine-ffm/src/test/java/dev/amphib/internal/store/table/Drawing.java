package dev.amphib.internal.store.table;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.Spread;
import java.lang.foreign.Arena;

/** Graphs placed by hand, centred on the origin, in which node i is point i. */
public final class Drawing {
    private Drawing() {}

    /** Takes each node's Euclidean edges, as far as it has any. The only cell holds node 0. */
    public static Graph of(float[][] points, int[]... targets) {
        Arena arena = Arena.ofAuto();
        int count = points.length;
        VectorTable vectors = new VectorTable(
                arena.allocate(VectorTable.bytes(count, points[0].length, null)), null, points[0].length, null);
        NodeTable nodes = new NodeTable(arena.allocate(NodeTable.bytes(count)), null);
        SlotEdges edges = new SlotEdges(arena.allocate(SlotEdges.bytes(count, 64)), 64, 0);
        for (int node = 0; node < count; node++) {
            vectors.write(node, points[node]);
            nodes.setRow(node, node);
            int[] own = node < targets.length ? targets[node] : new int[0];
            edges.writeEuclidean(node, 0, own, own.length);
        }
        CellTable cells = CellTable.create(
                arena.allocate(CellTable.bytes(2, 0), Long.BYTES), 1, 2, new Spread(new float[0], 1), false);
        cells.setRun(0, 1, 1, 0);
        cells.setRun(1, 0, 1, 0);
        return new Graph(Metric.DOT, vectors, nodes, Space.identity(points[0].length), null, edges, cells, null);
    }
}
