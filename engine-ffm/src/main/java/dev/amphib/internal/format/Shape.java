package dev.amphib.internal.format;

import dev.amphib.Metric;

/**
 * What an index holds, and how it was built.
 *
 * @param nodes the distinct vectors: exact copies share a node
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
        long euclideanEdges,
        long dominatorEdges) {}
