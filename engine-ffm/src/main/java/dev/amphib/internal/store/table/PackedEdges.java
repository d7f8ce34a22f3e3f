package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.LONG;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * The edges of format 2, in two sections. One holds every edge, each in just enough bits to name any node, with no gaps
 * and then 128 spare bytes. A node's two kinds grow away from one point, so that any choice of how many to follow is one
 * run. The other holds a long for each node.
 *
 * <pre>
 * edges:   ... dominator 1 | dominator 0 | Euclidean 0 | Euclidean 1 ...
 * starts:  the place of Euclidean 0 among all edges (44 bits) | dominator count (10) | Euclidean count (10)
 * </pre>
 */
public final class PackedEdges implements Edges {
    private static final int COUNT_BITS = 10;
    private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;
    private static final int SPARE_BYTES = 2 * BitUtil.CACHE_LINE_LENGTH;

    /** Unpacking loads whole vectors, and so waits for about this many bytes past a run as well. */
    private static final int USUAL_OVERRUN = 32;

    /** Pages are asked for in blocks of so many bytes, whose numbers fit an int. */
    private static final int BLOCK = 256;

    private final MemorySegment starts;
    private final MemorySegment packed;
    private final int bits;
    private final int euclideanSlots;
    private final int dominatorSlots;

    private final Pages startPages;
    private final Pages edgePages;

    public PackedEdges(
            MemorySegment starts, MemorySegment packed, int euclideanSlots, int dominatorSlots, Paging paging) {
        this.startPages = paging.pagesOf(starts);
        this.edgePages = paging.pagesOf(packed);
        this.starts = starts;
        this.packed = packed;
        this.bits = bitsFor((int) (starts.byteSize() / Long.BYTES));
        this.euclideanSlots = euclideanSlots;
        this.dominatorSlots = dominatorSlots;
    }

    private static int bitsFor(int nodes) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(1, nodes - 1));
    }

    public static long startBytes(int nodes) {
        return (long) nodes * Long.BYTES;
    }

    public static long bytes(int nodes, long edges) {
        return Math.ceilDiv(edges * bitsFor(nodes), Byte.SIZE) + SPARE_BYTES;
    }

    /**
     * Writes a node's edges from a place among all edges, and returns the place after them. It rewrites up to eight bytes around them
     * unchanged, so no other thread may be writing there.
     *
     * @param targets the dominator edges, worst first, then the Euclidean edges
     */
    public long write(int node, long place, int[] targets, int dominators, int count) {
        starts.setAtIndex(
                LONG, node, ((place + dominators) << COUNT_BITS | dominators) << COUNT_BITS | count - dominators);
        for (int i = 0; i < count; i++) {
            long at = (place + i) * bits;
            packed.set(LONG, at >>> 3, packed.get(LONG, at >>> 3) | (long) targets[i] << (at & 7));
        }
        return place + count;
    }

    @Override
    public int euclideanSlots() {
        return euclideanSlots;
    }

    @Override
    public int dominatorSlots() {
        return dominatorSlots;
    }

    @Override
    public Lister newLister() {
        return new Runs();
    }

    private final class Runs implements Lister {
        private final long[] firstBits = new long[MAX_NODES];
        private final int[] lengths = new int[MAX_NODES];
        private final int[] blocks = new int[MAX_NODES];
        private int runs;

        @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
        private int touched;

        @Override
        public void fetch(int[] nodes, int count, int dominators, int euclidean) {
            if (edgePages.isWatched()) {
                require(nodes, count, dominators, euclidean);
            }
            int sum = 0;
            for (int i = 0; i < count; i++) {
                long start = starts.getAtIndex(LONG, nodes[i]);
                int before = Math.min(dominators, (int) start >>> COUNT_BITS & COUNT_MASK);
                int length = before + Math.min(euclidean, (int) start & COUNT_MASK);
                long first = ((start >>> (2 * COUNT_BITS)) - before) * bits;
                firstBits[i] = first;
                lengths[i] = length;
                long from = first >>> 3;
                long span = (((long) length * bits) >>> 3) + USUAL_OVERRUN;
                sum += packed.get(BYTE, from) + packed.get(BYTE, from + (span >>> 1)) + packed.get(BYTE, from + span);
            }
            touched += sum;
            runs = count;
        }

        private void require(int[] nodes, int count, int dominators, int euclidean) {
            startPages.require(nodes, count, Long.BYTES);
            for (int i = 0; i < count; i++) {
                long place = Math.max(0, (starts.getAtIndex(LONG, nodes[i]) >>> (2 * COUNT_BITS)) - dominators);
                blocks[i] = (int) (place * bits / Byte.SIZE / BLOCK);
            }
            edgePages.requireStrided(
                    blocks,
                    0,
                    count,
                    BLOCK,
                    BLOCK + (dominators + euclidean) * bits / Byte.SIZE + BitUtil.CACHE_LINE_LENGTH);
        }

        @Override
        public int listFetched(int[] out) {
            return Kernels.WALKS.unpack(packed, bits, firstBits, lengths, runs, out);
        }
    }
}
