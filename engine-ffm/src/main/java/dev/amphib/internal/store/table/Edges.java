package dev.amphib.internal.store.table;

import dev.amphib.internal.codec.Scorer;

/** The graph. Each node has dominator edges and Euclidean edges, each kind best first. */
public interface Edges {
    /** The most Euclidean edges of a node. */
    int euclideanSlots();

    /** The most dominator edges of a node. */
    int dominatorSlots();

    Lister newLister();

    /** Reads edges for one thread. */
    interface Lister {
        /** The most nodes that one call takes. */
        int MAX_NODES = 128;

        /** Starts the cache misses of some nodes' best edges of each kind, as {@link Scorer#fetch} does. */
        void fetch(int[] nodes, int count, int dominators, int euclidean);

        /** Lists the edges that were fetched last, and returns how many there are. */
        int listFetched(int[] out);

        default int list(int node, int dominators, int euclidean, int[] out) {
            fetch(new int[] {node}, 1, dominators, euclidean);
            return listFetched(out);
        }
    }
}
