package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.VectorTable;

/**
 * The NDG rule, on centred points. Going down by inner product with the node, a candidate y is dropped if a kept z
 * dominates it, ⟨y, z⟩ &gt; ⟨y, y⟩, or if it dominates a kept z other than the first, ⟨y, z⟩ &gt; ⟨z, z⟩.
 */
final class NdgRule {
    private final PointScorer scorer;
    private final IntColumn squaredNorms;
    private final BestFirst order = new BestFirst();
    private final int[] alive = new int[Scorer.MAX_BATCH];
    private final float[] along = Scorer.newScores();

    /** Takes each node's squared norm, as float bits. */
    NdgRule(VectorTable points, IntColumn squaredNorms) {
        this.scorer = new PointScorer(points);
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

    /** Moves the kept candidates to the front, best first, and returns how many there are. */
    int prune(int node, int[] candidates, int count, int most) {
        scorer.aimAlongNode(node);
        scorer.score(candidates, count, along);
        order.sort(candidates, along, count);
        System.arraycopy(candidates, 0, alive, 0, count);
        int kept = 0;
        for (int left = count; left > 0 && kept < most; ) {
            candidates[kept++] = alive[0];
            if (kept < most) {
                left = dropConflictsWithFirst(left, kept > 1);
            }
        }
        return kept;
    }

    private int dropConflictsWithFirst(int count, boolean mustStayUndominated) {
        float ceiling = mustStayUndominated ? squaredNorm(alive[0]) : Float.POSITIVE_INFINITY;
        scorer.aimAlongNode(alive[0]);
        scorer.scoreFetched(alive, count, along);
        int left = 0;
        for (int i = 1; i < count; i++) {
            int candidate = alive[i];
            alive[left] = candidate;
            left += along[i] > ceiling || along[i] > squaredNorm(candidate) ? 0 : 1;
        }
        return left;
    }

    private float squaredNorm(int node) {
        return Float.intBitsToFloat(squaredNorms.get(node));
    }
}
