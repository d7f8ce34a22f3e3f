package dev.amphib.internal.build.partition;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;

/** Cuts a cluster that fits the cache into overlapping leaves, and measures all pairs in each. For one thread. */
final class Carver {
    static final int MAX_CLUSTER = 8192;
    private static final int USUAL_LEAF = 128;
    private static final int MAX_LEAF = 2 * USUAL_LEAF;
    private static final int FANOUT = 3;

    /** The neighbours that a member takes from each of its leaves. */
    private static final int PER_LEAF = 4;

    /** The heap that a member takes besides its point. */
    private static final int BYTES_PER_MEMBER = 160;

    private final VectorTable points;
    private final IntColumn ranks;
    private final NeighbourLists lists;
    private final Block members;
    private final Block centres;
    private final Block leaf;
    private final Panel panel;
    private final int[] nodes = new int[MAX_CLUSTER];
    private final int[] memberRanks = new int[MAX_CLUSTER];
    private final int[] homes = new int[MAX_CLUSTER * FANOUT];

    /** The places in {@link #homes} that name each leaf, leaf by leaf. */
    private final int[] copies = new int[MAX_CLUSTER * FANOUT];

    /** For each member, its nearest in each of its leaves, then its second nearest in each, and so on. */
    private final int[] found = new int[MAX_CLUSTER * FANOUT * PER_LEAF];

    private final long[] byRank = new long[MAX_LEAF];

    Carver(VectorTable points, IntColumn ranks, NeighbourLists lists) {
        this.points = points;
        this.ranks = ranks;
        this.lists = lists;
        this.members = new Block(MAX_CLUSTER, points.dimension());
        this.centres = new Block(leavesOf(MAX_CLUSTER), points.dimension());
        this.leaf = new Block(MAX_LEAF, points.dimension());
        this.panel = new Panel(points.dimension());
    }

    static long heapBytes(int dimension) {
        return (long) MAX_CLUSTER * (Points.padded(dimension) * Float.BYTES + BYTES_PER_MEMBER);
    }

    private static int leavesOf(int size) {
        return Math.max(FANOUT, size * FANOUT / USUAL_LEAF);
    }

    /** Finds neighbours for a cluster's members from a rank on. */
    void carve(Cluster cluster, int firstRank) {
        int size = cluster.size();
        if (size < FANOUT) {
            return;
        }
        load(cluster);
        Arrays.fill(found, 0, size * FANOUT * PER_LEAF, NeighbourLists.NONE);
        int from = 0;
        for (int to : split(size)) {
            int runs = Math.ceilDiv(to - from, MAX_LEAF);
            for (int run = 0; run < runs; run++) {
                searchLeaf(from + (to - from) * run / runs, from + (to - from) * (run + 1) / runs, firstRank);
            }
            from = to;
        }
        for (int member = 0; member < size; member++) {
            if (memberRanks[member] >= firstRank) {
                lists.set(nodes[member], cluster.slot(member), found, member * FANOUT * PER_LEAF, FANOUT * PER_LEAF);
            }
        }
    }

    private void load(Cluster cluster) {
        float[] origin = cluster.middle(points);
        int[] batch = new int[Panel.WIDTH];
        for (int first = 0; first < cluster.size(); first += batch.length) {
            int count = Math.min(batch.length, cluster.size() - first);
            cluster.list(first, count, batch);
            members.load(points, batch, count, origin, first);
            for (int i = 0; i < count; i++) {
                nodes[first + i] = batch[i];
                memberRanks[first + i] = ranks.get(batch[i]);
            }
        }
    }

    /** Sends each member to its nearest few leaves, and returns where each leaf ends in {@link #copies}. */
    private int[] split(int size) {
        int leaves = leavesOf(size);
        for (int i = 0; i < leaves; i++) {
            centres.average(i, members, size * i / leaves, size * (i + 1) / leaves);
        }
        int[] ends = new int[leaves];
        for (int first = 0; first < size; first += Panel.WIDTH) {
            int last = Math.min(size, first + Panel.WIDTH);
            panel.findAmong(members, first, last, centres, leaves, FANOUT);
            for (int copy = first * FANOUT; copy < last * FANOUT; copy++) {
                homes[copy] = panel.nearest(copy / FANOUT - first, copy % FANOUT);
                ends[homes[copy]]++;
            }
        }
        for (int i = 0, start = 0; i < leaves; i++) {
            start += ends[i];
            ends[i] = start - ends[i];
        }
        for (int copy = 0; copy < size * FANOUT; copy++) {
            copies[ends[homes[copy]]++] = copy;
        }
        return ends;
    }

    private void searchLeaf(int start, int end, int firstRank) {
        int size = end - start;
        int settled = 0;
        for (int i = 0; i < size; i++) {
            int rank = memberRanks[copies[start + i] / FANOUT];
            byRank[i] = (long) rank << Integer.SIZE | copies[start + i];
            settled += rank < firstRank ? 1 : 0;
        }
        Arrays.sort(byRank, 0, size);
        for (int i = 0; i < size; i++) {
            leaf.share(i, members, (int) byRank[i] / FANOUT);
        }
        // From the end, so that a panel that is not full has the fewest rows before it.
        for (int to = size; to > settled; to -= Panel.WIDTH) {
            int from = Math.max(settled, to - Panel.WIDTH);
            panel.findEarlier(leaf, from, to, PER_LEAF);
            for (int i = from; i < to; i++) {
                note((int) byRank[i], i - from, Math.min(i, PER_LEAF));
            }
        }
    }

    private void note(int copy, int lane, int count) {
        int first = copy / FANOUT * FANOUT * PER_LEAF + copy % FANOUT;
        for (int place = 0; place < count; place++) {
            found[first + place * FANOUT] = nodes[(int) byRank[panel.nearest(lane, place)] / FANOUT];
        }
    }
}
