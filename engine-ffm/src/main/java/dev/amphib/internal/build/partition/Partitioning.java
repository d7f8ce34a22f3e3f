package dev.amphib.internal.build.partition;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds each node's near neighbours among those of lower rank. Nodes are sent to their nearest few centres, over three levels,
 * down to overlapping leaves in which all pairs are measured. That is the method of PiPNN (arXiv 2602.21247). The early nodes
 * would have few earlier ones in such leaves, so they get a coarser partition of their own, and so on. The very first get
 * none.
 */
public final class Partitioning {
    /** A smaller graph fits the cache, where searches cost no more than products and find better edges. */
    public static final int FEWEST_NODES = 1 << 17;

    /** A product's cost grows with the dimension, and that of a search on codes does not. */
    private static final int MOST_DIMENSIONS = 256;

    /** A partition serves all but the first of so many equal shares of its nodes. */
    private static final int GENERATION = 4;

    private static final int USUAL_CLUSTER = Carver.MAX_CLUSTER / 2;
    private static final int POOL_PER_FANOUT = 24;
    private static final int SECOND_FANOUT = 2;

    /** The first level makes this power of the cuts that the two upper levels make together. */
    private static final double FIRST_SHARE = 0.6;

    private final VectorTable points;
    private final IntColumn ranks;
    private final int firstFanout;
    private final NeighbourLists lists;
    private final Workers workers;
    private final List<Panel> panels;
    private final List<Carver> carvers;

    private Partitioning(VectorTable points, IntColumn ranks, int pool, Scratch scratch, Workers workers) {
        this.points = points;
        this.ranks = ranks;
        this.firstFanout = firstFanout(pool);
        this.lists = new NeighbourLists(points.rows(), firstFanout * SECOND_FANOUT, scratch);
        this.workers = workers;
        this.panels = workers.perWorker(() -> new Panel(points.dimension()));
        this.carvers = Stream.generate(() -> new Carver(points, ranks, lists))
                .limit(workers.countWithin(Carver.heapBytes(points.dimension())))
                .toList();
    }

    public static boolean pays(int nodes, int dimension) {
        return nodes >= FEWEST_NODES && dimension <= MOST_DIMENSIONS;
    }

    /** The most working memory that {@link #run} takes: the lists, and each membership with the choice that made it. */
    public static long scratchBytes(int nodes, int pool) {
        int clusters = firstFanout(pool) * SECOND_FANOUT;
        return nodes < FEWEST_NODES
                ? 0
                : NeighbourLists.bytes(nodes, clusters) + 2L * nodes * clusters * (Long.BYTES + Integer.BYTES);
    }

    private static int firstFanout(int pool) {
        return Math.clamp(pool / POOL_PER_FANOUT, 2, Panel.MOST_NEAREST);
    }

    /** Looks for more neighbours the larger the build's pool is. The lists last as long as the scratch. */
    public static NeighbourLists run(VectorTable points, IntColumn ranks, int pool, Scratch scratch, Workers workers) {
        Partitioning partitioning = new Partitioning(points, ranks, pool, scratch, workers);
        int[] sizes = IntStream.iterate(points.rows(), size -> size >= FEWEST_NODES, size -> size / GENERATION)
                .toArray();
        // Progress counts memberships, as each is made and again as it is searched.
        workers.stage(
                "neighbours",
                Arrays.stream(sizes).asLongStream().sum() * partitioning.firstFanout * (1 + 2 * SECOND_FANOUT));
        for (int size : sizes) {
            try (Scratch clusters = new Scratch(scratch.folder())) {
                partitioning.partition(size, clusters);
            }
        }
        return partitioning.lists;
    }

    private void partition(int size, Scratch scratch) {
        Cluster all = Cluster.below(size, ranks, scratch);
        double cuts = StrictMath.pow((double) size / USUAL_CLUSTER, FIRST_SHARE);
        List<Cluster> clusters = new ArrayList<>();
        for (Cluster first : split(all, firstFanout, cuts, SECOND_FANOUT, scratch)) {
            for (Cluster second : split(first, SECOND_FANOUT, (double) first.size() / USUAL_CLUSTER, 1, scratch)) {
                clusters.addAll(second.runs(Carver.MAX_CLUSTER));
            }
        }
        workers.forEachOn(carvers.size(), clusters.size(), 1, (worker, index, _) -> {
            carvers.get(worker).carve(clusters.get(index), size / GENERATION);
            workers.advance(clusters.get(index).size());
        });
    }

    /** Splits a cluster into overlapping ones that are each some times smaller. */
    private List<Cluster> split(Cluster cluster, int fanout, double times, int stride, Scratch scratch) {
        int parts = Math.clamp(Math.round(fanout * times), fanout, Panel.MAX_ROWS);
        Centres centres = new Centres(points, parts).ofRuns(cluster::node, cluster.size(), parts);
        IntColumn homes = scratch.ints((long) cluster.size() * fanout);
        workers.forEach(cluster.size(), 512, (worker, from, to) -> {
            Panel panel = panels.get(worker);
            centres.assign(cluster::node, from, to, fanout, panel, (member, lane) -> {
                for (int place = 0; place < fanout; place++) {
                    homes.set((long) member * fanout + place, panel.nearest(lane, place));
                }
            });
            workers.advance((long) (to - from) * fanout);
        });
        return cluster.split(parts, homes, stride, scratch);
    }
}
