package dev.amphib.internal.kernel;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.F2D;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * Vector API kernels. Each scores four rows at once, so that their cache misses overlap and one transposing reduction
 * serves all four; a short batch repeats its last row.
 *
 * <p>The repetition is deliberate: a vector that crosses a call the JIT declines to inline is boxed on the heap. {@code
 * reduceLanes} is avoided because its order of addition changes when the JIT compiles it.
 */
final class SimdKernels implements Kernels {
    private static final int BITS = Math.clamp(IntVector.SPECIES_PREFERRED.vectorBitSize(), 128, 512);
    private static final VectorShape SHAPE = VectorShape.forBitSize(Integer.highestOneBit(BITS));
    private static final VectorSpecies<Integer> INTS = SHAPE.withLanes(int.class);
    private static final VectorSpecies<Long> LONGS = SHAPE.withLanes(long.class);
    private static final VectorSpecies<Float> FLOATS = SHAPE.withLanes(float.class);
    private static final VectorSpecies<Double> DOUBLES = SHAPE.withLanes(double.class);
    private static final VectorSpecies<Float> NARROW =
            VectorShape.forBitSize(SHAPE.vectorBitSize() / 2).withLanes(float.class);
    private static final int LANES = FLOATS.length();

    private static final VectorMask<Float> ODD_FLOATS = VectorMask.fromLong(FLOATS, 0xAAAA);
    private static final VectorMask<Float> UPPER_FLOATS = VectorMask.fromLong(FLOATS, 0xCCCC);
    private static final VectorMask<Double> ODD_DOUBLES = VectorMask.fromLong(DOUBLES, 0xAA);
    private static final VectorMask<Double> UPPER_DOUBLES = VectorMask.fromLong(DOUBLES, 0xCC);
    private static final VectorShuffle<Float> FLOAT_SWAP_1 = swap(FLOATS, 1);
    private static final VectorShuffle<Float> FLOAT_SWAP_2 = swap(FLOATS, 2);
    private static final VectorShuffle<Float> FLOAT_SWAP_4 = swap(FLOATS, 4);
    private static final VectorShuffle<Float> FLOAT_SWAP_8 = swap(FLOATS, 8);
    private static final VectorShuffle<Double> DOUBLE_SWAP_1 = swap(DOUBLES, 1);
    private static final VectorShuffle<Double> DOUBLE_SWAP_2 = swap(DOUBLES, 2);
    private static final VectorShuffle<Double> DOUBLE_SWAP_4 = swap(DOUBLES, 4);
    private static final IntVector LANE_NUMBERS = IntVector.zero(INTS).addIndex(1);

    private final ScalarKernels scalar = new ScalarKernels();

    private static <E> VectorShuffle<E> swap(VectorSpecies<E> species, int distance) {
        return VectorShuffle.fromOp(species, lane -> (lane ^ distance) % species.length());
    }

    /**
     * If a mapped file shrinks, HotSpot turns the fault into an exception only in compiled code that has a scalar access
     * to native memory. With vector loads alone it crashes the JVM.
     */
    private static byte allowFaults(MemorySegment segment, long offset) {
        return segment.get(BYTE, offset);
    }

    @Override
    public int vectorBits() {
        return SHAPE.vectorBitSize();
    }

    @Override
    public void dots(double[] query, MemorySegment rows, int[] ids, int count, double[] out) {
        long rowBytes = (long) query.length * Float.BYTES;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            allowFaults(rows, a);
            DoubleVector sum0 = DoubleVector.zero(DOUBLES), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < query.length; j += DOUBLES.length()) {
                long at = (long) j * Float.BYTES;
                DoubleVector q = DoubleVector.fromArray(DOUBLES, query, j);
                var x0 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, a + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x1 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, b + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x2 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, c + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x3 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, d + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                sum0 = x0.fma(q, sum0);
                sum1 = x1.fma(q, sum1);
                sum2 = x2.fma(q, sum2);
                sum3 = x3.fma(q, sum3);
            }
            if (DOUBLES.length() == 2) {
                // The JIT cannot rearrange two lanes.
                out[i] = sum0.lane(0) + sum0.lane(1);
                out[i + 1] = sum1.lane(0) + sum1.lane(1);
                out[i + 2] = sum2.lane(0) + sum2.lane(1);
                out[i + 3] = sum3.lane(0) + sum3.lane(1);
            } else {
                DoubleVector low = sum0.blend(sum1, ODD_DOUBLES)
                        .add(sum1.blend(sum0, ODD_DOUBLES).rearrange(DOUBLE_SWAP_1));
                DoubleVector high = sum2.blend(sum3, ODD_DOUBLES)
                        .add(sum3.blend(sum2, ODD_DOUBLES).rearrange(DOUBLE_SWAP_1));
                DoubleVector all = low.blend(high, UPPER_DOUBLES)
                        .add(high.blend(low, UPPER_DOUBLES).rearrange(DOUBLE_SWAP_2));
                (DOUBLES.length() == 8 ? all.add(all.rearrange(DOUBLE_SWAP_4)) : all).intoArray(out, i);
            }
        }
    }

    @Override
    public void squaredDistances(double[] query, MemorySegment rows, int[] ids, int count, double[] out) {
        long rowBytes = (long) query.length * Float.BYTES;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            allowFaults(rows, a);
            DoubleVector sum0 = DoubleVector.zero(DOUBLES), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < query.length; j += DOUBLES.length()) {
                long at = (long) j * Float.BYTES;
                DoubleVector q = DoubleVector.fromArray(DOUBLES, query, j);
                var x0 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, a + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x1 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, b + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x2 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, c + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x3 = (DoubleVector) FloatVector.fromMemorySegment(NARROW, rows, d + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                x0 = x0.sub(q);
                x1 = x1.sub(q);
                x2 = x2.sub(q);
                x3 = x3.sub(q);
                sum0 = x0.fma(x0, sum0);
                sum1 = x1.fma(x1, sum1);
                sum2 = x2.fma(x2, sum2);
                sum3 = x3.fma(x3, sum3);
            }
            if (DOUBLES.length() == 2) {
                // The JIT cannot rearrange two lanes.
                out[i] = sum0.lane(0) + sum0.lane(1);
                out[i + 1] = sum1.lane(0) + sum1.lane(1);
                out[i + 2] = sum2.lane(0) + sum2.lane(1);
                out[i + 3] = sum3.lane(0) + sum3.lane(1);
            } else {
                DoubleVector low = sum0.blend(sum1, ODD_DOUBLES)
                        .add(sum1.blend(sum0, ODD_DOUBLES).rearrange(DOUBLE_SWAP_1));
                DoubleVector high = sum2.blend(sum3, ODD_DOUBLES)
                        .add(sum3.blend(sum2, ODD_DOUBLES).rearrange(DOUBLE_SWAP_1));
                DoubleVector all = low.blend(high, UPPER_DOUBLES)
                        .add(high.blend(low, UPPER_DOUBLES).rearrange(DOUBLE_SWAP_2));
                (DOUBLES.length() == 8 ? all.add(all.rearrange(DOUBLE_SWAP_4)) : all).intoArray(out, i);
            }
        }
    }

    /** Codes are loaded as ints and split by masking, so a byte keeps its place value; its weight undoes that. */
    @Override
    public void arrangeWeights(float[] weights, float[] arranged) {
        for (int block = 0; block < weights.length; block += 4 * LANES) {
            for (int lane = 0; lane < LANES; lane++) {
                int from = block + 4 * lane;
                arranged[block + lane] = weights[from];
                arranged[block + LANES + lane] = weights[from + 1] * 0x1p-8f;
                arranged[block + 2 * LANES + lane] = weights[from + 2] * 0x1p-16f;
                arranged[block + 3 * LANES + lane] = weights[from + 3];
            }
        }
    }

    @Override
    public void codeDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out) {
        long rowBytes = arranged.length;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            allowFaults(codes, a);
            FloatVector sum0 = FloatVector.zero(FLOATS), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < arranged.length; j += 4 * LANES) {
                IntVector x0 = IntVector.fromMemorySegment(INTS, codes, a + j, LITTLE_ENDIAN);
                IntVector x1 = IntVector.fromMemorySegment(INTS, codes, b + j, LITTLE_ENDIAN);
                IntVector x2 = IntVector.fromMemorySegment(INTS, codes, c + j, LITTLE_ENDIAN);
                IntVector x3 = IntVector.fromMemorySegment(INTS, codes, d + j, LITTLE_ENDIAN);
                FloatVector q = FloatVector.fromArray(FLOATS, arranged, j);
                sum0 = ((FloatVector) x0.and(0xFF).convert(I2F, 0)).fma(q, sum0);
                sum1 = ((FloatVector) x1.and(0xFF).convert(I2F, 0)).fma(q, sum1);
                sum2 = ((FloatVector) x2.and(0xFF).convert(I2F, 0)).fma(q, sum2);
                sum3 = ((FloatVector) x3.and(0xFF).convert(I2F, 0)).fma(q, sum3);
                q = FloatVector.fromArray(FLOATS, arranged, j + LANES);
                sum0 = ((FloatVector) x0.and(0xFF00).convert(I2F, 0)).fma(q, sum0);
                sum1 = ((FloatVector) x1.and(0xFF00).convert(I2F, 0)).fma(q, sum1);
                sum2 = ((FloatVector) x2.and(0xFF00).convert(I2F, 0)).fma(q, sum2);
                sum3 = ((FloatVector) x3.and(0xFF00).convert(I2F, 0)).fma(q, sum3);
                q = FloatVector.fromArray(FLOATS, arranged, j + 2 * LANES);
                sum0 = ((FloatVector) x0.and(0xFF0000).convert(I2F, 0)).fma(q, sum0);
                sum1 = ((FloatVector) x1.and(0xFF0000).convert(I2F, 0)).fma(q, sum1);
                sum2 = ((FloatVector) x2.and(0xFF0000).convert(I2F, 0)).fma(q, sum2);
                sum3 = ((FloatVector) x3.and(0xFF0000).convert(I2F, 0)).fma(q, sum3);
                q = FloatVector.fromArray(FLOATS, arranged, j + 3 * LANES);
                sum0 = ((FloatVector) x0.lanewise(LSHR, 24).convert(I2F, 0)).fma(q, sum0);
                sum1 = ((FloatVector) x1.lanewise(LSHR, 24).convert(I2F, 0)).fma(q, sum1);
                sum2 = ((FloatVector) x2.lanewise(LSHR, 24).convert(I2F, 0)).fma(q, sum2);
                sum3 = ((FloatVector) x3.lanewise(LSHR, 24).convert(I2F, 0)).fma(q, sum3);
            }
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
            all.intoArray(out, i);
        }
    }

    @Override
    public int listEdges(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out) {
        if (LANES < 8) {
            // 128-bit instruction sets cannot compress.
            return scalar.listEdges(edges, rowBytes, start, width, nodes, count, out);
        }
        int listed = 0;
        for (int i = 0; i < count; i++) {
            int node = nodes[i];
            long first = node * rowBytes + start;
            allowFaults(edges, first);
            for (int slot = 0; slot < width; slot += LANES) {
                IntVector targets =
                        IntVector.fromMemorySegment(INTS, edges, first + (long) slot * Integer.BYTES, LITTLE_ENDIAN);
                VectorMask<Integer> used =
                        targets.compare(VectorOperators.NE, node).and(LANE_NUMBERS.lt(width - slot));
                targets.compress(used).intoArray(out, listed);
                listed += used.trueCount();
            }
        }
        return listed;
    }

    /** Counts its way to each new key's final place, then opens all the gaps in one pass from the end. */
    @Override
    public int merge(long[] keys, int size, int capacity, long[] batch, int count, int[] places) {
        if (LANES < 8) {
            return scalar.merge(keys, size, capacity, batch, count, places);
        }
        int width = LONGS.length();
        int first = size;
        int rankSum = 0;
        int repeats = 0;
        for (int i = 0; i < count; i++) {
            long key = batch[i];
            int place = ScalarKernels.narrow(keys, size, key, width);
            place += LongVector.fromArray(LONGS, keys, place)
                    .compare(VectorOperators.GT, key)
                    .trueCount();
            repeats |= (int) ((((keys[place] | 1) ^ key) - 1) >>> 63);
            long higher = 0;
            for (int j = 0; j < SLACK; j += width) {
                higher |= LongVector.fromArray(LONGS, batch, j)
                                .compare(VectorOperators.GT, key)
                                .toLong()
                        << j;
            }
            int rank = Long.bitCount(higher & (1L << count) - 1);
            rankSum += rank;
            places[i] = place + rank;
            first = Math.min(first, place);
        }
        // Equal keys in the batch share a rank, which lowers the sum. Repeats are rare enough for the plain path.
        if (repeats != 0 || rankSum != count * (count - 1) / 2) {
            return scalar.merge(keys, size, capacity, batch, count, places);
        }
        // Each word of 64 places gets a bitmap of where new keys land; the old keys spread out around them.
        int before = count;
        for (int word = (size + count - 1) & -Long.SIZE; word + Long.SIZE > first; word -= Long.SIZE) {
            long gaps = 0;
            for (int i = 0; i < count; i++) {
                long inThisWord = (((places[i] ^ word) >>> 6) - 1L) >>> 63;
                gaps |= inThisWord << places[i];
            }
            for (int at = word + Long.SIZE - width; at >= word; at -= width) {
                long here = gaps >>> at & (1 << width) - 1;
                before -= Long.bitCount(here);
                LongVector.fromArray(LONGS, keys, at - before)
                        .expand(VectorMask.fromLong(LONGS, ~here))
                        .intoArray(keys, at);
            }
        }
        for (int i = 0; i < count; i++) {
            keys[places[i]] = batch[i];
        }
        places[0] = first;
        int kept = Math.min(size + count, capacity);
        for (int j = 0; j < SLACK; j += width) {
            LongVector.zero(LONGS).intoArray(keys, kept + j);
        }
        return kept;
    }
}
