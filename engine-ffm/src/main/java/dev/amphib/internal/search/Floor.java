package dev.amphib.internal.search;

/**
 * What the files searched so far say to the search of one more.
 *
 * @param score in a {@link RowScorer}'s terms, the score below which no row is wanted
 * @param lenience at most how many times the usual share of its own best rows a walk may miss, if few of them reach the score
 */
public record Floor(double score, double lenience) {
    public static final Floor NONE = new Floor(Double.NEGATIVE_INFINITY, 1);

    public boolean isSet() {
        return score > Double.NEGATIVE_INFINITY;
    }
}
