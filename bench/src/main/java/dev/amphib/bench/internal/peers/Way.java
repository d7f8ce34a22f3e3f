package dev.amphib.bench.internal.peers;

/** How a peer serves a filter. */
public enum Way {
    /** Its usual walk, which returns only rows that qualify. */
    WALK,
    /** Lucene's walk that steps through rejected rows. */
    STEP,
    /** A scan of the rows that qualify. */
    SCAN
}
