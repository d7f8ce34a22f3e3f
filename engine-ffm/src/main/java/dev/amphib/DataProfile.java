package dev.amphib;

import dev.amphib.internal.build.profile.Indicators;
import dev.amphib.internal.build.profile.RowStatistics;
import dev.amphib.internal.util.Limits;
import java.util.ArrayList;
import java.util.List;

/**
 * The indicators by which the MAG paper (section 4.3) judges a set of vectors. Immutable.
 *
 * {@snippet class=dev.amphib.examples.Examples region=profile}
 */
public final class DataProfile {
    private static final int CLUSTERING_SAMPLE = 8192;

    private final Indicators indicators;
    private final RowStatistics statistics;

    private DataProfile(Indicators indicators, RowStatistics statistics) {
        this.indicators = indicators;
        this.statistics = statistics;
    }

    /**
     * Profiles vectors in one pass, with seeded samples for the costly indicators.
     *
     * @throws AmphibException if there are no rows, or a value is not finite
     */
    public static DataProfile of(Vectors vectors) {
        Limits.checkShape(vectors);
        RowStatistics statistics = RowStatistics.of(vectors);
        Indicators sampled = Indicators.of(vectors, CLUSTERING_SAMPLE);
        return new DataProfile(
                new Indicators(statistics.normVariation(), sampled.euclideanDbi(), sampled.cosineDbi()), statistics);
    }

    /** The standard deviation of the norms over their mean. */
    public double normVariation() {
        return indicators.normVariation();
    }

    /** The Davies-Bouldin index of 16 k-means clusters; lower is more clustered. NaN if all vectors are equal. */
    public double euclideanDaviesBouldin() {
        return indicators.euclideanDbi();
    }

    /** The same for directions, with 1 - cosine as the distance. NaN if there are fewer than two directions. */
    public double cosineDaviesBouldin() {
        return indicators.cosineDbi();
    }

    /** The share of vectors that are their own best answer, copies aside. */
    public double selfDominatorShare() {
        return statistics.selfDominatorShare();
    }

    /** The number of rows that are all zeros. */
    public int zeroVectors() {
        return statistics.zeros();
    }

    /** The number of rows that equal an earlier row. */
    public int exactCopies() {
        return statistics.copies();
    }

    /** What the figures suggest, in sentences for people. The wording may change. */
    public List<String> advice() {
        List<String> advice = new ArrayList<>();
        advice.add(
                indicators.normsVary()
                        ? "Norms vary widely, so long vectors win most queries. That favours dominator edges (a higher alpha)."
                        : "Norms are nearly equal, so inner product ranks much as cosine does. That favours Euclidean edges (a lower alpha).");
        advice.add(
                indicators.isClustered()
                        ? "The vectors form clusters. That favours Euclidean edges."
                        : "The vectors are evenly spread.");
        advice.add(
                selfDominatorShare() < 0.5
                        ? "Most vectors are not their own best answer, so the top results come from a small part of the set."
                        : "Most vectors are their own best answer, so results come from all over the set.");
        if (zeroVectors() > 0) {
            advice.add("Zero vectors score 0 for every query. Check that they are meant to be there.");
        }
        if (exactCopies() > 0) {
            advice.add("Exact copies share one graph node and cost no recall.");
        }
        advice.add(
                "A build measures these choices itself. Sample queries are optional, and make searches like them faster.");
        return List.copyOf(advice);
    }
}
