package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.Route;

/** Adaptive Navigation with Metric Switch: m steps by Euclidean distance, then inner product on the same pool. */
public final class Anms {
    private final Graph graph;
    private final Scorer fast;
    private final ExactScorer exact;
    private final GraphWalk walk;
    private final double[] direction;
    private final double[] target;

    public Anms(Graph graph) {
        this.graph = graph;
        this.fast = Scorer.of(graph);
        this.exact = new ExactScorer(graph);
        this.walk = new GraphWalk(graph, fast);
        this.direction = graph.vectors().newPoint();
        this.target = graph.vectors().newPoint();
    }

    /** Returns the ef best nodes found, valid until the next search. */
    public Pool search(double[] query, Route route, int ef) {
        return search(query, route, route.entries(), route.euclideanSteps(), ef);
    }

    /** Takes only the edges from the route, so that a planner can vary the rest without allocating. */
    Pool search(double[] query, Route route, int entries, int euclideanSteps, int ef) {
        walk.start(ef);
        if (euclideanSteps > 0 && graph.metric() != Metric.EUCLIDEAN) {
            fast.aimAt(atAnswerNorm(query));
            walk.offer(graph.entries().nodes(), entries);
            walk.expand(route.dominators(), route.euclidean(), euclideanSteps);
            walk.switchTo(aim(fast, query));
        } else {
            aim(fast, query);
            walk.offer(graph.entries().nodes(), entries);
        }
        walk.expand(route.dominators(), route.euclidean(), GraphWalk.UNTIL_DONE);
        if (walk.scorer().blurs(walk.pool())) {
            walk.switchTo(aim(exact, query));
            walk.expand(route.dominators(), route.euclidean(), GraphWalk.UNTIL_DONE);
        }
        return walk.pool();
    }

    /** Makes a scorer rank nodes as the index's metric does for a query. */
    public Scorer aim(Scorer scorer, double[] query) {
        if (graph.metric() == Metric.EUCLIDEAN) {
            scorer.aimAt(query);
        } else {
            scorer.aimAlong(directionOf(query));
        }
        return scorer;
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

    public GraphWalk walk() {
        return walk;
    }
}
