package dev.amphib.internal.graph;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.GraphWalk;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Scorer;

/** Gives every unreachable node an edge from the nearest reachable one that can spare a slot. */
final class Repair {
    private final Graph graph;
    private final Reachability reachability;
    private final Scorer scorer;
    private final GraphWalk walk;
    private final double[] point;
    private final int[] targets;

    Repair(Graph graph, Scratch scratch) {
        this.graph = graph;
        this.reachability = new Reachability(graph, scratch::ints);
        this.scorer = Scorer.of(graph);
        this.walk = new GraphWalk(graph, scorer);
        this.point = graph.vectors().newPoint();
        this.targets = new int[graph.edges().euclideanSlots()];
    }

    void run(InsertionOrder order, int poolSize, Workers workers) {
        workers.inOrder(graph.nodes().size(), rank -> {
            int node = order.nodes().get(rank);
            if (!reachability.isReached(node)) {
                link(node, poolSize);
            }
        });
    }

    private void link(int node, int poolSize) {
        graph.readPoint(node, point);
        scorer.aimAt(point);
        walk.start(poolSize);
        walk.offer(targets, graph.edges().readEuclidean(node, targets));
        walk.expand(0, targets.length, GraphWalk.UNTIL_DONE);
        Pool pool = walk.pool();
        for (boolean mayEvict : new boolean[] {false, true}) {
            for (int rank = 0; rank < pool.size(); rank++) {
                if (reachability.isReached(pool.node(rank)) && addEdge(pool.node(rank), node, mayEvict)) {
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
