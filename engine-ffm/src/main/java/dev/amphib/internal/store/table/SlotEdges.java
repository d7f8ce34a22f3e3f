package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.kernel.Kernels;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * The edges of a build under way: a row of int slots for each node, in whole cache lines. The two kinds of edge grow away from one point,
 * each best first, so any choice of how many to follow is one contiguous window. An empty slot holds the node itself.
 *
 * <pre>
 * ... dominator 1 | dominator 0 | Euclidean 0 | Euclidean 1 ... | padding
 * </pre>
 *
 * One spare line ends the section, so that a vector load of the last slots stays inside it.
 */
public final class SlotEdges implements Edges {
    /** Those of rows that have no graph. */
    public static final Edges NONE = new SlotEdges(MemorySegment.NULL, 0, 0);

    private final MemorySegment edges;
    private final int euclideanSlots;
    private final int dominatorSlots;
    private final long rowBytes;

    public SlotEdges(MemorySegment edges, int euclideanSlots, int dominatorSlots) {
        this.edges = edges;
        this.euclideanSlots = euclideanSlots;
        this.dominatorSlots = dominatorSlots;
        this.rowBytes = rowBytes(euclideanSlots + dominatorSlots);
    }

    private static long rowBytes(int slots) {
        return BitUtil.align(slots * Integer.BYTES, BitUtil.CACHE_LINE_LENGTH);
    }

    public static long bytes(int nodes, int slots) {
        return nodes * rowBytes(slots) + BitUtil.CACHE_LINE_LENGTH;
    }

    @Override
    public int euclideanSlots() {
        return euclideanSlots;
    }

    @Override
    public int dominatorSlots() {
        return dominatorSlots;
    }

    public int euclidean(int node, int slot) {
        return edges.get(INT, offset(node, slot));
    }

    /** Copies a node's Euclidean edges, and returns how many it has. */
    public int readEuclidean(int node, int[] into) {
        int count = 0;
        while (count < euclideanSlots && (into[count] = euclidean(node, count)) != node) {
            count++;
        }
        return count;
    }

    public void setEuclidean(int node, int slot, int target) {
        edges.set(INT, offset(node, slot), target);
    }

    /** Replaces the Euclidean edges from a slot onwards. */
    public void writeEuclidean(int node, int fromSlot, int[] targets, int count) {
        for (int i = 0; fromSlot + i < euclideanSlots; i++) {
            setEuclidean(node, fromSlot + i, i < count ? targets[i] : node);
        }
    }

    public void writeDominators(int node, int[] targets, int count) {
        for (int slot = 0; slot < dominatorSlots; slot++) {
            edges.set(INT, offset(node, -1 - slot), slot < count ? targets[slot] : node);
        }
    }

    private long offset(int node, int slotFromMiddle) {
        return node * rowBytes + (long) (dominatorSlots + slotFromMiddle) * Integer.BYTES;
    }

    @Override
    public Lister newLister() {
        return new Windows();
    }

    private final class Windows implements Lister {
        private int[] nodes = {};
        private int count;
        private long start;
        private int width;

        @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
        private int touched;

        @Override
        public void fetch(int[] nodes, int count, int dominators, int euclidean) {
            this.nodes = nodes;
            this.count = count;
            start = offset(0, -dominators);
            width = dominators + euclidean;
            long last = Math.max(0, width - 1L) * Integer.BYTES;
            int sum = 0;
            for (int i = 0; i < count; i++) {
                long first = nodes[i] * rowBytes + start;
                sum += edges.get(BYTE, first) + edges.get(BYTE, first + last / 2) + edges.get(BYTE, first + last);
            }
            touched += sum;
        }

        @Override
        public int listFetched(int[] out) {
            return Kernels.WALKS.listSlots(edges, rowBytes, start, width, nodes, count, out);
        }
    }
}
