package dev.amphib.internal.codes;

import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.math.LittleEndian;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/**
 * Axes with a byte for each value. Projecting a query on a long head waits for memory, and these take a quarter as much. They add
 * about a hundredth of its length to the projection, which is far less than the error of a code.
 */
final class RoundedAxes {
    private final MemorySegment values;
    private final float[] steps;
    private final int[] rows;
    private final int rowBytes;

    RoundedAxes(int dimension, float[][] axes) {
        this.rowBytes = BitUtil.align(dimension, BitUtil.CACHE_LINE_LENGTH);
        this.values = Arena.ofAuto().allocate((long) axes.length * rowBytes, BitUtil.CACHE_LINE_LENGTH);
        this.steps = new float[axes.length];
        this.rows = IntStream.range(0, axes.length).toArray();
        byte[] row = new byte[dimension];
        for (int axis = 0; axis < axes.length; axis++) {
            float largest = Float.MIN_NORMAL;
            for (float value : axes[axis]) {
                largest = Math.max(largest, Math.abs(value));
            }
            steps[axis] = largest / Byte.MAX_VALUE;
            for (int j = 0; j < dimension; j++) {
                row[j] = (byte) (ByteCodes.ZERO + Math.round(axes[axis][j] / steps[axis]));
            }
            MemorySegment.copy(row, 0, values, LittleEndian.BYTE, (long) axis * rowBytes, dimension);
        }
    }

    /** For one thread. */
    final class Projection {
        private final float[] point = new float[rowBytes];
        private final float[] arranged = new float[rowBytes];
        private final float[] sums = new float[rows.length + Kernels.SLACK];

        void project(double[] framed, float[] coordinates) {
            double even = 0, odd = 0;
            for (int j = 0; j < framed.length; j += 2) {
                point[j] = (float) framed[j];
                point[j + 1] = (float) framed[j + 1];
                even += framed[j];
                odd += framed[j + 1];
            }
            float zero = (float) (ByteCodes.ZERO * (even + odd));
            Kernels.CODES.arrangeByteWeights(point, arranged);
            Kernels.CODES.byteDots(arranged, values, rows, rows.length, sums);
            for (int axis = 0; axis < rows.length; axis++) {
                coordinates[axis] = (sums[axis] - zero) * steps[axis];
            }
        }
    }
}
