package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.ByteMatrix.GROUP;
import static dev.amphib.internal.codec.kernel.SimdBitFields.ROUNDER;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/**
 * Multiplies a {@link ByteMatrix} in 16-bit lanes, as {@link SimdBitFields} sums its fields. Each group of the vector is rounded on a
 * scale of its own, to weights whose products add up without overflow.
 */
final class SimdByteMatrix {
    /** What the magnitudes of a group's weights add up to, before rounding adds at most a half to each. */
    private static final int ROOM = Short.MAX_VALUE / Byte.MAX_VALUE - GROUP / 2;

    /** Gives a group of zeros a unit, and keeps every unit clear of subnormal numbers. */
    private static final float LEAST_MAGNITUDE = 1e-25f;

    private SimdByteMatrix() {}

    static void accumulate(ByteMatrix.Product product) {
        int groups = product.matrix.groups;
        chooseUnits(product.vector, groups, product.units);
        Arrays.fill(product.biases, 0);
        weigh(product, 0);
        weigh(product, 1);
        for (int group = 0; group < groups; group++) {
            addGroup(product, group);
        }
    }

    private static void chooseUnits(float[] vector, int groups, float[] units) {
        for (int group = 0; group < groups; group += LANES) {
            FloatVector magnitude = FloatVector.broadcast(FLOATS, LEAST_MAGNITUDE);
            for (int input = group; input < vector.length; input += groups) {
                magnitude = magnitude.add(
                        FloatVector.fromArray(FLOATS, vector, input).abs());
            }
            magnitude.mul(1f / ROOM).intoArray(units, group);
        }
    }

    /** Finds the weights of one run of every group: for its words as they stand, and shifted down by a byte. */
    private static void weigh(ByteMatrix.Product product, int run) {
        int groups = product.matrix.groups;
        float[] vector = product.vector;
        int rounder = Float.floatToRawIntBits(ROUNDER);
        for (int group = 0; group < groups; group += LANES) {
            IntVector biases = IntVector.fromArray(INTS, product.biases, group);
            FloatVector unit = FloatVector.fromArray(FLOATS, product.units, group);
            int input = Integer.BYTES * run * groups + group;
            IntVector w0 = FloatVector.fromArray(FLOATS, vector, input)
                    .div(unit)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .sub(rounder);
            IntVector w1 = FloatVector.fromArray(FLOATS, vector, input + groups)
                    .div(unit)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .sub(rounder);
            IntVector w2 = FloatVector.fromArray(FLOATS, vector, input + 2 * groups)
                    .div(unit)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .sub(rounder);
            IntVector w3 = FloatVector.fromArray(FLOATS, vector, input + 3 * groups)
                    .div(unit)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .sub(rounder);
            biases.sub(w0.add(w1).add(w2).add(w3).mul(ByteMatrix.BIAS << Short.SIZE))
                    .intoArray(product.biases, group);
            w0.and(0xFFFF)
                    .or(w2.sub(w1.lanewise(LSHL, 8)).lanewise(LSHL, 16))
                    .intoArray(product.weights, 2 * run * groups + group);
            w1.sub(w0.lanewise(LSHL, 8))
                    .and(0xFFFF)
                    .or(w3.sub(w2.lanewise(LSHL, 8)).lanewise(LSHL, 16))
                    .intoArray(product.weights, (2 * run + 1) * groups + group);
        }
    }

    private static void addGroup(ByteMatrix.Product product, int group) {
        int groups = product.matrix.groups;
        int[] words = product.matrix.words;
        float[] sums = product.sums;
        ShortVector w0 = IntVector.broadcast(INTS, product.weights[group]).reinterpretAsShorts();
        ShortVector w1 =
                IntVector.broadcast(INTS, product.weights[groups + group]).reinterpretAsShorts();
        ShortVector w2 =
                IntVector.broadcast(INTS, product.weights[2 * groups + group]).reinterpretAsShorts();
        ShortVector w3 =
                IntVector.broadcast(INTS, product.weights[3 * groups + group]).reinterpretAsShorts();
        IntVector bias = IntVector.broadcast(INTS, product.biases[group]);
        FloatVector unit = FloatVector.broadcast(FLOATS, 0x1p-16f * product.units[group]);
        int first = 2 * group * sums.length;
        int second = first + sums.length;
        for (int output = 0; output < sums.length; output += LANES) {
            FloatVector before = FloatVector.fromArray(FLOATS, sums, output);
            IntVector x = IntVector.fromArray(INTS, words, first + output);
            IntVector y = IntVector.fromArray(INTS, words, second + output);
            IntVector halves = x.reinterpretAsShorts()
                    .mul(w0)
                    .add(x.lanewise(LSHR, 8).reinterpretAsShorts().mul(w1))
                    .add(y.reinterpretAsShorts()
                            .mul(w2)
                            .add(y.lanewise(LSHR, 8).reinterpretAsShorts().mul(w3)))
                    .reinterpretAsInts();
            // The sum is in the upper half. What is left in the lower is worth less than one.
            ((FloatVector) halves.add(bias).add(halves.lanewise(LSHL, 16)).convert(I2F, 0))
                    .fma(unit, before)
                    .intoArray(sums, output);
        }
    }
}
