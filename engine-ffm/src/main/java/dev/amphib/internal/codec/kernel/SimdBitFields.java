package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_1;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_2;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_4;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_8;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static dev.amphib.internal.codec.kernel.SimdShape.ODD_FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.UPPER_FLOATS;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.MAX;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/**
 * Weighted sums of fields, in 16-bit lanes. A word shifted down to a field still holds the fields above it. Lowering each
 * weight by what the one below has added for its field cancels them, modulo 2^16, so that scoring needs no masks.
 *
 * <p>A row is summed a step at a time: one or two vectors, within one cache line. For each step the arranged weights hold
 * a vector that centres the sums, and then one for each shift of each of its vectors. See also {@link SimdShape}.
 */
final class SimdBitFields {
    /** The words of a step. */
    static final int STEP = Math.min(Kernels.SLACK, 2 * LANES);

    /** The shorts of a vector. */
    static final int RUN = 2 * LANES;

    /** Adding this to a float leaves the nearest integer in its low bits. */
    static final float ROUNDER = 0x1.8p23f;

    private SimdBitFields() {}

    private static float largestMagnitude(BitFieldWeights weights) {
        FloatVector largest = FloatVector.zero(FLOATS);
        for (int step = 0; step < weights.words; step += STEP) {
            FloatVector sum = FloatVector.zero(FLOATS);
            for (int i = step; i < weights.raw.length; i += weights.words) {
                sum = sum.add(FloatVector.fromArray(FLOATS, weights.raw, i).abs());
                if (STEP > LANES) {
                    sum = sum.add(FloatVector.fromArray(FLOATS, weights.raw, i + LANES)
                            .abs());
                }
            }
            largest = largest.max(sum);
        }
        return Float.intBitsToFloat(largest.reinterpretAsInts().reduceLanes(MAX));
    }

    static void arrange(BitFieldWeights weights) {
        int bits = weights.bits;
        int half = weights.raw.length / 2;
        float gain = weights.fit(largestMagnitude(weights), Integer.SIZE / bits * STEP / LANES);
        int[] rounded = weights.rounded;
        // The rounded weights follow a row of zeros, which stand below each word's first field.
        int words = weights.words;
        for (int i = 0; i < weights.raw.length; i += LANES) {
            FloatVector.fromArray(FLOATS, weights.raw, i)
                    .mul(gain)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .sub(Float.floatToRawIntBits(ROUNDER))
                    .intoArray(rounded, words + i);
        }
        long total = 0;
        for (int step = 0, at = 0; step < words; step += STEP) {
            int start = at;
            at += RUN;
            IntVector sum = IntVector.zero(INTS);
            for (int word = step; word < step + STEP; word += LANES) {
                for (int i = word; i < half; i += words, at += RUN) {
                    IntVector low = IntVector.fromArray(INTS, rounded, words + i);
                    IntVector high = IntVector.fromArray(INTS, rounded, words + half + i);
                    sum = sum.add(low).add(high);
                    low = low.sub(IntVector.fromArray(INTS, rounded, i).lanewise(LSHL, bits));
                    high = high.sub(IntVector.fromArray(INTS, rounded, half + i).lanewise(LSHL, bits));
                    low.and(0xFFFF)
                            .or(high.lanewise(LSHL, 16))
                            .reinterpretAsShorts()
                            .intoArray(weights.arranged, at);
                }
            }
            sum.mul(-1 << (bits - 1)).and(0xFFFF).reinterpretAsShorts().intoArray(weights.arranged, start);
            total += sum.reduceLanes(ADD);
        }
        weights.offset = total / 2f;
    }

    static void sums(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out) {
        long rowBytes = (long) weights.words * Integer.BYTES;
        int stride = RUN + STEP * Integer.SIZE / weights.bits;
        short[] arranged = weights.arranged;
        int[] parts = weights.parts;
        for (int from = 0; from < count; from += BitFieldWeights.ROWS_AT_ONCE) {
            int to = Math.min(count, from + BitFieldWeights.ROWS_AT_ONCE);
            int first = RUN;
            for (long offset = 0; offset < rowBytes; offset += (long) STEP * Integer.BYTES, first += stride) {
                switch (weights.bits) {
                    case 4 ->
                        SimdBitFieldSteps.addNibbles(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
                    case 2 ->
                        SimdBitFieldSteps.addPairs(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
                    default ->
                        SimdBitFieldSteps.addBits(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
                }
            }
            addLanes(parts, from, to, out);
        }
    }

    /** A loop of its own, because a row's whole chain of operations is too long for the processor to overlap with the next. */
    private static void addLanes(int[] parts, int from, int to, float[] out) {
        for (int i = 0; i < to - from; i += 4) {
            var sum0 = (FloatVector) IntVector.fromArray(INTS, parts, i * LANES).convert(I2F, 0);
            var sum1 = (FloatVector)
                    IntVector.fromArray(INTS, parts, (i + 1) * LANES).convert(I2F, 0);
            var sum2 = (FloatVector)
                    IntVector.fromArray(INTS, parts, (i + 2) * LANES).convert(I2F, 0);
            var sum3 = (FloatVector)
                    IntVector.fromArray(INTS, parts, (i + 3) * LANES).convert(I2F, 0);
            FloatVector low = sum0.blend(sum1, ODD_FLOATS)
                    .add(sum1.blend(sum0, ODD_FLOATS).rearrange(FLOAT_SWAP_1));
            FloatVector high = sum2.blend(sum3, ODD_FLOATS)
                    .add(sum3.blend(sum2, ODD_FLOATS).rearrange(FLOAT_SWAP_1));
            FloatVector all = low.blend(high, UPPER_FLOATS)
                    .add(high.blend(low, UPPER_FLOATS).rearrange(FLOAT_SWAP_2));
            if (LANES >= 8) {
                all = all.add(all.rearrange(FLOAT_SWAP_4));
            }
            if (LANES == 16) {
                all = all.add(all.rearrange(FLOAT_SWAP_8));
            }
            all.intoArray(out, from + i);
        }
    }
}
