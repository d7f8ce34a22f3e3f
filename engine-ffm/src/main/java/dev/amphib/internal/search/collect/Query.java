package dev.amphib.internal.search.collect;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The point that is searched for, and how many rows are wanted. It is set in place, so that a search allocates nothing. */
public final class Query {
    /** More than the relative error of a sum in float64. */
    private static final double SLACK = 1e-12;

    private double[] point = {};
    private double[] direction = {};
    private double[] signer = {};
    private int dimension;
    private boolean isEuclidean;
    private int k;
    private double norm;
    private @Nullable Space framedIn;
    private double offset;

    /** A query for a point as it is, which a cosine does not normalise. */
    public static Query of(double[] point, Metric metric, int k) {
        Query query = new Query();
        query.point = point;
        query.direction = point.clone();
        return query.derive(metric, k);
    }

    /** Refuses a vector that is not finite. */
    public Query set(float[] vector, Metric metric, int k) {
        if (dimension != vector.length) {
            dimension = vector.length;
            point = Points.zero(dimension);
            direction = Points.zero(dimension);
            signer = Points.zero(dimension);
            Arrays.setAll(signer, j -> 1 + j * Math.PI % 1);
        }
        Points.widen(vector, point);
        if (metric == Metric.COSINE && Double.isFinite(Points.norm(point))) {
            Points.normalise(point);
        }
        derive(metric, k);
        if (!Double.isFinite(norm)) {
            throw Faults.badInput("the query holds NaN or infinity; every value must be finite");
        }
        return this;
    }

    private Query derive(Metric metric, int k) {
        this.k = k;
        isEuclidean = metric == Metric.EUCLIDEAN;
        framedIn = null;
        norm = Points.norm(point);
        double inverse = norm > 0 && norm < Double.POSITIVE_INFINITY ? 1 / norm : 0;
        for (int j = 0; j < point.length; j++) {
            direction[j] = point[j] * inverse;
        }
        return this;
    }

    public double[] point() {
        return point;
    }

    /** The point at unit length. The length does not affect the answers by inner product, so it must not affect a walk. */
    public double[] direction() {
        return direction;
    }

    public int k() {
        return k;
    }

    /** Tells this point from nearly any other. It is rounded, so that all machines agree on it. */
    int signature() {
        return Float.floatToIntBits((float) Points.dot(point, signer));
    }

    public double norm() {
        return norm;
    }

    /** Whether rows are scored by minus their squared distance, and not by their inner product. */
    public boolean isEuclidean() {
        return isEuclidean;
    }

    /** Whether every row has the same score, as for a zero query. */
    public boolean allTie() {
        return norm == 0 && !isEuclidean;
    }

    /** Makes a scorer rank nodes as this query does. */
    public <T extends Scorer> T aim(T scorer) {
        if (isEuclidean) {
            scorer.aimAt(point);
        } else {
            scorer.aimAlong(direction);
        }
        return scorer;
    }

    /** Turns an exact score into a {@link Scorer}'s units, rounding down so that no row is ruled out wrongly. */
    public float toFrame(double score, Space space) {
        return Math.nextDown((float) ((score - offsetIn(space)) * factorIn(space)));
    }

    /** The other way, rounding up. */
    public double fromFrame(float score, Space space) {
        return Math.nextUp(score) / factorIn(space) + offsetIn(space);
    }

    @SuppressWarnings("ReferenceEquality") // Comparing spaces would cost as much as the offset.
    private double offsetIn(Space space) {
        if (space != framedIn) {
            framedIn = space;
            offset = isEuclidean ? 0 : Points.dot(point, space.centre()) + SLACK * norm * Points.norm(space.centre());
        }
        return offset;
    }

    private double factorIn(Space space) {
        return isEuclidean ? 0.5 / (space.unit() * space.unit()) : 1 / (norm * space.unit());
    }
}
