package dev.amphib.internal.graph;

import dev.amphib.Metric;

/** The parameters of a graph. */
public record Settings(Metric metric, int euclideanSlots, int dominatorSlots, int pool) {
    /** A node picks at most this many Euclidean edges itself; the other slots are for reverse edges. */
    int forwardSlots() {
        return euclideanSlots / 2;
    }

    /** Dominators are few and start from good seeds, so their search needs a smaller pool. */
    int dominatorPool() {
        return Math.max(2, pool / 2);
    }
}
