package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The orthonormal directions in which a sample spreads most, widest first, found by subspace iteration. They need only be
 * roughly right: any orthonormal axes would serve, less well.
 *
 * @param variances the mean square along each
 * @param rest the mean squared length outside them all
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record PrincipalAxes(double[][] directions, double[] variances, double rest) {
    private static final int ITERATIONS = 4;

    /** So many rows stay in the cache while they are multiplied by so many axes. */
    private static final int ROWS_AT_ONCE = 8;

    private static final int AXES_AT_ONCE = 8;

    /** A direction that shrinks this much on being made orthogonal has lost digits. */
    private static final double IMPRECISE = 1e-3;

    /** A direction that shrinks this much on being made orthogonal lay within the earlier ones. */
    private static final double DEPENDENT = 1e-13;

    /** Takes centred points, each given in turn in an array that may be reused. */
    static PrincipalAxes of(
            int wanted, int count, int dimension, IntFunction<double[]> centred, Scratch scratch, Workers workers) {
        VectorTable rows = VectorTable.in(scratch, count, dimension);
        float[] vector = new float[dimension];
        double total = 0;
        for (int row = 0; row < count; row++) {
            double[] point = centred.apply(row);
            total += Points.dot(point, point) / count;
            Points.narrow(point, vector);
            rows.write(row, vector);
        }
        VectorTable columns = rows.transposedIn(scratch);

        SplittableRandom random = new SplittableRandom(dimension);
        double[][] axes = new double[wanted][];
        Arrays.setAll(axes, _ -> Probes.gaussian(dimension, random));
        double[] variances = new double[axes.length];
        for (int iteration = 0; iteration <= ITERATIONS; iteration++) {
            boolean isLast = iteration == ITERATIONS;
            workers.forEach(axes.length, AXES_AT_ONCE, (_, from, to) -> {
                double[][] projections = multiply(rows, Arrays.copyOfRange(axes, from, to));
                for (int axis = from; axis < to; axis++) {
                    variances[axis] = Points.dot(projections[axis - from], projections[axis - from]) / count;
                }
                if (!isLast) {
                    System.arraycopy(multiply(columns, projections), 0, axes, from, to - from);
                }
            });
            if (!isLast) {
                orthonormalise(axes, dimension, random);
            }
        }
        List<Integer> order = IntStream.range(0, axes.length)
                .boxed()
                .sorted(Comparator.comparingDouble(axis -> -variances[axis]))
                .toList();
        return new PrincipalAxes(
                order.stream().map(axis -> axes[axis]).toArray(double[][]::new),
                order.stream().mapToDouble(axis -> variances[axis]).toArray(),
                axes.length == dimension
                        ? 0
                        : Math.max(0, total - Arrays.stream(variances).sum()));
    }

    /** For each point, its inner products with all rows, padded like a point. */
    private static double[][] multiply(VectorTable table, double[][] points) {
        double[][] products = new double[points.length][Points.padded(table.rows())];
        double[] block = new double[ROWS_AT_ONCE + Kernels.SLACK];
        int[] rows = new int[ROWS_AT_ONCE];
        for (int from = 0; from < table.rows(); from += ROWS_AT_ONCE) {
            int count = Math.min(ROWS_AT_ONCE, table.rows() - from);
            for (int i = 0; i < count; i++) {
                rows[i] = from + i;
            }
            for (int point = 0; point < points.length; point++) {
                table.dots(points[point], rows, count, block);
                System.arraycopy(block, 0, products[point], from, count);
            }
        }
        return products;
    }

    private static void orthonormalise(double[][] axes, int dimension, SplittableRandom random) {
        for (int axis = 0; axis < axes.length; axis++) {
            Points.normalise(axes[axis]);
            for (double left; !((left = removeEarlier(axes, axis)) > IMPRECISE); ) {
                if (!(left > DEPENDENT)) {
                    axes[axis] = Probes.gaussian(dimension, random);
                }
            }
        }
    }

    /** Returns the length that was left, before it was normalised. */
    private static double removeEarlier(double[][] axes, int axis) {
        for (int earlier = 0; earlier < axis; earlier++) {
            Points.addScaled(axes[axis], axes[earlier], -Points.dot(axes[axis], axes[earlier]));
        }
        double length = Points.norm(axes[axis]);
        Points.normalise(axes[axis]);
        return length;
    }

    /** Of the variance that the first few leave, the share that all leave. */
    double shareLeft(int first) {
        return rest / (rest + Arrays.stream(variances).skip(first).sum());
    }

    /** The first few, as the head of a code. */
    Basis basis(int dimension, int count, boolean withTail) {
        float[][] head = new float[Math.min(count, directions.length)][dimension];
        for (int axis = 0; axis < head.length; axis++) {
            Points.narrow(directions[axis], head[axis]);
        }
        return new Basis(dimension, head, withTail && head.length < dimension);
    }
}
