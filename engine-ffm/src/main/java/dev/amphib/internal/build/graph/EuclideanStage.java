package dev.amphib.internal.build.graph;

import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.partition.NeighbourLists;
import dev.amphib.internal.build.partition.Partitioning;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Stage 1: Euclidean edges. Each node picks its own among the nodes before it, from candidates that partitions have found or
 * else by searching. Nodes join in batches. A search sees the frozen graph and writes only its own row; then reverse edges are
 * grouped by target, so that every row has one writer and sees its edges in a fixed order.
 *
 * <p>In a merge, a node's old neighbours are candidates too. It then only has to find the newcomers, and looks less hard.
 */
final class EuclideanStage {
    private static final int MAX_BATCH = 512;
    private static final int BATCH_DIVISOR = 32;
    private static final int LONGEST_SEEDS = 8;
    private static final int NEARBY_SEEDS = 16;
    private static final int SEED_REACH = 1024;
    private static final int BATCH_NEIGHBOURS = 64;

    /** A node for which partitions find fewer candidates than this searches instead. */
    private static final int FEWEST_LISTED = 8;

    /** With this share of its candidates in a crowd, a node looks for its neighbours without the codes. */
    private static final double CROWD = 0.4;

    /** A search that starts from so many old neighbours exhausts only a share of its pool. With less, merges wear the graph down. */
    private static final int FEWEST_INHERITED = 3;

    private static final int INHERITED_POOL_DIVISOR = 8;

    private final Workspace graph;
    private final @Nullable Edges inherited;
    private final SlotEdges edges;
    private final Settings settings;
    private final InsertionOrder order;
    private final Path folder;

    /** How many edges each node picked itself. Those are never evicted. */
    private final IntColumn forwardCounts;

    private final int[] batch = new int[MAX_BATCH];
    private final int[][] picked;

    private int batchStart;
    private int batchSize;

    EuclideanStage(
            Workspace graph, @Nullable Edges inherited, Settings settings, InsertionOrder order, Scratch scratch) {
        this.inherited = inherited;
        this.graph = graph;
        this.edges = graph.edges();
        this.settings = settings;
        this.order = order;
        this.folder = scratch.folder();
        this.forwardCounts = scratch.ints(graph.size());
        this.picked = new int[MAX_BATCH][settings.forwardSlots()];
    }

    void run(Workers workers) {
        int nodes = graph.size();
        List<Linker> linkers = workers.perWorker(Linker::new);
        if (Partitioning.pays(nodes, graph.points().dimension())) {
            pickFromPartitions(linkers, workers);
        }
        workers.stage("Euclidean edges", nodes);
        for (batchStart = 1; batchStart < nodes; batchStart += batchSize) {
            batchSize = Math.min(Math.clamp(batchStart / BATCH_DIVISOR, 1, MAX_BATCH), nodes - batchStart);
            for (int i = 0; i < batchSize; i++) {
                batch[i] = order.nodes().get(batchStart + i);
            }
            Arrays.sort(batch, 0, batchSize);
            workers.forEachCounted(batchSize, 4, (worker, from, to) -> {
                for (int member = from; member < to; member++) {
                    linkers.get(worker).join(member);
                }
            });
            int shares = Math.min(batchSize, 2 * workers.count());
            workers.forEach(shares, 1, (worker, share, _) -> linkers.get(worker).addReverseEdges(share, shares));
        }

        workers.forEach(nodes, 4096, (_, from, to) -> alternateDirections(from, to));
    }

    private void pickFromPartitions(List<Linker> linkers, Workers workers) {
        try (Scratch scratch = new Scratch(folder)) {
            int pool = (inherited == null ? settings : settings.withHalfPool()).pool();
            NeighbourLists lists = Partitioning.run(graph.points(), order.ranks(), pool, scratch, workers);
            workers.stage("pruning", graph.size());
            workers.forEachCounted(graph.size(), 256, (worker, from, to) -> {
                for (int node = from; node < to; node++) {
                    linkers.get(worker).pickListed(node, lists);
                }
            });
        }
    }

    /** Mixes edges to longer and to shorter vectors, so that a search which follows only the first few has both. */
    private void alternateDirections(int from, int to) {
        int[] targets = new int[edges.euclideanSlots()];
        for (int node = from; node < to; node++) {
            int count = edges.readEuclidean(node, targets);
            int picks = forwardCounts.get(node);
            for (int slot = 0, forward = 0, reverse = picks; slot < count; slot++) {
                boolean takesForward = reverse == count || (forward < picks && slot % 2 == 0);
                edges.setEuclidean(node, slot, targets[takesForward ? forward++ : reverse++]);
            }
        }
    }

    private final class Linker {
        private final Scorer scorer = graph.newScorer();
        private final PointScorer exact = new PointScorer(graph.points());
        private final BeamSearch walk = graph.newWalk(scorer);
        private final MrngRule rule = new MrngRule(graph.points());
        private final double[] point = graph.points().newPoint();
        private final int[] candidates = new int[Scorer.MAX_BATCH];
        private final float[] scores = Scorer.newScores();
        private final BestFirst bestFirst = new BestFirst();
        private final IntHashSet seen = new IntHashSet();
        private final Edges.@Nullable Lister oldEdges = inherited == null ? null : inherited.newLister();
        private final int[] oldNeighbours = new int[Limits.MAX_SLOTS + Kernels.SLACK];

        void pickListed(int node, NeighbourLists lists) {
            int count = lists.list(node, seen, candidates);
            if (count >= FEWEST_LISTED) {
                int old = listInherited(node, order.ranks().get(node));
                for (int i = 0; i < old && count < candidates.length; i++) {
                    candidates[count] = oldNeighbours[i];
                    count += seen.add(oldNeighbours[i]) ? 1 : 0;
                }
                exact.aimAtNode(node);
                exact.score(candidates, count, scores);
                bestFirst.sort(candidates, scores, count);
                pick(node, count);
            }
        }

        void join(int member) {
            int node = batch[member];
            if (forwardCounts.get(node) == 0) {
                pick(node, search(member));
            }
            System.arraycopy(candidates, 0, picked[member], 0, edges.readEuclidean(node, candidates));
        }

        private void pick(int node, int count) {
            int kept = rule.prune(node, candidates, count, settings.forwardSlots());
            edges.writeEuclidean(node, 0, candidates, kept);
            forwardCounts.set(node, kept);
        }

        /** Lists a member's nearest among the nodes before it, and returns how many there are. */
        private int search(int member) {
            int node = batch[member];
            graph.points().readPoint(node, point);
            scorer.aimAt(point);
            graph.start(walk, scorer, settings.pool());
            int old = listInherited(node, batchStart);
            walk.offer(oldNeighbours, old);
            walk.offer(candidates, listSeeds(node));
            walk.exhaust(
                    old < FEWEST_INHERITED ? settings.pool() : Math.ceilDiv(settings.pool(), INHERITED_POOL_DIVISOR));
            if (graph.codes() != null && walk.isCrowded(CROWD)) {
                exact.aimAt(point);

                walk.switchTo(exact);
                walk.exhaust(settings.pool());
            }
            // Near-copies have near-equal norms and join together. Their rows are being written, so none is expanded.
            walk.offer(candidates, listEarlierMembers(member));
            return bestFirst.list(walk.beam(), settings.pool(), candidates);
        }

        /** Lists a node's old neighbours that are below a rank, and returns how many there are. */
        private int listInherited(int node, int rank) {
            int count = oldEdges == null ? 0 : oldEdges.list(node, 0, edges.euclideanSlots(), oldNeighbours);
            int kept = 0;
            for (int i = 0; i < count; i++) {
                int neighbour = oldNeighbours[i];
                oldNeighbours[kept] = neighbour;
                kept += order.ranks().get(neighbour) < rank ? 1 : 0;
            }
            return kept;
        }

        /** The first nodes to join, and those beside this one in storage, which are near it in space too. */
        private int listSeeds(int node) {
            int count = 0;
            for (; count < Math.min(LONGEST_SEEDS, batchStart); count++) {
                candidates[count] = order.nodes().get(count);
            }
            for (int gap = 1; gap <= SEED_REACH && count < LONGEST_SEEDS + NEARBY_SEEDS; gap++) {
                count = addIfJoined(node - gap, count);
                count = addIfJoined(node + gap, count);
            }
            return count;
        }

        private int addIfJoined(int node, int count) {
            candidates[count] = node;
            return node >= 0 && node < graph.size() && order.ranks().get(node) < batchStart ? count + 1 : count;
        }

        private int listEarlierMembers(int member) {
            int rank = order.ranks().get(batch[member]);
            int count = 0;
            for (int other = Math.max(0, member - BATCH_NEIGHBOURS);
                    other < Math.min(batchSize, member + BATCH_NEIGHBOURS);
                    other++) {
                candidates[count] = batch[other];
                count += (order.ranks().get(batch[other]) - rank) >>> 31;
            }
            return count;
        }

        void addReverseEdges(int share, int shares) {
            for (int member = 0; member < batchSize; member++) {
                int source = batch[member];
                for (int i = forwardCounts.get(source) - 1; i >= 0; i--) {
                    if (picked[member][i] % shares == share) {
                        addReverseEdge(picked[member][i], source);
                    }
                }
            }
        }

        private void addReverseEdge(int node, int target) {
            int used = edges.readEuclidean(node, candidates);
            if (used < edges.euclideanSlots()) {
                edges.setEuclidean(node, used, target);
                return;
            }
            int forward = forwardCounts.get(node);
            int spare = used - forward;
            System.arraycopy(candidates, forward, candidates, 0, spare);
            candidates[spare] = target;
            edges.writeEuclidean(node, forward, candidates, rule.prune(node, candidates, spare + 1, spare));
        }
    }
}
