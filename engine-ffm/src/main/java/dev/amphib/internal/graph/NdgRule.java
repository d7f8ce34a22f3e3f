package dev.amphib.internal.graph;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.Scorer;

/**
 * The NDG rule, on centred points. Going down by inner product with the node, a candidate y is dropped if a kept z
 * dominates it, ⟨y, z⟩ &gt; ⟨y, y⟩, or if it dominates a kept z other than the first, ⟨y, z⟩ &gt; ⟨z, z⟩.
 */
final class NdgRule {
    private final Graph graph;
    private final Scorer scorer;
    private final IntColumn squaredNorms;
    private final double[] direction;
    private final int[] alive = new int[Scorer.MAX_BATCH];
    private final float[] along = Scorer.newScores();

    /** Takes each node's squared norm in the frame, as float bits. */
    NdgRule(Graph graph, Scorer scorer, IntColumn squaredNorms) {
        this.graph = graph;
        this.scorer = scorer;
        this.squaredNorms = squaredNorms;
        this.direction = graph.vectors().newPoint();
    }

    static IntColumn squaredNorms(Graph graph, Scratch scratch, Workers workers) {
        IntColumn norms = scratch.ints(graph.nodes().size());
        workers.forEachCounted(graph.nodes().size(), 4096, (_, from, to) -> {
            double[] point = graph.vectors().newPoint();
            for (int node = from; node < to; node++) {
                graph.readPoint(node, point);
                graph.space().toFrame(point, point);
                norms.set(node, Float.floatToRawIntBits((float) Points.dot(point, point)));
            }
        });
        return norms;
    }

    /** Aims the scorer along a node's centred point, and returns that point's length. */
    float aimAlong(int node) {
        graph.readPoint(node, direction);
        graph.space().toFrame(direction, direction);
        Points.normalise(direction);
        scorer.aimAlong(direction);
        return (float) Math.sqrt(squaredNorm(node));
    }

    /** Takes candidates best first, moves the kept ones to the front, and returns how many there are. */
    int prune(int[] candidates, int count, int most) {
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
        float length = aimAlong(alive[0]);
        scorer.score(alive, count, along);
        int left = 0;
        for (int i = 1; i < count; i++) {
            int candidate = alive[i];
            alive[left] = candidate;
            left += along[i] * length > Math.min(ceiling, squaredNorm(candidate)) ? 0 : 1;
        }
        return left;
    }

    private float squaredNorm(int node) {
        return Float.intBitsToFloat(squaredNorms.get(node));
    }
}
