package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.Kernels;
import java.util.Arrays;
import org.agrona.BitUtil;

/**
 * A fixed rotation that spreads any vector evenly over its axes in n log n steps: rounds of butterflies between its
 * halves, with scrambled signs and offsets. It is part of the format. Not thread-safe.
 */
final class Rotation {
    private final int half;
    private final float[][] signs;
    private final int[] offsets;
    private final float gain;
    private final float[][] buffers;

    Rotation(int length) {
        int rounds = Integer.SIZE - Integer.numberOfLeadingZeros(length);
        this.half = length / 2;
        this.signs = new float[rounds][half];
        this.offsets = new int[rounds];
        this.gain = (float) Math.sqrt(1.0 / (1L << rounds));
        this.buffers = new float[2][3 * half];
        long counter = 0;
        for (int round = 0; round < rounds; round++) {
            offsets[round] = (int) Math.unsignedMultiplyHigh(scramble(++counter), half);
            for (int j = 0; j < half; j++) {
                signs[round][j] = scramble(++counter) < 0 ? -1 : 1;
            }
        }
    }

    /** The length to which a vector is padded. */
    static int lengthFor(int dimension) {
        return BitUtil.align(dimension, 2 * Kernels.SLACK);
    }

    private static long scramble(long counter) {
        long bits = counter * 0x9E3779B97F4A7C15L;
        bits = (bits ^ bits >>> 32) * 0x9E3779B97F4A7C15L;
        return (bits ^ bits >>> 32) * 0x9E3779B97F4A7C15L;
    }

    /** Rotates the difference of two vectors, which may be shorter than the rotation. */
    void apply(float[] vector, float[] subtracted, float[] out, int at) {
        float[] start = buffers[0];
        for (int j = 0; j < vector.length; j++) {
            start[j] = (vector[j] - subtracted[j]) * gain;
        }
        Arrays.fill(start, vector.length, 2 * half, 0);
        System.arraycopy(start, half, start, 2 * half, half);
        for (int round = 0; round < offsets.length; round++) {
            Kernels.MATRICES.butterfly(buffers[round & 1], half, offsets[round], signs[round], buffers[~round & 1]);
        }
        System.arraycopy(buffers[offsets.length & 1], 0, out, at, 2 * half);
    }
}
