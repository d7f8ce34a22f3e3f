package dev.amphib.internal.store.calibration;

/**
 * How a search moves through the graph: everything but its pool size.
 *
 * @param dominators how many dominator edges of a node to follow, the paper's αR
 * @param euclidean how many Euclidean edges to follow, (1 - α)R
 * @param euclideanSteps the paper's m
 * @param entries how many entry points to start from
 * @param readsHubs whether the walk is also fed from the graph's hub lists
 */
public record Route(int dominators, int euclidean, int euclideanSteps, int entries, boolean readsHubs) {
    public Route(int dominators, int euclidean, int euclideanSteps, int entries) {
        this(dominators, euclidean, euclideanSteps, entries, false);
    }

    public Route withHubs(boolean reads) {
        return new Route(dominators, euclidean, euclideanSteps, entries, reads);
    }

    public Route withEdges(int dominators, int euclidean) {
        return new Route(dominators, euclidean, euclideanSteps, entries, readsHubs);
    }

    public Route withEuclideanSteps(int steps) {
        return new Route(dominators, euclidean, steps, entries, readsHubs);
    }

    public Route withEntries(int count) {
        return new Route(dominators, euclidean, euclideanSteps, count, readsHubs);
    }
}
