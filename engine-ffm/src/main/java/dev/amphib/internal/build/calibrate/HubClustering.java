package dev.amphib.internal.build.calibrate;

import dev.amphib.Metric;
import dev.amphib.internal.build.graph.Probes;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.BitFieldCodes;
import dev.amphib.internal.codec.CodeBlocks;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.BatchScan;
import dev.amphib.internal.search.BatchSearch;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.HubLists;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a graph's {@link HubLists}. Each node votes for its best dominator, and spherical k-means groups those with the most votes. */
public final class HubClustering {
    /** A smaller graph stays in the cache, where a hop costs little more than a scan. */
    private static final int FEWEST_NODES = 1 << 17;

    /** Times the root of the nodes. More would save the walk a little, but fall out of the cache. */
    private static final double HUBS_PER_ROOT = 24;

    /** Times the root of the hubs. */
    private static final double LISTS_PER_ROOT = 4;

    private static final int FEWEST_HUBS = 64;
    private static final int ROUNDS = 5;
    private static final int CHUNK = 64;

    private final Graph graph;
    private final int dimension;
    private final Workers workers;

    private HubClustering(Graph graph, Workers workers) {
        this.graph = graph;
        this.dimension = graph.vectors().dimension();
        this.workers = workers;
    }

    /** Returns null unless the graph is large, is for inner products, and has codes and dominator edges. They live in the scratch. */
    public static @Nullable HubLists run(Graph graph, Scratch scratch, Workers workers) {
        if (graph.nodes().size() < FEWEST_NODES
                || graph.metric() == Metric.EUCLIDEAN
                || graph.edges().dominatorSlots() == 0
                || !(graph.codes() instanceof BitFieldCodes codes)) {
            return null;
        }
        HubClustering clustering = new HubClustering(graph, workers);
        int[] hubs = clustering.mostVoted(scratch);
        if (hubs.length < FEWEST_HUBS) {
            return null;
        }
        workers.stage("hubs", (long) ROUNDS * hubs.length);
        int[][] lists = Arrays.stream(Probes.sample(hubs.length, (int) (LISTS_PER_ROOT * Math.sqrt(hubs.length))))
                .mapToObj(place -> new int[] {hubs[place]})
                .toArray(int[][]::new);
        for (int round = 0; round < ROUNDS; round++) {
            lists = clustering.regroup(hubs, lists, scratch);
        }
        return clustering.encode(lists, codes, scratch);
    }

    /** In the order of storage. */
    private int[] mostVoted(Scratch scratch) {
        int nodes = graph.nodes().size();
        IntColumn votes = scratch.ints(nodes);
        Edges.Lister lister = graph.edges().newLister();
        int[] one = new int[1];
        int[] best = new int[1 + Kernels.SLACK];
        workers.stage("votes", nodes);
        workers.inOrder(nodes, node -> {
            one[0] = node;
            lister.fetch(one, 1, 1, 0);
            if (lister.listFetched(best) > 0) {
                votes.set(best[0], votes.get(best[0]) + 1);
            }
        });
        TopK top = new TopK();
        top.reset((int) (HUBS_PER_ROOT * Math.sqrt(nodes)));
        for (int node = 0; node < nodes; node++) {
            if (votes.get(node) >= Math.max(1, top.minScore())) {
                top.offer(node, votes.get(node));
            }
        }
        top.keepBest();
        return IntStream.range(0, top.size()).map(top::row).sorted().toArray();
    }

    /** Moves each hub to the list whose centroid points most nearly its way, and drops the lists that this leaves empty. */
    private int[][] regroup(int[] hubs, int[][] lists, Scratch scratch) {
        VectorTable directions = VectorTable.in(scratch, lists.length, dimension);
        workers.forEach(lists.length, 1, (_, list, _) -> {
            double[] centroid = centroidOf(lists[list]);
            float[] direction = new float[dimension];
            Points.normalise(centroid);
            Points.narrow(centroid, direction);
            directions.write(list, direction);
        });
        int[] homes = new int[hubs.length];
        workers.forEachCounted(
                hubs.length, BatchSearch.blockSize(hubs.length, workers.count(), dimension, 1), (_, from, to) -> {
                    List<TopK> best = new BatchScan(directions, Metric.DOT, Space.identity(dimension))
                            .best(
                                    Arrays.stream(hubs, from, to)
                                            .mapToObj(this::framed)
                                            .toList(),
                                    1,
                                    lists.length,
                                    list -> list);
                    for (int i = from; i < to; i++) {
                        homes[i] = best.get(i - from).row(0);
                    }
                });
        int[] sizes = new int[lists.length];
        Arrays.stream(homes).forEach(home -> sizes[home]++);
        int[][] next = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
        for (int i = hubs.length - 1; i >= 0; i--) {
            next[homes[i]][--sizes[homes[i]]] = hubs[i];
        }
        return Arrays.stream(next).filter(list -> list.length > 0).toArray(int[][]::new);
    }

    private HubLists encode(int[][] lists, BitFieldCodes codes, Scratch scratch) {
        HubLists hubs = HubLists.in(scratch, codes.book(), lists);
        BitFieldCodes centroids = codes.packed(scratch.bytes(codes.packedBytes(lists.length)), lists.length);
        Basis basis = codes.book().basis();

        Quantiser quantiser =
                Quantiser.of(codes.book(), Graph.sample(graph.vectors(), graph.nodes(), graph.space(), basis));
        workers.forEach(lists.length, CHUNK, (_, from, to) -> {
            Quantiser own = quantiser.copy();
            Basis.Projector projector = basis.newProjector();
            float[] coordinates = new float[basis.coordinates()];
            for (int list = from; list < to; list++) {
                double[] centroid = centroidOf(lists[list]);
                projector.project(centroid, coordinates);
                own.encode(coordinates, Points.dot(centroid, centroid), centroids, list);
                hubs.codes().put(list, centroids, list);
                for (int i = 0; i < lists[list].length; i++) {
                    hubs.codes().put(hubs.start(list) * CodeBlocks.ROWS + i, codes, lists[list][i]);
                }
            }
        });
        return hubs;
    }

    private double[] centroidOf(int[] list) {
        double[] mean = graph.vectors().newPoint();
        Arrays.stream(list).forEach(node -> Points.addScaled(mean, framed(node), 1.0 / list.length));
        return mean;
    }

    private double[] framed(int node) {
        double[] point = graph.vectors().newPoint();
        graph.readPoint(node, point);
        graph.space().frameStored(point);
        return point;
    }
}
