package dev.amphib.internal.search.collect;

/** What takes rows with their exact scores. */
public interface ScoreSink {
    void offer(int row, double score);

    /** Takes the scores of rows that are all about to be offered, from which it may raise the score to beat at once. */
    default void foresee(double[] scores, int count) {}

    /** A score that no row below can be among the best. */
    double minScore();

    /** The same, but as high as is known. */
    default double tighten() {
        return minScore();
    }
}
