package dev.amphib.internal.search;

import dev.amphib.internal.format.EdgeTable;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** The paper's greedy search (its Algorithm 1), shared by both stages of the build and both phases of ANMS. */
public final class GraphWalk {
    public static final int UNTIL_DONE = Integer.MAX_VALUE;
    public static final int NO_NODE = -1;

    private static final int MAX_BREADTH = 8;
    private static final int CANDIDATES_PER_BREADTH = 16;

    private final EdgeTable edges;
    private final Scorer initialScorer;
    private final boolean touchesAhead;
    private final Pool pool = new Pool();
    private final VisitedSet visited;
    private final int[] expanding = new int[MAX_BREADTH];
    private final int[] batch = new int[Scorer.MAX_BATCH + Kernels.SLACK];
    private final float[] scores = Scorer.newScores();
    private Scorer scorer;
    private int[] carried = new int[0];
    private int poolSize;

    @SuppressWarnings("UnusedVariable")
    private int touched;

    private int hidden = NO_NODE;
    private @Nullable IntArrayList trace;
    private long scored;

    public GraphWalk(Graph graph, Scorer scorer) {
        this.edges = graph.edges();
        this.initialScorer = scorer;
        this.scorer = scorer;
        this.touchesAhead = graph.outgrowsCache();
        this.visited = new VisitedSet(graph.nodes().size());
    }

    public void start(int poolSize) {
        this.poolSize = poolSize;
        scorer = initialScorer;
        if (carried.length < poolSize) {
            carried = new int[poolSize];
        }
        pool.reset(poolSize);
        visited.reset(poolSize);
    }

    /** Scores the pool afresh, and forgets the rest: a node dropped under one score may be good under another. */
    public void switchTo(Scorer next) {
        int count = pool.copyNodes(carried);
        start(poolSize);
        scorer = next;
        offer(carried, count);
    }

    /** What the pool's scores come from. */
    public Scorer scorer() {
        return scorer;
    }

    /** Adds candidates from outside the graph's edges. */
    public void offer(int[] nodes, int count) {
        for (int from = 0; from < count; from += Scorer.MAX_BATCH) {
            int size = Math.min(Scorer.MAX_BATCH, count - from);
            System.arraycopy(nodes, from, batch, 0, size);
            scoreAndAdmit(visited.keepUnseen(batch, size));
        }
    }

    /**
     * Expands the best candidates until none is left or the steps run out. A large pool expands several at a time: it
     * would reach nearly all of them anyway, and their cache misses overlap.
     */
    public void expand(int dominators, int euclidean, int steps) {
        int widest = Math.min(MAX_BREADTH, Scorer.MAX_BATCH / Math.max(1, dominators + euclidean));
        int breadth = steps == UNTIL_DONE ? Math.clamp(poolSize / CANDIDATES_PER_BREADTH, 1, widest) : 1;
        for (int step = 0; step < steps; step++) {
            int parents = pool.takeUnexpanded(expanding, breadth);
            if (parents == 0) {
                return;
            }
            int listed = edges.list(expanding, parents, dominators, euclidean, batch);
            int unseen = visited.keepUnseen(batch, listed);
            if (touchesAhead) {
                // The runners-up are likely to be expanded next, and their edges can load while this hop's codes do.
                touched += edges.touch(expanding, pool.peekUnexpanded(expanding, breadth));
            }
            scoreAndAdmit(unseen);
        }
    }

    private void scoreAndAdmit(int count) {
        int unseen = hidden == NO_NODE && trace == null ? count : observe(count);
        scorer.score(batch, unseen, scores);
        pool.admit(batch, scores, unseen);
        scored += unseen;
    }

    private int observe(int count) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            if (batch[i] != hidden) {
                batch[kept++] = batch[i];
                if (trace != null) {
                    trace.addInt(batch[i]);
                }
            }
        }
        return kept;
    }

    /** Walks as if a node were not in the graph, so that its own vector makes a fair query. */
    public void hide(int node) {
        hidden = node;
    }

    /** Records every node scored from now on. */
    public void traceInto(@Nullable IntArrayList nodes) {
        trace = nodes;
    }

    public Pool pool() {
        return pool;
    }

    /** How many nodes this walker has ever scored. */
    public long scored() {
        return scored;
    }
}
