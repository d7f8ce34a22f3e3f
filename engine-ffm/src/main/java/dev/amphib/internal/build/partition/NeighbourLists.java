package dev.amphib.internal.build.partition;

import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import org.agrona.collections.IntHashSet;

/** For each node, off the heap, its nearest few in each cluster that it was in. An entry is a node + 1, or 0 if unused. */
public final class NeighbourLists {
    static final int NONE = -1;
    private static final int PER_CLUSTER = 8;

    private final IntColumn entries;
    private final int length;

    NeighbourLists(int nodes, int clusters, Scratch scratch) {
        this.length = clusters * PER_CLUSTER;
        this.entries = scratch.ints((long) nodes * length);
    }

    static long bytes(int nodes, int clusters) {
        return (long) nodes * clusters * PER_CLUSTER * Integer.BYTES;
    }

    /** Keeps the first few distinct nodes in a run of an array, which it reorders. */
    void set(int node, int slot, int[] found, int from, int count) {
        long first = (long) node * length + (long) slot * PER_CLUSTER;
        int kept = 0;
        for (int i = from; i < from + count && kept < PER_CLUSTER; i++) {
            boolean isNew = found[i] != NONE;
            for (int j = from; j < from + kept; j++) {
                isNew &= found[j] != found[i];
            }
            found[from + kept] = found[i];
            kept += isNew ? 1 : 0;
        }
        for (int i = 0; i < kept; i++) {
            entries.set(first + i, found[from + i] + 1);
        }
    }

    /** Lists a node's neighbours once each, and returns how many there are. Takes the calling thread's set to work with. */
    public int list(int node, IntHashSet seen, int[] into) {
        seen.clear();
        int count = 0;
        for (int i = 0; i < length; i++) {
            int neighbour = entries.get((long) node * length + i) - 1;
            into[count] = neighbour;
            count += neighbour != NONE && seen.add(neighbour) ? 1 : 0;
        }
        return count;
    }
}
