package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.SlotEdges;
import dev.amphib.internal.walk.BeamSearch;
import java.util.List;

/** Stage 2: dominator edges. Each node searches the finished Euclidean edges by inner product, which nobody writes. */
final class DominatorStage {
    private static final int CHUNK = 256;
    private static final int CARRIED_DIVISOR = 3;

    private final Workspace graph;
    private final SlotEdges edges;
    private final int[] entries;
    private final int poolSize;
    private final Scorer scorer;
    private final BeamSearch walk;
    private final NdgRule rule;
    private final BestFirst bestFirst = new BestFirst();
    private final double[] direction;
    private final int[] candidates = new int[Scorer.MAX_BATCH];
    private final int[] neighbours = new int[Limits.MAX_SLOTS];

    private DominatorStage(Workspace graph, int[] entries, int poolSize, IntColumn squaredNorms) {
        this.graph = graph;
        this.edges = graph.edges();
        this.entries = entries;
        this.poolSize = poolSize;
        this.scorer = graph.newScorer();
        this.walk = graph.newWalk(scorer);
        this.rule = new NdgRule(graph.points(), squaredNorms);
        this.direction = graph.points().newPoint();
    }

    static void run(Workspace graph, int[] entries, int poolSize, IntColumn squaredNorms, Workers workers) {
        workers.stage("dominator edges", graph.size());
        List<DominatorStage> stages =
                workers.perWorker(() -> new DominatorStage(graph, entries, poolSize, squaredNorms));
        workers.forEachCounted(
                graph.size(), CHUNK, (worker, from, to) -> stages.get(worker).link(from, to));
    }

    /** Nodes stored together have much the same answers, so each search starts from the one before it. */
    private void link(int from, int to) {
        for (int node = from; node < to; node++) {
            int carried = node == from ? 0 : bestFirst.list(walk.beam(), poolSize, candidates) / CARRIED_DIVISOR;
            candidates[carried] = node;
            graph.points().readPoint(node, direction);
            Points.normalise(direction);
            scorer.aimAlong(direction);
            graph.start(walk, scorer, poolSize);
            walk.offer(candidates, carried + 1);
            walk.offer(entries, entries.length);
            // Short nodes too: they are the answers if queries ignore the axis that makes the others long.
            walk.exhaust(poolSize);
            int count = dropLinked(node, bestFirst.list(walk.beam(), poolSize, candidates));
            edges.writeDominators(node, candidates, rule.prune(node, candidates, count, edges.dominatorSlots()));
        }
    }

    /** A second edge to a Euclidean neighbour would waste a slot. */
    private int dropLinked(int node, int count) {
        int linked = edges.readEuclidean(node, neighbours);
        int kept = 0;
        for (int i = 0; i < count; i++) {
            boolean isNew = candidates[i] != node;
            for (int j = 0; j < linked; j++) {
                isNew &= neighbours[j] != candidates[i];
            }
            candidates[kept] = candidates[i];
            kept += isNew ? 1 : 0;
        }
        return kept;
    }
}
