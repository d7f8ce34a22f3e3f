package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;

/** Scores nodes against one target, higher being better. Navigation scores only order nodes; users never see them. */
public sealed interface Scorer permits CodeScorer, ExactScorer {
    /** The most nodes that one call scores. */
    int MAX_BATCH = 512;

    /** The fastest scorer that the graph supports. */
    static Scorer of(Graph graph) {
        CodeTable codes = graph.codes();
        return codes == null ? new ExactScorer(graph) : new CodeScorer(graph, codes);
    }

    static float[] newScores() {
        return new float[MAX_BATCH + Kernels.SLACK];
    }

    /** From now on, scores are inner products of a unit direction with the centred points. */
    void aimAlong(double[] direction);

    /** From now on, scores are minus half the squared distance from a point. */
    void aimAt(double[] point);

    void score(int[] nodes, int count, float[] scores);

    /** The standard deviation of the error in a score that a node was given. */
    double error(int node, float score);

    /** Whether a pool ends in a crowd of nodes that this scorer cannot tell apart, and an exact one could. */
    boolean blurs(Pool pool);
}
