package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** See {@link SimdShape} for why these kernels repeat themselves. */
final class SimdMatrixKernels implements MatrixKernels {
    /** Strips one vector wide, so that a product reads each cache line once. */
    @Override
    public int place(int input, int inputs, int output) {
        return (output & -LANES) * inputs + input * LANES + (output & LANES - 1);
    }

    @Override
    public void multiply(float[] matrix, float[] vector, int inputs, float[] out, int outputs) {
        for (int column = 0; column < outputs; column += LANES) {
            int first = column * inputs;
            FloatVector sum0 = FloatVector.zero(FLOATS), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < inputs; j += 4) {
                sum0 = FloatVector.fromArray(FLOATS, matrix, first + j * LANES)
                        .fma(FloatVector.broadcast(FLOATS, vector[j]), sum0);
                sum1 = FloatVector.fromArray(FLOATS, matrix, first + (j + 1) * LANES)
                        .fma(FloatVector.broadcast(FLOATS, vector[j + 1]), sum1);
                sum2 = FloatVector.fromArray(FLOATS, matrix, first + (j + 2) * LANES)
                        .fma(FloatVector.broadcast(FLOATS, vector[j + 2]), sum2);
                sum3 = FloatVector.fromArray(FLOATS, matrix, first + (j + 3) * LANES)
                        .fma(FloatVector.broadcast(FLOATS, vector[j + 3]), sum3);
            }
            sum0.add(sum1).add(sum2.add(sum3)).intoArray(out, column);
        }
    }

    @Override
    public void accumulate(ByteMatrix.Product product) {
        SimdByteMatrix.accumulate(product);
    }

    @Override
    public void butterfly(float[] in, int half, int offset, float[] signs, float[] out) {
        for (int j = 0; j < half; j += LANES) {
            FloatVector left = FloatVector.fromArray(FLOATS, in, j);
            FloatVector right =
                    FloatVector.fromArray(FLOATS, in, half + offset + j).mul(FloatVector.fromArray(FLOATS, signs, j));
            left.add(right).intoArray(out, j);
            left.sub(right).intoArray(out, half + j);
            left.sub(right).intoArray(out, 2 * half + j);
        }
    }

    @Override
    public int panelWidth() {
        return 2 * LANES;
    }

    /** Ten sums keep the multipliers busy. With twelve, the JIT can run out of AVX2's registers, at a third of the speed. */
    @Override
    public void screen(float[] panel, float[] minScores, float[][] rows, float[] biases, int first, int[] passed) {
        float[] row0 = rows[first];
        float[] row1 = rows[first + 1];
        float[] row2 = rows[first + 2];
        float[] row3 = rows[first + 3];
        float[] row4 = rows[first + 4];
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector low0 = zero, high0 = zero;
        FloatVector low1 = zero, high1 = zero;
        FloatVector low2 = zero, high2 = zero;
        FloatVector low3 = zero, high3 = zero;
        FloatVector low4 = zero, high4 = zero;
        int length = panel.length / (2 * LANES);
        for (int j = 0; j < length; j++) {
            FloatVector low = FloatVector.fromArray(FLOATS, panel, 2 * LANES * j);
            FloatVector high = FloatVector.fromArray(FLOATS, panel, 2 * LANES * j + LANES);
            FloatVector x0 = FloatVector.broadcast(FLOATS, row0[j]);
            low0 = low.fma(x0, low0);
            high0 = high.fma(x0, high0);
            FloatVector x1 = FloatVector.broadcast(FLOATS, row1[j]);
            low1 = low.fma(x1, low1);
            high1 = high.fma(x1, high1);
            FloatVector x2 = FloatVector.broadcast(FLOATS, row2[j]);
            low2 = low.fma(x2, low2);
            high2 = high.fma(x2, high2);
            FloatVector x3 = FloatVector.broadcast(FLOATS, row3[j]);
            low3 = low.fma(x3, low3);
            high3 = high.fma(x3, high3);
            FloatVector x4 = FloatVector.broadcast(FLOATS, row4[j]);
            low4 = low.fma(x4, low4);
            high4 = high.fma(x4, high4);
        }
        FloatVector low = FloatVector.fromArray(FLOATS, minScores, 0);
        FloatVector high = FloatVector.fromArray(FLOATS, minScores, LANES);
        passed[first] = (int) ~(low0.add(biases[first]).lt(low).toLong()
                | high0.add(biases[first]).lt(high).toLong() << LANES);
        passed[first + 1] = (int) ~(low1.add(biases[first + 1]).lt(low).toLong()
                | high1.add(biases[first + 1]).lt(high).toLong() << LANES);
        passed[first + 2] = (int) ~(low2.add(biases[first + 2]).lt(low).toLong()
                | high2.add(biases[first + 2]).lt(high).toLong() << LANES);
        passed[first + 3] = (int) ~(low3.add(biases[first + 3]).lt(low).toLong()
                | high3.add(biases[first + 3]).lt(high).toLong() << LANES);
        passed[first + 4] = (int) ~(low4.add(biases[first + 4]).lt(low).toLong()
                | high4.add(biases[first + 4]).lt(high).toLong() << LANES);
    }

    @Override
    public void distanceKeys(
            float[] panel, float[] panelHalves, float[][] rows, float[] halves, int first, int[] keys) {
        float[] row0 = rows[first];
        float[] row1 = rows[first + 1];
        float[] row2 = rows[first + 2];
        float[] row3 = rows[first + 3];
        float[] row4 = rows[first + 4];
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector low0 = zero, high0 = zero;
        FloatVector low1 = zero, high1 = zero;
        FloatVector low2 = zero, high2 = zero;
        FloatVector low3 = zero, high3 = zero;
        FloatVector low4 = zero, high4 = zero;
        int length = panel.length / (2 * LANES);
        for (int j = 0; j < length; j++) {
            FloatVector low = FloatVector.fromArray(FLOATS, panel, 2 * LANES * j);
            FloatVector high = FloatVector.fromArray(FLOATS, panel, 2 * LANES * j + LANES);
            FloatVector x0 = FloatVector.broadcast(FLOATS, row0[j]);
            low0 = low.fma(x0, low0);
            high0 = high.fma(x0, high0);
            FloatVector x1 = FloatVector.broadcast(FLOATS, row1[j]);
            low1 = low.fma(x1, low1);
            high1 = high.fma(x1, high1);
            FloatVector x2 = FloatVector.broadcast(FLOATS, row2[j]);
            low2 = low.fma(x2, low2);
            high2 = high.fma(x2, high2);
            FloatVector x3 = FloatVector.broadcast(FLOATS, row3[j]);
            low3 = low.fma(x3, low3);
            high3 = high.fma(x3, high3);
            FloatVector x4 = FloatVector.broadcast(FLOATS, row4[j]);
            low4 = low.fma(x4, low4);
            high4 = high.fma(x4, high4);
        }
        FloatVector low = FloatVector.fromArray(FLOATS, panelHalves, 0);
        FloatVector high = FloatVector.fromArray(FLOATS, panelHalves, LANES);
        int at = 2 * LANES * first;
        low.add(halves[first])
                .sub(low0)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first)
                .intoArray(keys, at);
        high.add(halves[first])
                .sub(high0)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first)
                .intoArray(keys, at + LANES);
        low.add(halves[first + 1])
                .sub(low1)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 1)
                .intoArray(keys, at + 2 * LANES);
        high.add(halves[first + 1])
                .sub(high1)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 1)
                .intoArray(keys, at + 3 * LANES);
        low.add(halves[first + 2])
                .sub(low2)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 2)
                .intoArray(keys, at + 4 * LANES);
        high.add(halves[first + 2])
                .sub(high2)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 2)
                .intoArray(keys, at + 5 * LANES);
        low.add(halves[first + 3])
                .sub(low3)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 3)
                .intoArray(keys, at + 6 * LANES);
        high.add(halves[first + 3])
                .sub(high3)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 3)
                .intoArray(keys, at + 7 * LANES);
        low.add(halves[first + 4])
                .sub(low4)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 4)
                .intoArray(keys, at + 8 * LANES);
        high.add(halves[first + 4])
                .sub(high4)
                .reinterpretAsInts()
                .and(~ROW_MASK)
                .or(first + 4)
                .intoArray(keys, at + 9 * LANES);
    }

    /** Each pass shifts the keys so that those already listed wrap round to the top. */
    @Override
    public void lowestKeys(int[] keys, int rows, int few, int[] out) {
        IntVector lowShift = IntVector.zero(INTS), highShift = lowShift;
        for (int place = 0; place < few; place++) {
            IntVector low = IntVector.broadcast(INTS, Integer.MAX_VALUE), high = low;
            for (int row = 0; row < rows; row++) {
                low = low.min(IntVector.fromArray(INTS, keys, 2 * LANES * row).sub(lowShift));
                high = high.min(
                        IntVector.fromArray(INTS, keys, 2 * LANES * row + LANES).sub(highShift));
            }
            low.add(lowShift).intoArray(out, 2 * LANES * place);
            high.add(highShift).intoArray(out, 2 * LANES * place + LANES);
            lowShift = low.add(lowShift).sub(Integer.MAX_VALUE);
            highShift = high.add(highShift).sub(Integer.MAX_VALUE);
        }
    }
}
