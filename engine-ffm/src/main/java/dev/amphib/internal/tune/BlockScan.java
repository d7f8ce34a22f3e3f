package dev.amphib.internal.tune;

import dev.amphib.Metric;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Scorer;

/**
 * Offers every node of a block to pools, except runs that cannot enter. Nodes stored together lie within a small ball
 * around the first of their run, so that node's score bounds all of theirs.
 */
final class BlockScan {
    static final int BLOCK = Scorer.MAX_BATCH;

    private static final int RUN = 16;

    private final Graph graph;
    private final Scorer ruler;
    private final double[] point;
    private final int[] anchors = new int[BLOCK / RUN];
    private final double[] radii = new double[BLOCK / RUN];
    private final int[] nodes = new int[BLOCK];
    private final float[] scores = Scorer.newScores();
    private int runs;

    BlockScan(Graph graph) {
        this.graph = graph;
        this.ruler = Scorer.of(graph);
        this.point = graph.vectors().newPoint();
    }

    void select(int block) {
        runs = Math.ceilDiv(Math.min(BLOCK, graph.nodes().size() - block * BLOCK), RUN);
        for (int run = 0; run < runs; run++) {
            anchors[run] = block * BLOCK + run * RUN;
            graph.readPoint(anchors[run], point);
            ruler.aimAt(point);
            int count = list(run, 0);
            ruler.score(nodes, count, scores);
            radii[run] = 0;
            for (int i = 0; i < count; i++) {
                radii[run] = Math.max(radii[run], distanceOf(scores[i]));
            }
        }
    }

    void offer(Scorer scorer, Pool pool) {
        boolean euclidean = graph.metric() == Metric.EUCLIDEAN;
        double floor = euclidean ? -distanceOf(pool.floor()) : pool.floor();
        scorer.score(anchors, runs, scores);
        int count = 0;
        for (int run = 0; run < runs; run++) {
            if ((euclidean ? -distanceOf(scores[run]) : scores[run]) + radii[run] >= floor) {
                count = list(run, count);
            }
        }
        scorer.score(nodes, count, scores);
        pool.admit(nodes, scores, count);
    }

    private int list(int run, int from) {
        int count = Math.min(RUN, graph.nodes().size() - anchors[run]);
        for (int i = 0; i < count; i++) {
            nodes[from + i] = anchors[run] + i;
        }
        return from + count;
    }

    private static double distanceOf(float score) {
        return Math.sqrt(2 * Math.abs(score));
    }
}
