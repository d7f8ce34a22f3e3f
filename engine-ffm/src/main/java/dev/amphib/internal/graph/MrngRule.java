package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.table.VectorTable;

/** The MRNG rule: going from near to far, drop a candidate that is closer to a kept neighbour than to the node. */
final class MrngRule {
    private final PointScorer scorer;
    private final BestFirst order = new BestFirst();
    private final int[] alive = new int[Scorer.MAX_BATCH];
    private final float[] toNode = Scorer.newScores();
    private final float[] toKept = Scorer.newScores();

    MrngRule(VectorTable points) {
        this.scorer = new PointScorer(points);
    }

    /** Moves the kept candidates to the front, nearest first, and returns how many there are. */
    int prune(int node, int[] candidates, int count, int most) {
        scorer.aimAtNode(node);
        scorer.score(candidates, count, toNode);
        order.sort(candidates, toNode, count);
        System.arraycopy(candidates, 0, alive, 0, count);
        int kept = 0;
        for (int left = count; left > 0 && kept < most; ) {
            candidates[kept++] = alive[0];
            if (kept < most) {
                left = dropOccludedByFirst(left);
            }
        }
        return kept;
    }

    private int dropOccludedByFirst(int count) {
        scorer.aimAtNode(alive[0]);
        scorer.scoreFetched(alive, count, toKept);
        int left = 0;
        for (int i = 1; i < count; i++) {
            alive[left] = alive[i];
            float nearness = toNode[i];
            toNode[left] = nearness;
            left += toKept[i] > nearness ? 0 : 1;
        }
        return left;
    }
}
