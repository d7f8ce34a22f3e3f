package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.store.Graph;
import dev.amphib.internal.store.Route;

/** Adaptive Navigation with Metric Switch: m steps by Euclidean distance, then inner product on the same pool. */
public final class Anms {
    private final Graph graph;
    private final Scorer scorer;
    private final GraphWalk walk;
    private final double[] direction;
    private final double[] target;
    private int[] carried = new int[0];

    public Anms(Graph graph) {
        this.graph = graph;
        this.scorer = Scorer.of(graph);
        this.walk = new GraphWalk(graph, scorer);
        this.direction = graph.vectors().newPoint();
        this.target = graph.vectors().newPoint();
    }

    /** Returns the ef best nodes found, valid until the next search. */
    public Pool search(double[] query, Route route, int ef) {
        return search(query, route, route.entries(), route.euclideanSteps(), ef);
    }

    /** Takes only the edges from the route, so that a planner can vary the rest without allocating. */
    Pool search(double[] query, Route route, int entries, int euclideanSteps, int ef) {
        int[] seeds = graph.entries().nodes();
        int seedCount = entries;
        if (euclideanSteps > 0 && graph.metric() != Metric.EUCLIDEAN) {
            scorer.aimAt(atAnswerNorm(query));
            walkFrom(seeds, seedCount, route, ef, euclideanSteps);
            seedCount = carryPool(ef);
            seeds = carried;
        }
        aim(scorer, query);
        walkFrom(seeds, seedCount, route, ef, GraphWalk.UNTIL_DONE);
        return walk.pool();
    }

    /** Makes a scorer rank nodes as the index's metric does for a query. */
    public void aim(Scorer scorer, double[] query) {
        if (graph.metric() == Metric.EUCLIDEAN) {
            scorer.aimAt(query);
        } else {
            scorer.aimAlong(directionOf(query));
        }
    }

    private void walkFrom(int[] seeds, int count, Route route, int ef, int steps) {
        walk.start(ef);
        walk.offer(seeds, count);
        walk.expand(route.dominators(), route.euclidean(), steps);
    }

    private double[] directionOf(double[] query) {
        System.arraycopy(query, 0, direction, 0, query.length);
        Points.normalise(direction);
        return direction;
    }

    /** The query's length does not affect its answers, so it must not affect the path either. */
    private double[] atAnswerNorm(double[] query) {
        System.arraycopy(graph.space().centre(), 0, target, 0, target.length);
        Points.addScaled(target, directionOf(query), graph.space().answerNorm());
        return target;
    }

    private int carryPool(int ef) {
        if (carried.length < ef) {
            carried = new int[ef];
        }
        return walk.pool().copyNodes(carried);
    }

    public Scorer scorer() {
        return scorer;
    }

    public GraphWalk walk() {
        return walk;
    }
}
