package dev.amphib.internal.codec;

/** A scorer that reads codes, and knows for certain how wrong it can be. */
public interface CodeScorer extends Scorer {
    /** More than the relative error that float32 arithmetic puts in a score. */
    float FLOAT_SLACK = 3e-5f;

    /** Scores nodes, and raises each score to one that the node's stored vector cannot beat. */
    void ceilings(int[] nodes, int count, float[] scores);

    /** Scores nodes, and raises each score by so many of its standard errors. */
    default void likelyCeilings(int[] nodes, int count, double errors, float[] scores) {
        score(nodes, count, scores);
        for (int i = 0; i < count; i++) {
            scores[i] += (float) (errors * error(nodes[i], scores[i]));
        }
    }

    /** The best score by distance of a point that lies within a radius of one with a given score. */
    static float nearestWithin(float score, double radius) {
        double distance = Math.max(0, Math.sqrt(Math.max(0, -2.0 * score)) - radius);
        return (float) (-distance * distance / 2);
    }
}
