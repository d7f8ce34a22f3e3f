package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.util.math.Keys;

/**
 * How far down the plain ranking a walk has come. Depths count the nodes that qualify, and are in multiples of the depth that it was
 * last asked for. Scores are in its scorer's units.
 */
public final class Frontier {
    private final Anms walk;
    private final RowFilter filter;
    private int[] nodes = {};
    private int[] keys = {};
    private float[] ceilings = {};
    private int handedOver;

    public Frontier(Anms walk, RowFilter filter) {
        this.filter = filter;
        this.walk = walk;
    }

    public void start() {
        handedOver = 0;
    }

    /** How many candidates lie at or above the last of so many that qualify. */
    public int candidatesWithin(int depth) {
        BeamSearch search = walk.search();
        return Math.max(1, search.candidates().countFrom(search.beam().bound(depth)));
    }

    /** The score of the candidate at a rank, or of the last. */
    public float scoreAt(double rank) {
        Candidates candidates = walk.search().candidates();
        return walk.scoreOf(candidates.bound((int) Math.clamp(rank, 1, Math.max(1, candidates.size() - 1))));
    }

    /** How many candidates reach a score. */
    public int rankOf(float score) {
        return walk.search().candidates().countFrom(walk.keyOf(score));
    }

    /** Lists the best so many nodes that qualify, for {@link #nodes}, and returns how many there are. */
    public int listBest(int depth, float margin) {
        return list(0, walk.search().beam().bound(depth), Integer.MAX_VALUE, margin);
    }

    /**
     * Lists the qualifying candidates that lie within a margin of a score, but for those that an earlier call could have listed, or that
     * are among the best so many.
     */
    public int listNew(float score, int depth, float margin) {
        int from = handedOver;
        handedOver = walk.search().candidates().size();
        // A refined walk measures scores from another's, so they cannot be held against the collector's.
        return list(
                from,
                walk.isRefined() ? Keys.NONE + 1 : walk.keyOf(score - margin),
                depth == 0 ? Integer.MAX_VALUE : walk.search().beam().bound(depth),
                margin);
    }

    private int list(int from, int bound, int below, float margin) {
        Candidates candidates = walk.search().candidates();
        int listed = candidates.list(from, bound);
        if (nodes.length < listed + Kernels.SLACK) {
            nodes = new int[2 * listed + Kernels.SLACK];
            keys = nodes.clone();
            ceilings = new float[nodes.length];
        }
        int count = 0;
        for (int i = 0; i < listed; i++) {
            keys[count] = candidates.key(candidates.listed(i));
            nodes[count] = candidates.node(candidates.listed(i));
            count += keys[count] < below ? 1 : 0;
        }
        count = filter.clause() == null ? count : filter.keepNodes(nodes, keys, 0, count);
        for (int i = 0; i < count; i++) {
            float score = walk.scoreOf(keys[i]);
            ceilings[i] = score + (margin + 2 * Math.ulp(score));
        }
        return count;
    }

    public int[] nodes() {
        return nodes;
    }

    /** The listed nodes' scores, raised by the margin. */
    public float[] ceilings() {
        return ceilings;
    }
}
