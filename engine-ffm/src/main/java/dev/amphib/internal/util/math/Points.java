package dev.amphib.internal.util.math;

import org.agrona.BitUtil;

/** Arithmetic on single points on the heap, done once for a query rather than once for each row scored. */
public final class Points {
    /** The most floats that a SIMD vector holds. */
    public static final int WIDEST_VECTOR = 16;

    private Points() {}

    /** The length of a point's array: the kernels take whole vectors of the widest kind. */
    public static int padded(int dimension) {
        return BitUtil.align(dimension, WIDEST_VECTOR);
    }

    public static double[] zero(int dimension) {
        return new double[padded(dimension)];
    }

    public static double dot(double[] a, double[] b) {
        // Four sums, so that the additions do not wait for each other.
        double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
        int j = 0;
        for (; j + 3 < a.length; j += 4) {
            sum0 += a[j] * b[j];
            sum1 += a[j + 1] * b[j + 1];
            sum2 += a[j + 2] * b[j + 2];
            sum3 += a[j + 3] * b[j + 3];
        }
        for (; j < a.length; j++) {
            sum0 += a[j] * b[j];
        }
        return (sum0 + sum1) + (sum2 + sum3);
    }

    public static double norm(double[] point) {
        return Math.sqrt(dot(point, point));
    }

    public static double squaredDistance(double[] a, double[] b) {
        double even = 0, odd = 0;
        int j = 0;
        for (; j + 1 < a.length; j += 2) {
            even += (a[j] - b[j]) * (a[j] - b[j]);
            odd += (a[j + 1] - b[j + 1]) * (a[j + 1] - b[j + 1]);
        }
        return even + odd + (j < a.length ? (a[j] - b[j]) * (a[j] - b[j]) : 0);
    }

    public static double distance(double[] a, double[] b) {
        return Math.sqrt(squaredDistance(a, b));
    }

    public static void scale(double[] point, double factor) {
        for (int j = 0; j < point.length; j++) {
            point[j] *= factor;
        }
    }

    /** Scales to length 1. A zero point stays zero. */
    public static void normalise(double[] point) {
        double norm = norm(point);
        scale(point, norm == 0 ? 0 : 1 / norm);
    }

    public static void addScaled(double[] sum, double[] point, double factor) {
        for (int j = 0; j < sum.length; j++) {
            sum[j] += factor * point[j];
        }
    }

    public static void widen(float[] vector, double[] point) {
        for (int j = 0; j < vector.length; j++) {
            point[j] = vector[j];
        }
    }

    public static void narrow(double[] point, float[] vector) {
        narrow(point, vector, vector.length);
    }

    public static void narrow(double[] point, float[] vector, int count) {
        for (int j = 0; j < count; j++) {
            vector[j] = (float) point[j];
        }
    }
}
