package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.kernel.Points;

/** Turns a {@link RowScorer}'s floor into a {@link Scorer}'s units, rounding down so that no row is ruled out wrongly. */
final class FloorMap {
    /** More than the relative error of a sum in float64. */
    private static final double SLACK = 1e-12;

    private final boolean euclidean;
    private final Space space;
    private final double centreNorm;
    private double offset;
    private double factor;

    FloorMap(Metric metric, Space space) {
        this.euclidean = metric == Metric.EUCLIDEAN;
        this.space = space;
        this.centreNorm = Points.norm(space.centre());
    }

    void aim(double[] query) {
        double norm = Points.norm(query);
        offset = euclidean ? 0 : Points.dot(query, space.centre()) + SLACK * norm * centreNorm;
        factor = euclidean ? 0.5 / (space.unit() * space.unit()) : 1 / (norm * space.unit());
    }

    float toFrame(double floor) {
        return Math.nextDown((float) ((floor - offset) * factor));
    }
}
