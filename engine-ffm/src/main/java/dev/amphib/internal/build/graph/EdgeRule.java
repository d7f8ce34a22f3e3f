package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.store.table.VectorTable;

/**
 * Picks a node's edges: going from its best candidate to its worst, it keeps each that conflicts with none kept before.
 * Candidates are taken a group at a time, so the points of the last ones are read only if slots are still free.
 */
abstract sealed class EdgeRule permits MrngRule, NdgRule {
    private static final int GROUP = 24;

    final PointScorer scorer;
    private final BestFirst order = new BestFirst();
    private final int[] alive = new int[GROUP];
    private final float[] toNode = Scorer.newScores();
    private final float[] toKept = Scorer.newScores();

    EdgeRule(VectorTable points) {
        this.scorer = new PointScorer(points);
    }

    /** Has the scorer measure from a node. */
    abstract void aim(int node);

    /** Whether a candidate may stay beside the neighbour that was kept at a place, given its scores from the two. */
    abstract boolean allows(int place, int neighbour, int candidate, float fromNeighbour, float fromNode);

    /**
     * Moves the kept candidates to the front, best first, and returns how many there are.
     *
     * @param candidates best first, as far as their codes can tell. Within a group, the order does not matter.
     */
    final int prune(int node, int[] candidates, int count, int most) {
        int kept = 0;
        for (int from = 0; from < count && kept < most; from += GROUP) {
            int left = Math.min(GROUP, count - from);
            System.arraycopy(candidates, from, alive, 0, left);
            aim(node);
            scorer.score(alive, left, toNode);
            order.sort(alive, toNode, left);
            for (int place = 0; left > 0 && place < most; place++) {
                int first = place < kept ? 0 : 1;
                if (place == kept) {
                    candidates[kept++] = alive[0];
                }
                left = kept < most ? dropConflicts(place, candidates[place], first, left) : 0;
            }
        }
        return kept;
    }

    private int dropConflicts(int place, int neighbour, int first, int count) {
        aim(neighbour);
        scorer.scoreFetched(alive, count, toKept);
        int left = 0;
        for (int i = first; i < count; i++) {
            int candidate = alive[i];
            float score = toNode[i];
            alive[left] = candidate;
            toNode[left] = score;
            left += allows(place, neighbour, candidate, toKept[i], score) ? 1 : 0;
        }
        return left;
    }
}
