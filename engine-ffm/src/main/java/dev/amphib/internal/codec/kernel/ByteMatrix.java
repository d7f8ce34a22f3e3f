package dev.amphib.internal.codec.kernel;

import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import org.agrona.BitUtil;

/**
 * A matrix of values from -127 to 127, raised by {@link #BIAS} and packed four to a word. Its inputs are taken in groups, whose members
 * lie as many places apart as there are groups. Each group has two runs of words, with a word in each for every output.
 */
public final class ByteMatrix {
    static final int BIAS = 128;
    static final int GROUP = 2 * Integer.BYTES;

    final int groups;
    final int outputs;
    final int[] words;

    /** Takes each output's values. */
    public ByteMatrix(int inputs, byte[][] values) {
        this.groups = BitUtil.align(inputs, GROUP * Kernels.SLACK) / GROUP;
        this.outputs = Points.padded(values.length);
        this.words = new int[2 * groups * outputs];
        for (int output = 0; output < outputs; output++) {
            byte[] row = Arrays.copyOf(output < values.length ? values[output] : new byte[0], GROUP * groups);
            for (int input = 0; input < row.length; input++) {
                words[firstWord(input) + output] |= (row[input] + BIAS) << shift(input);
            }
        }
    }

    int firstWord(int input) {
        return (2 * (input % groups) + input / groups / Integer.BYTES) * outputs;
    }

    int shift(int input) {
        return input / groups % Integer.BYTES * Byte.SIZE;
    }

    /** A vector to multiply by the matrix, and room for the work. For one thread. */
    public final class Product {
        final ByteMatrix matrix = ByteMatrix.this;
        final float[] vector = new float[GROUP * groups];
        final int[] weights = new int[GROUP / 2 * groups];
        final int[] biases = new int[groups];
        final float[] units = new float[groups];
        final float[] sums = new float[outputs];

        /** The result is valid until the next call. It may round the point, by about a hundredth of its length. */
        public float[] of(double[] point) {
            Points.narrow(point, vector, point.length);
            Arrays.fill(sums, 0);
            Kernels.MATRICES.accumulate(this);
            return sums;
        }
    }
}
