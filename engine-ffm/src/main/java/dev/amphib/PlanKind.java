package dev.amphib;

/** How a search found its answers in a segment. Later releases may add more. */
public enum PlanKind {
    /** A walk on the graph. */
    WALK,
    /** A walk on the rows that pass a filter, which steps over the others. */
    TWO_HOP_WALK,
    /** A scan of every row that passes the filter. */
    SCAN
}
