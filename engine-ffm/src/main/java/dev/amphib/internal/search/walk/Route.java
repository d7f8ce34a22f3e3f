package dev.amphib.internal.search.walk;

import dev.amphib.internal.store.table.Edges;

/**
 * How many of a node's edges of each kind a walk follows.
 *
 * @param dominators the paper's αR
 * @param euclidean (1 - α)R
 */
public record Route(int dominators, int euclidean) {
    public static Route all(Edges edges) {
        return new Route(edges.dominatorSlots(), edges.euclideanSlots());
    }

    public int degree() {
        return dominators + euclidean;
    }
}
