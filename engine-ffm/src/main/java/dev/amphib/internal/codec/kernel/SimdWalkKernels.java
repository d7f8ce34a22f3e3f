package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static dev.amphib.internal.codec.kernel.SimdShape.LANE_NUMBERS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.MAX;
import static jdk.incubator.vector.VectorOperators.MIN;
import static jdk.incubator.vector.VectorOperators.NE;
import static jdk.incubator.vector.VectorOperators.XOR;

import dev.amphib.internal.util.math.Keys;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;

/** Selection and edge listing without a branch for each element. */
final class SimdWalkKernels implements WalkKernels {

    private static final int INFINITY = Keys.of(Float.POSITIVE_INFINITY);

    private final ScalarWalkKernels scalar = new ScalarWalkKernels();

    @Override
    public int listSlots(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out) {
        if (LANES < 8) {
            // 128-bit instruction sets cannot compress.
            return scalar.listSlots(edges, rowBytes, start, width, nodes, count, out);
        }
        int listed = 0;
        for (int i = 0; i < count; i++) {
            int node = nodes[i];
            long first = node * rowBytes + start;
            edges.get(FAULT_GUARD, first);
            for (int slot = 0; slot < width; slot += LANES) {
                IntVector targets =
                        IntVector.fromMemorySegment(INTS, edges, first + (long) slot * Integer.BYTES, LITTLE_ENDIAN);
                VectorMask<Integer> used = targets.compare(NE, node).and(LANE_NUMBERS.lt(width - slot));
                targets.compress(used).intoArray(out, listed);
                listed += used.trueCount();
            }
        }
        return listed;
    }

    @Override
    public int unpack(MemorySegment packed, int bits, long[] firstBits, int[] lengths, int count, int[] out) {
        if (LANES < 8) {
            return scalar.unpack(packed, bits, firstBits, lengths, count, out);
        }
        IntVector spread = LANE_NUMBERS.mul(bits);
        int mask = (1 << bits) - 1;
        int listed = 0;
        for (int i = 0; i < count; i++) {
            long at = firstBits[i] >>> 3;
            IntVector places = spread.add((int) firstBits[i] & 7);
            IntVector words = places.lanewise(LSHR, 5);
            IntVector shifts = places.and(31);
            int end = listed + lengths[i];
            packed.get(FAULT_GUARD, at);
            do {
                IntVector loaded = IntVector.fromMemorySegment(INTS, packed, at, LITTLE_ENDIAN);
                IntVector low = words.selectFrom(loaded).lanewise(LSHR, shifts);
                IntVector high =
                        words.add(1).selectFrom(loaded).lanewise(LSHL, 1).lanewise(LSHL, shifts.lanewise(XOR, 31));
                low.or(high).and(mask).intoArray(out, listed);
                at += (long) bits * (LANES / Byte.SIZE);
                listed += LANES;
            } while (listed < end);
            listed = end;
        }
        return listed;
    }

    @Override
    public int keepUnseen(int[] sightings, int[] nodes, int count) {
        if (LANES < 8) {
            return scalar.keepUnseen(sightings, nodes, count);
        }
        int kept = 0;
        for (int i = 0; i < count; i += LANES) {
            VectorMask<Integer> unseen =
                    IntVector.fromArray(INTS, sightings, i).eq(0).and(LANE_NUMBERS.lt(count - i));
            IntVector.fromArray(INTS, nodes, i).compress(unseen).intoArray(nodes, kept);
            kept += unseen.trueCount();
        }
        return kept;
    }

    @Override
    public void appendKeys(float[] scores, int count, int[] keys, int[] copy, int at) {
        for (int i = 0; i < count; i += LANES) {
            IntVector bits = FloatVector.fromArray(FLOATS, scores, i).reinterpretAsInts();
            IntVector key = bits.lanewise(XOR, bits.lanewise(ASHR, 31).lanewise(LSHR, 1))
                    .max(Keys.NONE + 1);
            key.intoArray(keys, at + i);
            key.intoArray(copy, at + i);
        }
        pad(keys, at + count);
        pad(copy, at + count);
    }

    @Override
    public void pad(int[] keys, int size) {
        for (int i = 0; i < Kernels.SLACK; i += LANES) {
            IntVector.broadcast(INTS, Keys.NONE).intoArray(keys, size + i);
        }
    }

    @Override
    public void groupMaxima(int[] keys, int size, int groups, int[] out) {
        for (int group = 0; group < groups; group += LANES) {
            IntVector best = IntVector.broadcast(INTS, Keys.NONE);
            for (int i = group; i < size; i += groups) {
                best = best.max(IntVector.fromArray(INTS, keys, i));
            }
            best.intoArray(out, group);
        }
    }

    @Override
    public long extremes(int[] keys, int size) {
        IntVector highest = IntVector.broadcast(INTS, Keys.NONE);
        IntVector lowest = highest.sub(1);
        for (int i = 0; i < size; i += LANES) {
            IntVector key = IntVector.fromArray(INTS, keys, i);
            highest = highest.max(key);
            // Subtracting one turns the padding into the highest key.
            lowest = lowest.min(key.sub(1));
        }
        return (long) highest.reduceLanes(MAX) << Integer.SIZE | Integer.toUnsignedLong(lowest.reduceLanes(MIN) + 1);
    }

    @Override
    public int countFrom(int[] keys, int size, int bound) {
        int count = 0;
        for (int i = 0; i < size; i += LANES) {
            count += IntVector.fromArray(INTS, keys, i).compare(GE, bound).trueCount();
        }
        return count;
    }

    @Override
    public int listFrom(int[] keys, int from, int size, int bound, int[] out) {
        if (LANES < 8) {
            return scalar.listFrom(keys, from, size, bound, out);
        }
        int count = 0;
        // Few keys pass, so it is cheaper to visit the bits of a long mask than to compress each vector.
        for (int first = from; first < size; first += Long.SIZE) {
            long passing = 0;
            for (int i = 0, end = Math.min(Long.SIZE, size - first); i < end; i += LANES) {
                passing |= IntVector.fromArray(INTS, keys, first + i)
                                .compare(GE, bound)
                                .toLong()
                        << i;
            }
            for (; passing != 0; passing &= passing - 1) {
                out[count++] = first + Long.numberOfTrailingZeros(passing);
            }
        }
        return count;
    }

    @Override
    public int keepFrom(int[] keys, int[] values, int size, int bound) {
        if (LANES < 8) {
            return scalar.keepFrom(keys, values, size, bound);
        }
        int kept = 0;
        for (int i = 0; i < size; i += LANES) {
            IntVector key = IntVector.fromArray(INTS, keys, i);
            VectorMask<Integer> passes = key.compare(GE, bound);
            key.compress(passes).intoArray(keys, kept);
            IntVector.fromArray(INTS, values, i).compress(passes).intoArray(values, kept);
            kept += passes.trueCount();
        }
        pad(keys, kept);
        return kept;
    }

    @Override
    public int appendCeilings(float[] ceilings, int[] items, int count, int bound, int[] keys, int[] values, int size) {
        if (LANES < 8) {
            return scalar.appendCeilings(ceilings, items, count, bound, keys, values, size);
        }
        int end = size;
        for (int i = 0; i < count; i += LANES) {
            IntVector bits = FloatVector.fromArray(FLOATS, ceilings, i).reinterpretAsInts();
            IntVector key = bits.lanewise(XOR, bits.lanewise(ASHR, 31).lanewise(LSHR, 1))
                    .blend(INFINITY, bits.and(Integer.MAX_VALUE).compare(GE, INFINITY + 1));
            VectorMask<Integer> passes = key.compare(GE, bound).and(LANE_NUMBERS.lt(count - i));
            key.compress(passes).intoArray(keys, end);
            IntVector.fromArray(INTS, items, i).compress(passes).intoArray(values, end);
            end += passes.trueCount();
        }
        pad(keys, end);
        return end;
    }

    @Override
    public void rank(int[] keys, int size, int[] out) {
        for (int i = 0; i < size; i += LANES) {
            IntVector key = IntVector.fromArray(INTS, keys, i);
            IntVector even = IntVector.zero(INTS), odd = even;
            for (int j = 0; j < size; j += 2) {
                even = even.add(1, key.lt(keys[j]));
                odd = odd.add(1, key.lt(keys[j + 1]));
            }
            even.add(odd).intoArray(out, i);
        }
    }

    @Override
    public int lowestRanked(int[] keys, int[] ranks, int size, int count) {
        IntVector none = IntVector.broadcast(INTS, Integer.MAX_VALUE);
        IntVector lowest = none;
        for (int i = 0; i < size; i += LANES) {
            lowest = lowest.min(none.blend(
                    IntVector.fromArray(INTS, keys, i),
                    IntVector.fromArray(INTS, ranks, i).lt(count)));
        }
        return lowest.reduceLanes(MIN);
    }
}
