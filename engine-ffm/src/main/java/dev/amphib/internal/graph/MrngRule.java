package dev.amphib.internal.graph;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.search.ExactScorer;
import dev.amphib.internal.search.Scorer;
import java.util.Arrays;

/** The MRNG rule: going from near to far, drop a candidate that is closer to a kept neighbour than to the node. */
final class MrngRule {
    private final ExactScorer scorer;
    private final long[] order = new long[Scorer.MAX_BATCH];
    private final int[] alive = new int[Scorer.MAX_BATCH];
    private final float[] toNode = Scorer.newScores();
    private final float[] toKept = Scorer.newScores();

    MrngRule(Graph graph) {
        this.scorer = new ExactScorer(graph);
    }

    /** Moves the kept candidates to the front, nearest first, and returns how many there are. */
    int prune(int node, int[] candidates, int count, int most) {
        sortByDistance(node, candidates, count);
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

    private void sortByDistance(int node, int[] candidates, int count) {
        scorer.aimAtNode(node);
        scorer.score(candidates, count, toNode);
        for (int i = 0; i < count; i++) {
            order[i] = (long) Float.floatToRawIntBits(Math.abs(toNode[i])) << 32 | candidates[i];
        }
        Arrays.sort(order, 0, count);
        for (int i = 0; i < count; i++) {
            candidates[i] = (int) order[i];
            toNode[i] = Float.intBitsToFloat((int) (order[i] >>> 32));
        }
    }

    private int dropOccludedByFirst(int count) {
        scorer.aimAtNode(alive[0]);
        scorer.score(alive, count, toKept);
        int left = 0;
        for (int i = 1; i < count; i++) {
            alive[left] = alive[i];
            float distance = toNode[i];
            toNode[left] = distance;
            left += -toKept[i] < distance ? 0 : 1;
        }
        return left;
    }
}
