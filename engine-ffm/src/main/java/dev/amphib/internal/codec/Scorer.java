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

    /** Scores some rows of a copy of its own codes. Returns false, having done nothing, if it reads no such codes. */
    default boolean scoreCopies(BitFieldCodes copies, int[] rows, int count, float[] scores) {
        return false;
    }

    /** The standard deviation of the error in a score that a node was given. */
    double error(int node, float score);
}
