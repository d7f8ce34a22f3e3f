package dev.amphib.internal.codec;

import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Some points in a basis, each at unit length so that no giant decides the fit. */
public final class CoordinateSample {
    /**
     * A coordinate's error matters by its variance to the power 1 if queries point anywhere, and 2 if they resemble the
     * stored vectors.
     */
    private static final double IMPORTANCE_POWER = 1.3;

    /** Less variance than this is the rounding of float32. */
    private static final double NEGLIGIBLE = 1e-13;

    private static final int MOST_POINTS = 2048;
    private static final int MOST_VALUES = 1 << 20;

    private final Basis basis;
    private final float[][] points;
    private final double[] leftOut;
    private final float[] variances;
    private final double[] importances;

    /**
     * Projects points.
     *
     * @param framed gives each point in turn, and may reuse its array
     * @param wideAxes those that the frame has shrunk, which are the basis's first
     */
    public CoordinateSample(Basis basis, int count, IntFunction<double[]> framed, List<Space.WideAxis> wideAxes) {
        this.basis = basis;
        this.points = new float[count][basis.coordinates()];
        this.leftOut = new double[count];
        this.variances = new float[basis.coordinates()];
        this.importances = new double[variances.length];
        Basis.Projector projector = basis.newProjector();
        for (int i = 0; i < count; i++) {
            double[] point = framed.apply(i);
            Points.normalise(point);
            projector.project(point, points[i]);
            double rest = Points.dot(point, point);
            for (int j = 0; j < variances.length; j++) {
                variances[j] += points[i][j] * points[i][j] / count;
                rest -= points[i][j] * points[i][j];
            }
            leftOut[i] = basis.dropsAxes() ? Math.max(0, rest) : 0;
        }
        poolTail(variances);
        for (int j = 0; j < variances.length; j++) {
            double shrink = j < Math.min(wideAxes.size(), basis.axes().length)
                    ? wideAxes.get(j).shrink()
                    : 1;
            importances[j] = variances[j] < NEGLIGIBLE ? 0 : StrictMath.pow(variances[j], IMPORTANCE_POWER) / shrink;
        }
    }

    /** The rotation makes the tail's coordinates alike, so their mean is a better estimate than each one's own. */
    void poolTail(float[] sums) {
        IntStream.range(basis.head(), sums.length)
                .filter(j -> sums[j] > 0)
                .mapToDouble(j -> sums[j])
                .average()
                .ifPresent(mean -> Arrays.fill(sums, basis.head(), sums.length, (float) mean));
    }

    /** Its variances. Whatever the head leaves is taken to lie evenly in the other directions. */
    public Spread spread() {
        float[] head = Arrays.copyOf(variances, basis.head());
        double rest =
                1 - IntStream.range(0, head.length).mapToDouble(j -> head[j]).sum();
        return new Spread(head, (float) Math.max(0, rest) / Math.max(1, basis.dimension() - basis.axes().length));
    }

    public Basis basis() {
        return basis;
    }

    float[][] points() {
        return points;
    }

    /** Each point's squared length outside the basis. */
    double[] leftOut() {
        return leftOut;
    }

    float[] variances() {
        return variances;
    }

    double[] importances() {
        return importances;
    }

    /** The most points that a code is fitted on. */
    public static int mostPoints(int dimension) {
        return Math.min(MOST_POINTS, MOST_VALUES / dimension);
    }
}
