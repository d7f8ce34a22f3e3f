package dev.amphib;

/** What "best" means for an index. It is fixed at build time and recorded in the file. */
public enum Metric {
    /** The largest inner product. */
    DOT,
    /** The largest cosine. A zero vector, stored or queried, scores 0 against everything. */
    COSINE,
    /** The smallest Euclidean distance. Scores are distances, not their squares. */
    EUCLIDEAN
}
