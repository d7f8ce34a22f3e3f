package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;

/** Gives every unreachable node an edge from the nearest reachable one that can spare a slot. */
final class Repair {
    private final Workspace graph;
    private final Reachability reachability;
    private final Scorer scorer;
    private final BeamSearch walk;
    private final double[] point;
    private final int[] targets;
    private final int[] nearest = new int[Scorer.MAX_BATCH];

    private final BestFirst order = new BestFirst();

    Repair(Workspace graph, int root, Scratch scratch) {
        this.graph = graph;
        this.reachability = new Reachability(graph.edges(), graph.size(), root, scratch::ints);
        this.scorer = graph.newScorer();
        this.walk = graph.newWalk(scorer);
        this.point = graph.points().newPoint();
        this.targets = new int[graph.edges().euclideanSlots()];
    }

    void run(InsertionOrder insertion, int poolSize, Workers workers) {
        workers.inOrder(graph.size(), rank -> {
            int node = insertion.nodes().get(rank);
            if (!reachability.isReached(node)) {
                link(node, poolSize);
            }
        });
    }

    private void link(int node, int poolSize) {
        graph.points().readPoint(node, point);
        scorer.aimAt(point);
        graph.start(walk, scorer, poolSize);
        walk.offer(targets, graph.edges().readEuclidean(node, targets));
        walk.exhaust(poolSize);
        int count = order.list(walk.beam(), poolSize, nearest);
        for (boolean mayEvict : new boolean[] {false, true}) {
            for (int rank = 0; rank < count; rank++) {
                if (reachability.isReached(nearest[rank]) && addEdge(nearest[rank], node, mayEvict)) {
                    return;
                }
            }
        }
        addEdge(reachability.leaf(), node, true);
    }

    /** An edge outside the tree can be evicted without cutting anything off. */
    private boolean addEdge(int from, int to, boolean mayEvict) {
        int slot = graph.edges().readEuclidean(from, targets);
        if (slot == targets.length) {
            do {
                slot--;
            } while (slot >= 0 && (!mayEvict || reachability.isTreeEdge(from, targets[slot])));
        }
        if (slot >= 0) {
            graph.edges().setEuclidean(from, slot, to);
            reachability.attach(from, to);
        }
        return slot >= 0;
    }
}
