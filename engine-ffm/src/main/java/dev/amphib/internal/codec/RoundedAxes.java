package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.ByteMatrix;

/**
 * Axes with a byte for each value. They take a quarter of the memory, and are multiplied in 16 bits. That adds about a hundredth
 * of a query's length to its projection, which is far less than the error of a code.
 */
final class RoundedAxes {
    private final ByteMatrix values;
    private final float[] steps;

    RoundedAxes(int dimension, float[][] axes) {
        this.steps = new float[axes.length];
        byte[][] rows = new byte[axes.length][dimension];
        for (int axis = 0; axis < axes.length; axis++) {
            float largest = Float.MIN_NORMAL;
            for (float value : axes[axis]) {
                largest = Math.max(largest, Math.abs(value));
            }
            steps[axis] = largest / Byte.MAX_VALUE;
            for (int j = 0; j < dimension; j++) {
                rows[axis][j] = (byte) Math.round(axes[axis][j] / steps[axis]);
            }
        }
        this.values = new ByteMatrix(dimension, rows);
    }

    /** For one thread. */
    final class Projection {
        private final ByteMatrix.Product product = values.new Product();

        void project(double[] framed, float[] coordinates) {
            float[] sums = product.of(framed);
            for (int axis = 0; axis < steps.length; axis++) {
                coordinates[axis] = sums[axis] * steps[axis];
            }
        }
    }
}
