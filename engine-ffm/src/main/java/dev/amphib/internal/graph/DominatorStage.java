package dev.amphib.internal.graph;

import dev.amphib.internal.format.EdgeTable;
import dev.amphib.internal.format.EntryPoints;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.GraphWalk;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Scorer;
import java.util.List;

/** Stage 2: dominator edges. Each node searches the finished Euclidean edges by inner product, which nobody writes. */
final class DominatorStage {
    private static final int CHUNK = 256;

    private final EdgeTable edges;
    private final EntryPoints entries;
    private final int poolSize;
    private final GraphWalk walk;
    private final NdgRule rule;
    private final int[] candidates = new int[Scorer.MAX_BATCH];
    private final int[] neighbours = new int[Limits.MAX_SLOTS];

    private DominatorStage(Graph graph, int poolSize, IntColumn squaredNorms) {
        Scorer scorer = Scorer.of(graph);
        this.edges = graph.edges();
        this.entries = graph.entries();
        this.poolSize = poolSize;
        this.walk = new GraphWalk(graph, scorer);
        this.rule = new NdgRule(graph, scorer, squaredNorms);
    }

    static void run(Graph graph, int poolSize, IntColumn squaredNorms, Workers workers) {
        workers.stage("dominator edges", graph.nodes().size());
        List<DominatorStage> stages = workers.perWorker(() -> new DominatorStage(graph, poolSize, squaredNorms));
        workers.forEachCounted(
                graph.nodes().size(),
                CHUNK,
                (worker, from, to) -> stages.get(worker).link(from, to));
    }

    /** Nodes stored together have much the same answers, so each search starts from the one before it. */
    private void link(int from, int to) {
        Pool pool = walk.pool();
        for (int node = from; node < to; node++) {
            int carried = node == from ? 0 : pool.copyNodes(candidates);
            candidates[carried] = node;
            rule.aimAlong(node);
            walk.start(poolSize);
            walk.offer(candidates, carried + 1);
            walk.offer(entries.nodes(), entries.size());
            walk.expand(0, edges.euclideanSlots(), GraphWalk.UNTIL_DONE);
            int count = dropLinked(node, pool.copyNodes(candidates));
            edges.writeDominators(node, candidates, rule.prune(candidates, count, edges.dominatorSlots()));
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
