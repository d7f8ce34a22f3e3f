package dev.amphib.internal.build.graph;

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
import dev.amphib.internal.util.math.Points;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stage 2: dominator edges. Each node searches the finished Euclidean edges by inner product, which nobody writes. Where norms
 * differ, most nodes are never among anyone's answers, and searches seldom follow their edges. A sample of the searches shows
 * which are, and the rest take their candidates from their neighbours after a hop or two.
 */
final class DominatorStage {
    private static final int CHUNK = 1024;
    private static final int CARRIED_DIVISOR = 3;
    private static final int NODES_PER_SAMPLED = 16;

    /** A search starts from the dominators of so many neighbours. */
    private static final int LENDERS = 2;

    /** The pool that is exhausted for an outsider, or for a contender that has kept half of its old dominators. */
    private static final int SHORT_POOL = 2;

    /** The nodes are linked in this order. Each reads only the dominators of those in earlier turns. */
    private enum Turn {
        SAMPLED,
        CONTENDER,
        OUTSIDER
    }

    private final Workspace graph;
    private final SlotEdges edges;
    private final @Nullable Edges inherited;
    private final int[] entries;
    private final int poolSize;
    private final IntColumn squaredNorms;
    private final Strays strays;

    /** 1 for each node that a sampled search has kept in its pool. Threads may store that together. */
    private final IntColumn contenders;

    /** Not in a small graph, where it saves no time, nor beside wide axes, where queries may have other answers than the nodes do. */
    private final boolean hasOutsiders;

    DominatorStage(
            Workspace graph,
            @Nullable Edges inherited,
            int[] entries,
            int poolSize,
            IntColumn squaredNorms,
            Strays strays,
            Scratch scratch) {
        this.strays = strays;
        this.graph = graph;
        this.edges = graph.edges();
        this.inherited = inherited;
        this.entries = entries;
        this.poolSize = poolSize;
        this.squaredNorms = squaredNorms;
        this.hasOutsiders = graph.size() >= Partitioning.FEWEST_NODES && !graph.hasWideAxes();
        this.contenders = scratch.ints(graph.size());
    }

    void run(Workers workers) {
        workers.stage("dominator edges", graph.size());
        List<Linker> linkers = workers.perWorker(Linker::new);
        for (Turn turn : Turn.values()) {
            workers.forEach(
                    graph.size(),
                    CHUNK,
                    (worker, from, to) -> workers.advance(linkers.get(worker).link(from, to, turn)));
        }
    }

    private Turn turnOf(int node) {
        return node % NODES_PER_SAMPLED == 0
                ? Turn.SAMPLED
                : hasOutsiders && contenders.get(node) == 0 ? Turn.OUTSIDER : Turn.CONTENDER;
    }

    private final class Linker {
        private final Scorer scorer = graph.newScorer();
        private final BeamSearch walk = graph.newWalk(scorer);
        private final NdgRule rule = new NdgRule(graph.points(), squaredNorms);
        private final BestFirst bestFirst = new BestFirst();
        private final Edges.Lister newEdges = edges.newLister();
        private final Edges.@Nullable Lister oldEdges = inherited == null ? null : inherited.newLister();
        private final double[] direction = graph.points().newPoint();
        private final int[] best = new int[Scorer.MAX_BATCH];
        private final int[] candidates = new int[Scorer.MAX_BATCH + Kernels.SLACK];
        private final int[] neighbours = new int[Limits.MAX_SLOTS];
        private final int[] lenders = new int[LENDERS];

        /** Links the nodes of a range whose turn it is, and returns how many they are. */
        int link(int from, int to, Turn turn) {
            int linked = 0;
            int carried = 0;
            for (int node = from; node < to; node++) {
                if (turnOf(node) == turn) {
                    int count = search(node, turn, carried);
                    for (int i = 0; hasOutsiders && turn == Turn.SAMPLED && i < count; i++) {
                        contenders.set(best[i], 1);
                    }
                    strays.check(node, best, count, walk.beam());
                    int kept = rule.prune(node, candidates, listUnlinked(node, count), edges.dominatorSlots());
                    edges.writeDominators(node, candidates, kept);
                    carried = Math.min(count, poolSize / CARRIED_DIVISOR);
                    linked++;
                }
            }
            return linked;
        }

        /** Lists a node's best. Nodes stored together have much the same, so it starts from a few of the last node's. */
        private int search(int node, Turn turn, int carried) {
            int old = oldEdges == null ? 0 : oldEdges.list(node, edges.dominatorSlots(), 0, candidates);
            boolean isShort = turn == Turn.OUTSIDER || (turn == Turn.CONTENDER && 2 * old >= edges.dominatorSlots());
            int width = isShort ? Math.ceilDiv(poolSize, 2) : poolSize;
            graph.points().readPoint(node, direction);
            Points.normalise(direction);
            scorer.aimAlong(direction);
            graph.start(walk, scorer, width);
            // Short nodes too: they are the answers if queries ignore the axis that makes the others long.
            best[carried] = node;
            walk.offer(best, carried + 1);
            walk.offer(candidates, old);
            int borrowed = borrow(node, turn);
            walk.offer(candidates, borrowed);
            if (!isShort || old + borrowed == 0) {
                walk.offer(entries, entries.length);
            }
            walk.exhaust(isShort ? Math.min(width, SHORT_POOL) : width);
            return bestFirst.list(walk.beam(), width, best);
        }

        /** Lists the dominators of a node's nearest neighbours that have them already. */
        private int borrow(int node, Turn turn) {
            int linked = edges.readEuclidean(node, neighbours);
            int count = 0;
            for (int i = 0; turn != Turn.SAMPLED && i < linked && count < LENDERS; i++) {
                lenders[count] = neighbours[i];
                count += turnOf(neighbours[i]).compareTo(turn) < 0 ? 1 : 0;
            }
            newEdges.fetch(lenders, count, edges.dominatorSlots(), 0);
            return newEdges.listFetched(candidates);
        }

        /** A second edge to a Euclidean neighbour would waste a slot. */
        private int listUnlinked(int node, int count) {
            int linked = edges.readEuclidean(node, neighbours);
            int kept = 0;
            for (int i = 0; i < count; i++) {
                boolean isNew = best[i] != node;
                for (int j = 0; j < linked; j++) {
                    isNew &= neighbours[j] != best[i];
                }
                candidates[kept] = best[i];
                kept += isNew ? 1 : 0;
            }
            return kept;
        }
    }
}
