package dev.amphib;

/** How a search found its answers in a segment. Later releases may add more. */
public enum PlanKind {
    /** A walk on the graph, from the most promising cells. */
    WALK,
    /** No search is of this kind: a filtered one walks or scans as any other does. */
    TWO_HOP_WALK,
    /** A scan of the rows that pass the filter, or of those in the most promising cells. */
    SCAN
}
