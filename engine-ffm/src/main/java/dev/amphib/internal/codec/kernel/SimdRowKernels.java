package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.DOUBLES;
import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_1;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_2;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_4;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_8;
import static dev.amphib.internal.codec.kernel.SimdShape.HALF_FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.HALF_SHORTS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static dev.amphib.internal.codec.kernel.SimdShape.ODD_FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.UPPER_FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.swap;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.F2D;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.MAX;
import static jdk.incubator.vector.VectorOperators.S2I;

import dev.amphib.internal.util.math.Half;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/** See {@link SimdShape} for why these kernels repeat themselves. */
final class SimdRowKernels implements RowKernels {
    private static final VectorMask<Double> ODD_DOUBLES = VectorMask.fromLong(DOUBLES, 0xAA);
    private static final VectorMask<Double> UPPER_DOUBLES = VectorMask.fromLong(DOUBLES, 0xCC);
    private static final VectorShuffle<Double> DOUBLE_SWAP_1 = swap(DOUBLES, 1);
    private static final VectorShuffle<Double> DOUBLE_SWAP_2 = swap(DOUBLES, 2);
    private static final VectorShuffle<Double> DOUBLE_SWAP_4 = swap(DOUBLES, 4);
    private static final VectorShuffle<Float> SWAP_HALVES = swap(FLOATS, LANES / 2);

    /** A row is padded to sixteen values, which as pairs fill no more than 256 bits. */
    private static final VectorShape PAIR_SHAPE = VectorShape.forBitSize(Math.min(256, SimdShape.bits()));

    private static final VectorSpecies<Integer> PAIRS = PAIR_SHAPE.withLanes(int.class);
    private static final VectorSpecies<Short> PAIR_SHORTS = PAIR_SHAPE.withLanes(short.class);
    private static final VectorSpecies<Float> PAIR_FLOATS = PAIR_SHAPE.withLanes(float.class);
    private static final VectorMask<Float> ODD_PAIRS = VectorMask.fromLong(PAIR_FLOATS, 0xAA);
    private static final VectorMask<Float> UPPER_PAIRS = VectorMask.fromLong(PAIR_FLOATS, 0xCC);
    private static final VectorShuffle<Float> PAIR_SWAP_1 = swap(PAIR_FLOATS, 1);
    private static final VectorShuffle<Float> PAIR_SWAP_2 = swap(PAIR_FLOATS, 2);
    private static final VectorShuffle<Float> PAIR_SWAP_4 = swap(PAIR_FLOATS, 4);
    private static final int MAGNITUDES = 0x7FFF_7FFF;

    @Override
    public void exact(double[] query, boolean distances, MemorySegment rows, int[] ids, int count, double[] out) {
        long rowBytes = (long) query.length * Float.BYTES;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            rows.get(FAULT_GUARD, a);
            DoubleVector sum0 = DoubleVector.zero(DOUBLES), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < query.length; j += DOUBLES.length()) {
                long at = (long) j * Float.BYTES;
                DoubleVector q = DoubleVector.fromArray(DOUBLES, query, j);
                var x0 = (DoubleVector) FloatVector.fromMemorySegment(HALF_FLOATS, rows, a + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x1 = (DoubleVector) FloatVector.fromMemorySegment(HALF_FLOATS, rows, b + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x2 = (DoubleVector) FloatVector.fromMemorySegment(HALF_FLOATS, rows, c + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                var x3 = (DoubleVector) FloatVector.fromMemorySegment(HALF_FLOATS, rows, d + at, LITTLE_ENDIAN)
                        .convertShape(F2D, DOUBLES, 0);
                if (distances) {
                    sum0 = x0.sub(q).fma(x0.sub(q), sum0);
                    sum1 = x1.sub(q).fma(x1.sub(q), sum1);
                    sum2 = x2.sub(q).fma(x2.sub(q), sum2);
                    sum3 = x3.sub(q).fma(x3.sub(q), sum3);
                } else {
                    sum0 = x0.fma(q, sum0);
                    sum1 = x1.fma(q, sum1);
                    sum2 = x2.fma(q, sum2);
                    sum3 = x3.fma(q, sum3);
                }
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
    public void exact(
            double[] query, boolean distances, Half half, MemorySegment rows, int[] ids, int count, double[] out) {
        long rowBytes = (long) query.length * Short.BYTES;
        int shift = half.shift();
        int mask = half.mask();
        // Moving the bits leaves each value too small by a power of two, so the query shrinks to match.
        double shrink = 1 / half.factor();
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            rows.get(FAULT_GUARD, a);
            DoubleVector sum0 = DoubleVector.zero(DOUBLES), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < query.length; j += LANES) {
                long at = (long) j * Short.BYTES;
                FloatVector x0 = ((IntVector) ShortVector.fromMemorySegment(HALF_SHORTS, rows, a + at, LITTLE_ENDIAN)
                                .convertShape(S2I, INTS, 0))
                        .lanewise(LSHL, shift)
                        .and(mask)
                        .reinterpretAsFloats();
                FloatVector x1 = ((IntVector) ShortVector.fromMemorySegment(HALF_SHORTS, rows, b + at, LITTLE_ENDIAN)
                                .convertShape(S2I, INTS, 0))
                        .lanewise(LSHL, shift)
                        .and(mask)
                        .reinterpretAsFloats();
                FloatVector x2 = ((IntVector) ShortVector.fromMemorySegment(HALF_SHORTS, rows, c + at, LITTLE_ENDIAN)
                                .convertShape(S2I, INTS, 0))
                        .lanewise(LSHL, shift)
                        .and(mask)
                        .reinterpretAsFloats();
                FloatVector x3 = ((IntVector) ShortVector.fromMemorySegment(HALF_SHORTS, rows, d + at, LITTLE_ENDIAN)
                                .convertShape(S2I, INTS, 0))
                        .lanewise(LSHL, shift)
                        .and(mask)
                        .reinterpretAsFloats();
                var low0 = (DoubleVector) x0.convertShape(F2D, DOUBLES, 0);
                var low1 = (DoubleVector) x1.convertShape(F2D, DOUBLES, 0);
                var low2 = (DoubleVector) x2.convertShape(F2D, DOUBLES, 0);
                var low3 = (DoubleVector) x3.convertShape(F2D, DOUBLES, 0);
                var high0 = (DoubleVector) x0.rearrange(SWAP_HALVES).convertShape(F2D, DOUBLES, 0);
                var high1 = (DoubleVector) x1.rearrange(SWAP_HALVES).convertShape(F2D, DOUBLES, 0);
                var high2 = (DoubleVector) x2.rearrange(SWAP_HALVES).convertShape(F2D, DOUBLES, 0);
                var high3 = (DoubleVector) x3.rearrange(SWAP_HALVES).convertShape(F2D, DOUBLES, 0);
                DoubleVector p = DoubleVector.fromArray(DOUBLES, query, j).mul(shrink);
                DoubleVector q =
                        DoubleVector.fromArray(DOUBLES, query, j + LANES / 2).mul(shrink);
                if (distances) {
                    sum0 = high0.sub(q).fma(high0.sub(q), low0.sub(p).fma(low0.sub(p), sum0));
                    sum1 = high1.sub(q).fma(high1.sub(q), low1.sub(p).fma(low1.sub(p), sum1));
                    sum2 = high2.sub(q).fma(high2.sub(q), low2.sub(p).fma(low2.sub(p), sum2));
                    sum3 = high3.sub(q).fma(high3.sub(q), low3.sub(p).fma(low3.sub(p), sum3));
                } else {
                    sum0 = high0.fma(q, low0.fma(p, sum0));
                    sum1 = high1.fma(q, low1.fma(p, sum1));
                    sum2 = high2.fma(q, low2.fma(p, sum2));
                    sum3 = high3.fma(q, low3.fma(p, sum3));
                }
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
        double restore = half.factor() * half.factor();
        for (int i = 0; i < count; i++) {
            out[i] *= restore;
        }
    }

    @Override
    public float estimate(float[] query, Half half, MemorySegment rows, int[] ids, int count, float[] out) {
        long rowBytes = (long) query.length * Short.BYTES;
        int pairs = query.length / 2;
        // A vector of counts is a little faster, but far slower in a JVM that has also built an index.
        int shift = Short.SIZE - half.shift();
        int mask = half.mask();
        // Raising the exponent, and not the query, keeps out subnormal numbers, which some CPUs multiply slowly.
        int bias = Float.floatToRawIntBits((float) half.factor()) - Float.floatToRawIntBits(1);
        ShortVector largest = ShortVector.zero(PAIR_SHORTS);
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            rows.get(FAULT_GUARD, a);
            FloatVector sum0 = FloatVector.zero(PAIR_FLOATS), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < pairs; j += PAIRS.length()) {
                long at = (long) j * Integer.BYTES;
                FloatVector even = FloatVector.fromArray(PAIR_FLOATS, query, j);
                FloatVector odd = FloatVector.fromArray(PAIR_FLOATS, query, pairs + j);
                IntVector x0 = IntVector.fromMemorySegment(PAIRS, rows, a + at, LITTLE_ENDIAN);
                IntVector x1 = IntVector.fromMemorySegment(PAIRS, rows, b + at, LITTLE_ENDIAN);
                IntVector x2 = IntVector.fromMemorySegment(PAIRS, rows, c + at, LITTLE_ENDIAN);
                IntVector x3 = IntVector.fromMemorySegment(PAIRS, rows, d + at, LITTLE_ENDIAN);
                sum0 = x0.lanewise(LSHL, Short.SIZE)
                        .lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(even, sum0);
                sum1 = x1.lanewise(LSHL, Short.SIZE)
                        .lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(even, sum1);
                sum2 = x2.lanewise(LSHL, Short.SIZE)
                        .lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(even, sum2);
                sum3 = x3.lanewise(LSHL, Short.SIZE)
                        .lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(even, sum3);
                sum0 = x0.lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(odd, sum0);
                sum1 = x1.lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(odd, sum1);
                sum2 = x2.lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(odd, sum2);
                sum3 = x3.lanewise(ASHR, shift)
                        .and(mask)
                        .add(bias)
                        .reinterpretAsFloats()
                        .fma(odd, sum3);
                largest = x0.and(MAGNITUDES)
                        .reinterpretAsShorts()
                        .max(x1.and(MAGNITUDES).reinterpretAsShorts())
                        .max(x2.and(MAGNITUDES).reinterpretAsShorts())
                        .max(x3.and(MAGNITUDES).reinterpretAsShorts())
                        .max(largest);
            }
            FloatVector low =
                    sum0.blend(sum1, ODD_PAIRS).add(sum1.blend(sum0, ODD_PAIRS).rearrange(PAIR_SWAP_1));
            FloatVector high =
                    sum2.blend(sum3, ODD_PAIRS).add(sum3.blend(sum2, ODD_PAIRS).rearrange(PAIR_SWAP_1));
            FloatVector all = low.blend(high, UPPER_PAIRS)
                    .add(high.blend(low, UPPER_PAIRS).rearrange(PAIR_SWAP_2));
            (PAIRS.length() == 8 ? all.add(all.rearrange(PAIR_SWAP_4)) : all).intoArray(out, i);
        }
        return half.decode(largest.reduceLanes(MAX));
    }

    @Override
    public void single(float[] query, boolean distances, MemorySegment rows, int[] ids, int count, float[] out) {
        long rowBytes = (long) query.length * Float.BYTES;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            rows.get(FAULT_GUARD, a);
            FloatVector sum0 = FloatVector.zero(FLOATS), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int j = 0; j < query.length; j += LANES) {
                long at = (long) j * Float.BYTES;
                FloatVector q = FloatVector.fromArray(FLOATS, query, j);
                FloatVector x0 = FloatVector.fromMemorySegment(FLOATS, rows, a + at, LITTLE_ENDIAN);
                FloatVector x1 = FloatVector.fromMemorySegment(FLOATS, rows, b + at, LITTLE_ENDIAN);
                FloatVector x2 = FloatVector.fromMemorySegment(FLOATS, rows, c + at, LITTLE_ENDIAN);
                FloatVector x3 = FloatVector.fromMemorySegment(FLOATS, rows, d + at, LITTLE_ENDIAN);
                if (distances) {
                    sum0 = x0.sub(q).fma(x0.sub(q), sum0);
                    sum1 = x1.sub(q).fma(x1.sub(q), sum1);
                    sum2 = x2.sub(q).fma(x2.sub(q), sum2);
                    sum3 = x3.sub(q).fma(x3.sub(q), sum3);
                } else {
                    sum0 = x0.fma(q, sum0);
                    sum1 = x1.fma(q, sum1);
                    sum2 = x2.fma(q, sum2);
                    sum3 = x3.fma(q, sum3);
                }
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
            all.mul(distances ? -0.5f : 1).intoArray(out, i);
        }
    }

    @Override
    public void widen(@Nullable Half half, MemorySegment rows, int row, double scale, double[] out) {
        long first = (long) row * out.length;
        if (half == null) {
            rows.get(FAULT_GUARD, first * Float.BYTES);
            for (int j = 0; j < out.length; j += LANES / 2) {
                FloatVector x =
                        FloatVector.fromMemorySegment(HALF_FLOATS, rows, (first + j) * Float.BYTES, LITTLE_ENDIAN);
                ((DoubleVector) x.convertShape(F2D, DOUBLES, 0)).mul(scale).intoArray(out, j);
            }
            return;
        }
        rows.get(FAULT_GUARD, first * Short.BYTES);
        double factor = scale * half.factor();
        for (int j = 0; j < out.length; j += LANES) {
            FloatVector x = ((IntVector)
                            ShortVector.fromMemorySegment(HALF_SHORTS, rows, (first + j) * Short.BYTES, LITTLE_ENDIAN)
                                    .convertShape(S2I, INTS, 0))
                    .lanewise(LSHL, half.shift())
                    .and(half.mask())
                    .reinterpretAsFloats();
            ((DoubleVector) x.convertShape(F2D, DOUBLES, 0)).mul(factor).intoArray(out, j);
            ((DoubleVector) x.rearrange(SWAP_HALVES).convertShape(F2D, DOUBLES, 0))
                    .mul(factor)
                    .intoArray(out, j + LANES / 2);
        }
    }
}
