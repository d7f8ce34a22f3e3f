package dev.amphib.internal.search;

import dev.amphib.internal.kernel.Kernels;
import java.util.Arrays;

/**
 * The best candidates so far, sorted best first. A candidate is one long, so that it compares and moves as one:
 *
 * <pre>0 | score, order-preserving (31 bits) | node (31 bits) | 1 until expanded</pre>
 *
 * The top bit is clear, so the sign of a difference compares two candidates without a branch.
 */
public final class Pool {
    private final long[] survivors = new long[Kernels.SLACK];
    private final int[] places = new int[Kernels.SLACK];
    private long[] keys = new long[0];
    private int capacity;
    private int size;
    private int firstUnexpanded;

    public void reset(int capacity) {
        if (keys.length < capacity + Kernels.MERGE_SLACK) {
            keys = new long[capacity + Kernels.MERGE_SLACK];
        }
        Arrays.fill(keys, 0, Kernels.SLACK, 0);
        this.capacity = capacity;
        size = 0;
        firstUnexpanded = 0;
    }

    public int capacity() {
        return capacity;
    }

    public int size() {
        return size;
    }

    public int node(int rank) {
        return (int) keys[rank] >>> 1;
    }

    /** The score that a candidate must reach to be admitted. */
    public float floor() {
        return size == capacity ? score(size - 1) : Float.NEGATIVE_INFINITY;
    }

    /** Lists the nodes best first, and returns how many there are. */
    public int copyNodes(int[] into) {
        for (int rank = 0; rank < size; rank++) {
            into[rank] = node(rank);
        }
        return size;
    }

    public float score(int rank) {
        int ordered = (int) (keys[rank] >>> 32) << 1 ^ Integer.MIN_VALUE;
        return Float.intBitsToFloat(ordered ^ (ordered >> 31 >>> 1));
    }

    private static long key(int node, float score) {
        int bits = Float.floatToRawIntBits(score);
        int ordered = bits ^ (bits >> 31 | Integer.MIN_VALUE);
        return (long) (ordered >>> 1) << 32 | (long) node << 1 | 1;
    }

    /** Marks the best unexpanded candidates as expanded, and returns how many it listed. */
    public int takeUnexpanded(int[] into, int most) {
        int taken = 0;
        int at = firstUnexpanded;
        for (; at < size && taken < most; at++) {
            long key = keys[at];
            into[taken] = (int) key >>> 1;
            taken += (int) key & 1;
            keys[at] = key & ~1L;
        }
        firstUnexpanded = at;
        return taken;
    }

    /** Keeps those of a batch that rank within the capacity. A node offered again with the same score is ignored. */
    public void admit(int[] nodes, float[] scores, int count) {
        for (int i = 0; i < count; ) {
            long floor = size == capacity ? keys[size - 1] | 1 : 0;
            int surviving = 0;
            for (; i < count && surviving < survivors.length; i++) {
                long key = key(nodes[i], scores[i]);
                survivors[surviving] = key;
                surviving += (int) ((floor - key) >>> 63);
            }
            if (surviving > 0) {
                size = Kernels.ACTIVE.merge(keys, size, capacity, survivors, surviving, places);
                firstUnexpanded = Math.min(firstUnexpanded, places[0]);
            }
        }
    }

    /** Lists what {@link #takeUnexpanded} would, and marks nothing. */
    public int peekUnexpanded(int[] into, int most) {
        int taken = 0;
        for (int at = firstUnexpanded; at < size && taken < most; at++) {
            long key = keys[at];
            into[taken] = (int) key >>> 1;
            taken += (int) key & 1;
        }
        return taken;
    }
}
