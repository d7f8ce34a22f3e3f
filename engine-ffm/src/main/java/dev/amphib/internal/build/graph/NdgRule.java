package dev.amphib.internal.build.graph;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;

/**
 * The NDG rule, on centred points. Going down by inner product with the node, a candidate y is dropped if a kept z
 * dominates it, ⟨y, z⟩ &gt; ⟨y, y⟩, or if it dominates a kept z other than the first, ⟨y, z⟩ &gt; ⟨z, z⟩.
 */
final class NdgRule extends EdgeRule {
    private final IntColumn squaredNorms;

    /** Takes each node's squared norm, as float bits. */
    NdgRule(VectorTable points, IntColumn squaredNorms) {
        super(points);
        this.squaredNorms = squaredNorms;
    }

    static IntColumn squaredNorms(VectorTable points, Scratch scratch, Workers workers) {
        IntColumn norms = scratch.ints(points.rows());
        workers.forEachCounted(points.rows(), 4096, (_, from, to) -> {
            double[] point = points.newPoint();
            for (int node = from; node < to; node++) {
                points.readPoint(node, point);
                norms.set(node, Float.floatToRawIntBits((float) Points.dot(point, point)));
            }
        });
        return norms;
    }

    @Override
    void aim(int node) {
        scorer.aimAlongNode(node);
    }

    @Override
    boolean allows(int place, int neighbour, int candidate, float fromNeighbour, float fromNode) {
        return !(fromNeighbour > squaredNorm(candidate) || (place > 0 && fromNeighbour > squaredNorm(neighbour)));
    }

    private float squaredNorm(int node) {
        return Float.intBitsToFloat(squaredNorms.get(node));
    }
}
