package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdBitFields.RUN;
import static dev.amphib.internal.codec.kernel.SimdBitFields.STEP;
import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static dev.amphib.internal.codec.kernel.SimdShape.SHORTS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/**
 * One step of {@link SimdBitFields} over some rows, for each width of field. The shifts are written out because only constant
 * shifts of ints compile to one instruction.
 *
 * <p>By the end of the two longer loops the JIT has lost track of the class of a vector, and would box one that it had to add to or
 * store. So they load the earlier sums first, and add to those.
 */
final class SimdBitFieldSteps {
    private SimdBitFieldSteps() {}

    static void addNibbles(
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
        codes.get(FAULT_GUARD, 0);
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

    static void addPairs(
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
        int kept = offset > 0 ? -1 : 0;
        codes.get(FAULT_GUARD, 0);
        for (int i = from; i < to; i++) {
            IntVector before =
                    IntVector.fromArray(INTS, parts, (i - from) * LANES).and(kept);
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
            before.add(halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16)).intoArray(parts, (i - from) * LANES);
        }
    }

    static void addBits(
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
        int kept = offset > 0 ? -1 : 0;
        codes.get(FAULT_GUARD, 0);
        for (int i = from; i < to; i++) {
            IntVector before =
                    IntVector.fromArray(INTS, parts, (i - from) * LANES).and(kept);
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
            before.add(halves.add(halves.lanewise(LSHL, 16)).lanewise(ASHR, 16)).intoArray(parts, (i - from) * LANES);
        }
    }
}
