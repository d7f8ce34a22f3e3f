package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/** The kernel of {@link BlockWeights}. Four blocks share each weight. See {@link SimdShape} for why it repeats itself. */
final class SimdBlocks {
    private static final int WORD_BYTES = BlockWeights.ROWS * Integer.BYTES;

    private SimdBlocks() {}

    static void keys(BlockWeights weights, MemorySegment codes, int[] blocks, int from, int to, int[] keys) {
        int[] pairs = weights.pairs;
        int bits = weights.bits;
        int shifts = Short.SIZE / bits;
        long blockBytes = (long) weights.words * WORD_BYTES;
        for (int i = from; i < to; i += 4) {
            codes.get(FAULT_GUARD, 0);
            for (int lane = 0; lane < BlockWeights.ROWS; lane += LANES) {
                long a = blocks[i] * blockBytes + (long) lane * Integer.BYTES;
                long b = blocks[Math.min(i + 1, to - 1)] * blockBytes + (long) lane * Integer.BYTES;
                long c = blocks[Math.min(i + 2, to - 1)] * blockBytes + (long) lane * Integer.BYTES;
                long d = blocks[Math.min(i + 3, to - 1)] * blockBytes + (long) lane * Integer.BYTES;
                ShortVector sum0 = IntVector.broadcast(INTS, weights.centre).reinterpretAsShorts(),
                        sum1 = sum0,
                        sum2 = sum0,
                        sum3 = sum0;
                for (int first = 0; first < shifts; first += 4) {
                    for (int word = 0; word < weights.words - 1; word++) {
                        long offset = (long) word * WORD_BYTES;
                        int at = word * shifts + first;
                        IntVector x0 = IntVector.fromMemorySegment(INTS, codes, a + offset, LITTLE_ENDIAN)
                                .lanewise(LSHR, first * bits);
                        IntVector x1 = IntVector.fromMemorySegment(INTS, codes, b + offset, LITTLE_ENDIAN)
                                .lanewise(LSHR, first * bits);
                        IntVector x2 = IntVector.fromMemorySegment(INTS, codes, c + offset, LITTLE_ENDIAN)
                                .lanewise(LSHR, first * bits);
                        IntVector x3 = IntVector.fromMemorySegment(INTS, codes, d + offset, LITTLE_ENDIAN)
                                .lanewise(LSHR, first * bits);
                        ShortVector weight =
                                IntVector.broadcast(INTS, pairs[at]).reinterpretAsShorts();
                        sum0 = sum0.add(x0.reinterpretAsShorts().mul(weight));
                        sum1 = sum1.add(x1.reinterpretAsShorts().mul(weight));
                        sum2 = sum2.add(x2.reinterpretAsShorts().mul(weight));
                        sum3 = sum3.add(x3.reinterpretAsShorts().mul(weight));
                        weight = IntVector.broadcast(INTS, pairs[at + 1]).reinterpretAsShorts();
                        x0 = x0.lanewise(LSHR, bits);
                        sum0 = sum0.add(x0.reinterpretAsShorts().mul(weight));
                        x1 = x1.lanewise(LSHR, bits);
                        sum1 = sum1.add(x1.reinterpretAsShorts().mul(weight));
                        x2 = x2.lanewise(LSHR, bits);
                        sum2 = sum2.add(x2.reinterpretAsShorts().mul(weight));
                        x3 = x3.lanewise(LSHR, bits);
                        sum3 = sum3.add(x3.reinterpretAsShorts().mul(weight));
                        weight = IntVector.broadcast(INTS, pairs[at + 2]).reinterpretAsShorts();
                        x0 = x0.lanewise(LSHR, bits);
                        sum0 = sum0.add(x0.reinterpretAsShorts().mul(weight));
                        x1 = x1.lanewise(LSHR, bits);
                        sum1 = sum1.add(x1.reinterpretAsShorts().mul(weight));
                        x2 = x2.lanewise(LSHR, bits);
                        sum2 = sum2.add(x2.reinterpretAsShorts().mul(weight));
                        x3 = x3.lanewise(LSHR, bits);
                        sum3 = sum3.add(x3.reinterpretAsShorts().mul(weight));
                        weight = IntVector.broadcast(INTS, pairs[at + 3]).reinterpretAsShorts();
                        x0 = x0.lanewise(LSHR, bits);
                        sum0 = sum0.add(x0.reinterpretAsShorts().mul(weight));
                        x1 = x1.lanewise(LSHR, bits);
                        sum1 = sum1.add(x1.reinterpretAsShorts().mul(weight));
                        x2 = x2.lanewise(LSHR, bits);
                        sum2 = sum2.add(x2.reinterpretAsShorts().mul(weight));
                        x3 = x3.lanewise(LSHR, bits);
                        sum3 = sum3.add(x3.reinterpretAsShorts().mul(weight));
                    }
                }
                sum0.reinterpretAsInts().intoArray(keys, i * BlockWeights.ROWS + lane);
                sum1.reinterpretAsInts().intoArray(keys, Math.min(i + 1, to - 1) * BlockWeights.ROWS + lane);
                sum2.reinterpretAsInts().intoArray(keys, Math.min(i + 2, to - 1) * BlockWeights.ROWS + lane);
                sum3.reinterpretAsInts().intoArray(keys, Math.min(i + 3, to - 1) * BlockWeights.ROWS + lane);
            }
        }
        scale(weights, codes, blocks, from, to, keys);
    }

    /** Adds each lane's halves, and turns the sum into the key of its score. */
    private static void scale(BlockWeights weights, MemorySegment codes, int[] blocks, int from, int to, int[] keys) {
        codes.get(FAULT_GUARD, 0);
        for (int i = from; i < to; i++) {
            long scales = ((blocks[i] + 1L) * weights.words - 1) * WORD_BYTES;
            for (int lane = 0; lane < BlockWeights.ROWS; lane += LANES) {
                IntVector halves = IntVector.fromArray(INTS, keys, i * BlockWeights.ROWS + lane);
                var sums = (FloatVector)
                        halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16).convert(I2F, 0);
                IntVector score = sums.add(weights.offset)
                        .mul(FloatVector.fromMemorySegment(
                                FLOATS, codes, scales + (long) lane * Float.BYTES, LITTLE_ENDIAN))
                        .reinterpretAsInts();
                score.lanewise(XOR, score.lanewise(ASHR, 31).lanewise(LSHR, 1))
                        .intoArray(keys, i * BlockWeights.ROWS + lane);
            }
        }
    }
}
