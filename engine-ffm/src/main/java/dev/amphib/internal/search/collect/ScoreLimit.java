package dev.amphib.internal.search.collect;

/** What {@code minScore} has asked for. Which call is the strictest depends on the metric, which only a search knows. */
public record ScoreLimit(float leastSimilarity, float greatestDistance) {
    public static final ScoreLimit NONE = new ScoreLimit(Float.NEGATIVE_INFINITY, Float.POSITIVE_INFINITY);

    public ScoreLimit and(float score) {
        return new ScoreLimit(Math.max(leastSimilarity, score), Math.min(greatestDistance, score));
    }

    @Override
    public String toString() {
        return equals(NONE)
                ? ""
                : ", no worse than " + leastSimilarity
                        + (greatestDistance == leastSimilarity ? "" : " and " + greatestDistance);
    }
}
