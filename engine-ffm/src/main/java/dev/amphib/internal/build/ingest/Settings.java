package dev.amphib.internal.build.ingest;

import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.internal.util.Limits;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a graph.
 *
 * @param storage null for the smallest that loses nothing
 * @param euclideanSlots 0 for an index that is always scanned
 */
public record Settings(Metric metric, @Nullable Storage storage, int euclideanSlots, int dominatorSlots, int pool) {
    public static final int MAX_POOL = 512;
    public static final Settings DEFAULTS = new Settings(Metric.DOT, null, 32, 16, 96);

    public Settings with(Metric other) {
        return new Settings(other, storage, euclideanSlots, dominatorSlots, pool);
    }

    /** Refuses counts that a user may not choose. */
    public Settings checked() {
        Limits.inRange("the number of Euclidean edges", euclideanSlots, 2, Limits.MAX_SLOTS);
        Limits.inRange("the number of dominator edges", dominatorSlots, 0, Limits.MAX_SLOTS);
        Limits.inRange("the build pool", pool, 2, MAX_POOL);
        return this;
    }

    public boolean hasEdges() {
        return euclideanSlots > 0;
    }

    public Settings withoutEdges() {
        return new Settings(metric, storage, 0, 0, pool);
    }

    public Settings withHalfPool() {
        return new Settings(metric, storage, euclideanSlots, dominatorSlots, Math.max(2, pool / 2));
    }

    /** A node picks at most this many Euclidean edges itself; the other slots are for reverse edges. */
    public int forwardSlots() {
        return euclideanSlots / 2;
    }

    /** Dominators are few and start from good seeds, so their search needs a smaller pool. */
    public int dominatorPool() {
        return Math.max(2, pool / 2);
    }
}
