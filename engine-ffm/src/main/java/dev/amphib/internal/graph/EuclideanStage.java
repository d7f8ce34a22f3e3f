package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.SlotEdges;
import dev.amphib.internal.walk.BeamSearch;
import java.util.Arrays;
import java.util.List;

/**
 * Stage 1: Euclidean edges. Nodes join in batches. Each searches the frozen graph and writes only its own row; then
 * reverse edges are grouped by target, so that every row has one writer and sees its edges in a fixed order.
 */
final class EuclideanStage {
    private static final int MAX_BATCH = 512;
    private static final int BATCH_DIVISOR = 32;
    private static final int LONGEST_SEEDS = 8;
    private static final int NEARBY_SEEDS = 16;
    private static final int SEED_REACH = 1024;
    private static final int BATCH_NEIGHBOURS = 64;

    /** With this share of its candidates in a crowd, a node looks for its neighbours without the codes. */
    private static final double CROWD = 0.4;

    private final Workspace graph;
    private final SlotEdges edges;
    private final Settings settings;
    private final InsertionOrder order;

    /** How many edges each node picked itself. Those are never evicted. */
    private final IntColumn forwardCounts;

    private final int[] batch = new int[MAX_BATCH];
    private final int[][] picked;

    private int batchStart;
    private int batchSize;

    EuclideanStage(Workspace graph, Settings settings, InsertionOrder order, Scratch scratch) {
        this.graph = graph;
        this.edges = graph.edges();
        this.settings = settings;
        this.order = order;
        this.forwardCounts = scratch.ints(graph.size());
        this.picked = new int[MAX_BATCH][settings.forwardSlots()];
    }

    void run(Workers workers) {
        int nodes = graph.size();
        workers.stage("Euclidean edges", nodes);
        List<Linker> linkers = workers.perWorker(Linker::new);
        for (batchStart = 1; batchStart < nodes; batchStart += batchSize) {
            batchSize = Math.min(Math.clamp(batchStart / BATCH_DIVISOR, 1, MAX_BATCH), nodes - batchStart);
            for (int i = 0; i < batchSize; i++) {
                batch[i] = order.nodes().get(batchStart + i);
            }
            Arrays.sort(batch, 0, batchSize);
            workers.forEachCounted(batchSize, 4, (worker, from, to) -> {
                for (int member = from; member < to; member++) {
                    linkers.get(worker).pickEdges(member);
                }
            });
            int shares = Math.min(batchSize, 2 * workers.count());
            workers.forEach(shares, 1, (worker, share, _) -> linkers.get(worker).addReverseEdges(share, shares));
        }

        workers.forEach(nodes, 4096, (_, from, to) -> alternateDirections(from, to));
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

        void pickEdges(int member) {
            int node = batch[member];
            graph.points().readPoint(node, point);
            scorer.aimAt(point);
            graph.start(walk, scorer, settings.pool());
            walk.offer(candidates, listSeeds(node));
            walk.exhaust(settings.pool());
            if (graph.codes() != null && walk.isCrowded(CROWD)) {
                exact.aimAt(point);

                walk.switchTo(exact);
                walk.exhaust(settings.pool());
            }
            // Near-copies have near-equal norms and join together. Their rows are being written, so none is expanded.
            walk.offer(candidates, listEarlierMembers(member));
            int count = rule.prune(
                    node, candidates, walk.beam().copyNodes(settings.pool(), candidates), settings.forwardSlots());
            edges.writeEuclidean(node, 0, candidates, count);
            System.arraycopy(candidates, 0, picked[member], 0, count);
            forwardCounts.set(node, count);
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
