package dev.amphib.internal.store;

import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.internal.util.math.Half;
import org.jspecify.annotations.Nullable;

/**
 * What an index holds, and how it was built.
 *
 * @param nodes the distinct vectors: exact copies share a node
 * @param half the kind of 16-bit float that the vectors are kept in, or null for float32
 */
public record Shape(
        Metric metric,
        int dimension,
        int rows,
        int nodes,
        int euclideanSlots,
        int dominatorSlots,
        int buildPool,
        boolean integerIds,
        @Nullable Half half,
        long euclideanEdges,
        long dominatorEdges) {
    public Storage storage() {
        return half == null ? Storage.FLOAT32 : half == Half.FLOAT16 ? Storage.FLOAT16 : Storage.BFLOAT16;
    }
}
