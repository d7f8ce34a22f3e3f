package dev.amphib.internal.kernel;

import static dev.amphib.internal.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.kernel.SimdShape.FLOAT_SWAP_1;
import static dev.amphib.internal.kernel.SimdShape.FLOAT_SWAP_2;
import static dev.amphib.internal.kernel.SimdShape.FLOAT_SWAP_4;
import static dev.amphib.internal.kernel.SimdShape.FLOAT_SWAP_8;
import static dev.amphib.internal.kernel.SimdShape.INTS;
import static dev.amphib.internal.kernel.SimdShape.LANES;
import static dev.amphib.internal.kernel.SimdShape.ODD_FLOATS;
import static dev.amphib.internal.kernel.SimdShape.SHORTS;
import static dev.amphib.internal.kernel.SimdShape.UPPER_FLOATS;
import static dev.amphib.internal.kernel.SimdShape.allowFaults;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.MAX;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/**
 * Weighted sums of digits, in 16-bit lanes. A word shifted down to a digit still holds the digits above it. Lowering each
 * weight by what the one below has added for its digit cancels them, modulo 2^16, so that scoring needs no masks.
 *
 * <p>A row is summed a step at a time: one or two vectors, within one cache line. For each step the arranged weights hold
 * a vector that centres the sums, and then one for each shift of each of its vectors. The shifts are written out because
 * only constant shifts of ints compile to one instruction. See also {@link SimdShape}.
 */
final class SimdDigits {
    /** The words of a step. */
    private static final int STEP = Math.min(Kernels.SLACK, 2 * LANES);

    /** The shorts of a vector. */
    private static final int RUN = 2 * LANES;

    /** Adding this to a float leaves the nearest integer in its low bits. */
    private static final float ROUNDER = 0x1.8p23f;

    private SimdDigits() {}

    private static float largestMagnitude(DigitWeights weights) {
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

    static void arrange(DigitWeights weights) {
        int bits = weights.bits;
        int half = weights.raw.length / 2;
        float gain = weights.fit(largestMagnitude(weights), Integer.SIZE / bits * STEP / LANES);
        int[] rounded = weights.rounded;
        // The rounded weights follow a row of zeros, which stand below each word's first digit.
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

    static void sums(DigitWeights weights, MemorySegment codes, int[] ids, int count, float[] out) {
        long rowBytes = (long) weights.words * Integer.BYTES;
        int stride = RUN + STEP * Integer.SIZE / weights.bits;
        short[] arranged = weights.arranged;
        int[] parts = weights.parts;
        for (int from = 0; from < count; from += DigitWeights.ROWS_AT_ONCE) {
            int to = Math.min(count, from + DigitWeights.ROWS_AT_ONCE);
            int first = RUN;
            for (long offset = 0; offset < rowBytes; offset += (long) STEP * Integer.BYTES, first += stride) {
                switch (weights.bits) {
                    case 4 -> addNibbles(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
                    case 2 -> addPairs(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
                    default -> addBits(arranged, first, codes, rowBytes, offset, ids, from, to, parts);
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

    private static void addNibbles(
            short[] weights,
            int first,
            MemorySegment codes,
            long rowBytes,
            long offset,
            int[] ids,
            int from,
            int to,
            int[] parts) {
        int next = first + 4 * RUN;
        ShortVector start = ShortVector.fromArray(SHORTS, weights, first - RUN);
        allowFaults(codes, 0);
        for (int i = from; i < to; i++) {
            long at = ids[i] * rowBytes + offset;
            IntVector x = IntVector.fromMemorySegment(INTS, codes, at, LITTLE_ENDIAN);
            ShortVector even = start;
            even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first)));
            ShortVector odd =
                    x.lanewise(LSHR, 4).reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first + RUN));
            even = even.add(x.lanewise(LSHR, 8)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 2 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 12)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 3 * RUN)));
            if (STEP > LANES) {
                x = IntVector.fromMemorySegment(INTS, codes, at + (long) LANES * Integer.BYTES, LITTLE_ENDIAN);
                even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, next)));
                odd = odd.add(x.lanewise(LSHR, 4)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + RUN)));
                even = even.add(x.lanewise(LSHR, 8)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 2 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 12)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 3 * RUN)));
            }
            IntVector halves = even.add(odd).reinterpretAsInts();
            IntVector sums = halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16);
            if (offset > 0) {
                sums = sums.add(IntVector.fromArray(INTS, parts, (i - from) * LANES));
            }
            sums.intoArray(parts, (i - from) * LANES);
        }
    }

    private static void addPairs(
            short[] weights,
            int first,
            MemorySegment codes,
            long rowBytes,
            long offset,
            int[] ids,
            int from,
            int to,
            int[] parts) {
        int next = first + 8 * RUN;
        ShortVector start = ShortVector.fromArray(SHORTS, weights, first - RUN);
        allowFaults(codes, 0);
        for (int i = from; i < to; i++) {
            long at = ids[i] * rowBytes + offset;
            IntVector x = IntVector.fromMemorySegment(INTS, codes, at, LITTLE_ENDIAN);
            ShortVector even = start;
            even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first)));
            ShortVector odd =
                    x.lanewise(LSHR, 2).reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first + RUN));
            even = even.add(x.lanewise(LSHR, 4)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 2 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 6)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 3 * RUN)));
            even = even.add(x.lanewise(LSHR, 8)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 4 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 10)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 5 * RUN)));
            even = even.add(x.lanewise(LSHR, 12)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 6 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 14)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 7 * RUN)));
            if (STEP > LANES) {
                x = IntVector.fromMemorySegment(INTS, codes, at + (long) LANES * Integer.BYTES, LITTLE_ENDIAN);
                even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, next)));
                odd = odd.add(x.lanewise(LSHR, 2)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + RUN)));
                even = even.add(x.lanewise(LSHR, 4)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 2 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 6)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 3 * RUN)));
                even = even.add(x.lanewise(LSHR, 8)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 4 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 10)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 5 * RUN)));
                even = even.add(x.lanewise(LSHR, 12)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 6 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 14)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 7 * RUN)));
            }
            IntVector halves = even.add(odd).reinterpretAsInts();
            IntVector sums = halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16);
            if (offset > 0) {
                sums = sums.add(IntVector.fromArray(INTS, parts, (i - from) * LANES));
            }
            sums.intoArray(parts, (i - from) * LANES);
        }
    }

    private static void addBits(
            short[] weights,
            int first,
            MemorySegment codes,
            long rowBytes,
            long offset,
            int[] ids,
            int from,
            int to,
            int[] parts) {
        int next = first + 16 * RUN;
        ShortVector start = ShortVector.fromArray(SHORTS, weights, first - RUN);
        allowFaults(codes, 0);
        for (int i = from; i < to; i++) {
            long at = ids[i] * rowBytes + offset;
            IntVector x = IntVector.fromMemorySegment(INTS, codes, at, LITTLE_ENDIAN);
            ShortVector even = start;
            even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first)));
            ShortVector odd =
                    x.lanewise(LSHR, 1).reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, first + RUN));
            even = even.add(x.lanewise(LSHR, 2)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 2 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 3)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 3 * RUN)));
            even = even.add(x.lanewise(LSHR, 4)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 4 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 5)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 5 * RUN)));
            even = even.add(x.lanewise(LSHR, 6)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 6 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 7)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 7 * RUN)));
            even = even.add(x.lanewise(LSHR, 8)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 8 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 9)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 9 * RUN)));
            even = even.add(x.lanewise(LSHR, 10)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 10 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 11)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 11 * RUN)));
            even = even.add(x.lanewise(LSHR, 12)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 12 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 13)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 13 * RUN)));
            even = even.add(x.lanewise(LSHR, 14)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 14 * RUN)));
            odd = odd.add(x.lanewise(LSHR, 15)
                    .reinterpretAsShorts()
                    .mul(ShortVector.fromArray(SHORTS, weights, first + 15 * RUN)));
            if (STEP > LANES) {
                x = IntVector.fromMemorySegment(INTS, codes, at + (long) LANES * Integer.BYTES, LITTLE_ENDIAN);
                even = even.add(x.reinterpretAsShorts().mul(ShortVector.fromArray(SHORTS, weights, next)));
                odd = odd.add(x.lanewise(LSHR, 1)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + RUN)));
                even = even.add(x.lanewise(LSHR, 2)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 2 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 3)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 3 * RUN)));
                even = even.add(x.lanewise(LSHR, 4)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 4 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 5)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 5 * RUN)));
                even = even.add(x.lanewise(LSHR, 6)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 6 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 7)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 7 * RUN)));
                even = even.add(x.lanewise(LSHR, 8)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 8 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 9)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 9 * RUN)));
                even = even.add(x.lanewise(LSHR, 10)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 10 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 11)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 11 * RUN)));
                even = even.add(x.lanewise(LSHR, 12)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 12 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 13)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 13 * RUN)));
                even = even.add(x.lanewise(LSHR, 14)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 14 * RUN)));
                odd = odd.add(x.lanewise(LSHR, 15)
                        .reinterpretAsShorts()
                        .mul(ShortVector.fromArray(SHORTS, weights, next + 15 * RUN)));
            }
            IntVector halves = even.add(odd).reinterpretAsInts();
            IntVector sums = halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16);
            if (offset > 0) {
                sums = sums.add(IntVector.fromArray(INTS, parts, (i - from) * LANES));
            }
            sums.intoArray(parts, (i - from) * LANES);
        }
    }
}
