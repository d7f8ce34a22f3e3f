package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.Kernels;

/** Scores nodes against one target, higher being better. Navigation scores only order nodes; users never see them. */
public interface Scorer {
    /** The most nodes that one call scores. */
    int MAX_BATCH = 1024;

    static float[] newScores() {
        return new float[MAX_BATCH + Kernels.SLACK];
    }

    /** From now on, scores are inner products of a unit direction with the centred points, in the space's unit. */
    void aimAlong(double[] direction);

    /** From now on, scores are minus half the squared distance from a point, in the frame. */
    void aimAt(double[] point);

    /** Starts the cache misses of nodes, all at once. Java cannot prefetch, but short loops of plain loads come close. */
    void fetch(int[] nodes, int count);

    /** Scores the nodes that were fetched last. */
    void scoreFetched(int[] nodes, int count, float[] scores);

    default void score(int[] nodes, int count, float[] scores) {
        fetch(nodes, count);
        scoreFetched(nodes, count, scores);
    }

    /** The best score by distance of a point that lies within a radius of one with a given score. */
    static float nearestWithin(float score, double radius) {
        double distance = Math.max(0, Math.sqrt(Math.max(0, -2.0 * score)) - radius);
        return (float) (-distance * distance / 2);
    }

    /** The standard deviation of the inner products of the target's direction with some vectors. */
    default double deviation(Spread spread) {
        return Math.sqrt(spread.outside());
    }

    /** The standard deviation of the error in a score that a node was given. */
    double error(int node, float score);
}
