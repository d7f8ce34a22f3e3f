package dev.amphib.internal.format;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.INT;

import dev.amphib.internal.kernel.Kernels;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * The graph: a row of int slots for each node, in whole cache lines. The two kinds of edge grow away from one point,
 * each best first, so any choice of how many to follow is one contiguous window. An empty slot holds the node itself.
 *
 * <pre>
 * ... dominator 1 | dominator 0 | Euclidean 0 | Euclidean 1 ... | padding
 * </pre>
 *
 * One spare line ends the section, so that a vector load of the last slots stays inside it.
 */
public final class EdgeTable {
    private final MemorySegment edges;
    private final int euclideanSlots;
    private final int dominatorSlots;
    private final long rowBytes;

    public EdgeTable(MemorySegment edges, int euclideanSlots, int dominatorSlots) {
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

    public int euclideanSlots() {
        return euclideanSlots;
    }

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

    /** Lists the best edges of each kind of several nodes, and returns how many there are in all. */
    public int list(int[] nodes, int count, int dominators, int euclidean, int[] out) {
        return Kernels.ACTIVE.listEdges(
                edges, rowBytes, offset(0, -dominators), dominators + euclidean, nodes, count, out);
    }

    /** How many edges the first nodes have within a window. */
    public long count(int nodes, int dominators, int euclidean) {
        int[] node = new int[1];
        int[] targets = new int[dominators + euclidean + Kernels.SLACK];
        long count = 0;
        for (; node[0] < nodes; node[0]++) {
            count += list(node, 1, dominators, euclidean, targets);
        }
        return count;
    }

    private long offset(int node, int slotFromMiddle) {
        return node * rowBytes + (long) (dominatorSlots + slotFromMiddle) * Integer.BYTES;
    }

    /** The head of a node's best dominator edge, or the node itself if it has none. */
    public int bestDominator(int node) {
        return dominatorSlots == 0 ? node : edges.get(INT, offset(node, -1));
    }

    /** As {@link CodeTable#touch}. */
    public int touch(int[] nodes, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            long start = nodes[i] * rowBytes;
            sum += edges.get(BYTE, start)
                    + edges.get(BYTE, start + rowBytes / 2)
                    + edges.get(BYTE, start + rowBytes - 1);
        }
        return sum;
    }
}
