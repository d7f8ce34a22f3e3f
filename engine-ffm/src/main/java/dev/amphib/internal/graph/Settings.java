package dev.amphib.internal.graph;

import dev.amphib.Metric;
import dev.amphib.Storage;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a graph.
 *
 * @param storage null for the smallest that loses nothing
 */
public record Settings(Metric metric, @Nullable Storage storage, int euclideanSlots, int dominatorSlots, int pool) {
    public static final int MAX_POOL = 512;

    /** A node picks at most this many Euclidean edges itself; the other slots are for reverse edges. */
    int forwardSlots() {
        return euclideanSlots / 2;
    }

    /** Dominators are few and start from good seeds, so their search needs a smaller pool. */
    int dominatorPool() {
        return Math.max(2, pool / 2);
    }
}
