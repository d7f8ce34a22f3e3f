package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import java.util.function.IntFunction;

/** The nodes that Euclidean edges reach from the root, as a breadth-first tree. */
final class Reachability {
    private final Edges.Lister lister;
    private final int slots;

    /** Each node's parent + 1, or 0 while it is unreached. */
    private final IntColumn parents;

    private final IntColumn queue;
    private int reached;

    Reachability(Edges edges, int nodes, int root, IntFunction<IntColumn> columns) {
        this.lister = edges.newLister();
        this.slots = edges.euclideanSlots();
        this.parents = columns.apply(nodes);
        this.queue = columns.apply(nodes);
        attach(root, root);
    }

    /** Records an edge to an unreached node, and all that it leads to. */
    void attach(int parent, int node) {
        int next = reached;
        reach(parent, node);
        int[] targets = new int[slots + Kernels.SLACK];
        for (; next < reached; next++) {
            Faults.checkInterrupt();
            int from = queue.get(next);
            int count = lister.list(from, 0, slots, targets);
            for (int i = 0; i < count; i++) {
                if (!isReached(targets[i])) {
                    reach(from, targets[i]);
                }
            }
        }
    }

    private void reach(int parent, int node) {
        parents.set(node, parent + 1);
        queue.set(reached++, node);
    }

    boolean isReached(int node) {
        return parents.get(node) != 0;
    }

    boolean isTreeEdge(int from, int to) {
        return parents.get(to) == from + 1;
    }

    /** The node reached last, which has no children in the tree. */
    int leaf() {
        return queue.get(reached - 1L);
    }
}
