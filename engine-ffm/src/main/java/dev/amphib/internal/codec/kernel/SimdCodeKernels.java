package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_1;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_2;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_4;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOAT_SWAP_8;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static dev.amphib.internal.codec.kernel.SimdShape.ODD_FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.UPPER_FLOATS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** See {@link SimdShape} for why these kernels repeat themselves. */
final class SimdCodeKernels implements CodeKernels {
    /** Codes are loaded as ints and split by masking, so a byte keeps its place value; its weight undoes that. */
    @Override
    public void arrangeByteWeights(float[] weights, float[] arranged) {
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
    public void byteDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out) {
        long rowBytes = arranged.length;
        for (int i = 0; i < count; i += 4) {
            long a = ids[i] * rowBytes;
            long b = ids[Math.min(i + 1, count - 1)] * rowBytes;
            long c = ids[Math.min(i + 2, count - 1)] * rowBytes;
            long d = ids[Math.min(i + 3, count - 1)] * rowBytes;
            codes.get(FAULT_GUARD, a);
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
    public void arrangeBitFieldWeights(BitFieldWeights weights) {
        SimdBitFields.arrange(weights);
    }

    @Override
    public void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out) {
        SimdBitFields.sums(weights, codes, ids, count, out);
    }

    @Override
    public void blockKeys(BlockWeights weights, MemorySegment codes, int[] blocks, int from, int to, int[] keys) {
        SimdBlocks.keys(weights, codes, blocks, from, to, keys);
    }

    @Override
    public void scale(float[] sums, int count, float offset, float unit, float[] scales) {
        for (int i = 0; i < count; i += LANES) {
            FloatVector.fromArray(FLOATS, sums, i)
                    .add(offset)
                    .mul(unit)
                    .mul(FloatVector.fromArray(FLOATS, scales, i))
                    .intoArray(sums, i);
        }
    }

    @Override
    public int listWeighty(float[] block, float[] weights, int rows, float bound, int first, int[] list, int end) {
        int stride = block.length / weights.length;
        int size = end;
        for (int i = 0; i < rows; i += 4 * LANES) {
            FloatVector sum0 = FloatVector.zero(FLOATS), sum1 = sum0, sum2 = sum0, sum3 = sum0;
            for (int column = 0, at = i; column < weights.length; column++, at += stride) {
                FloatVector weight = FloatVector.broadcast(FLOATS, weights[column]);
                sum0 = FloatVector.fromArray(FLOATS, block, at).fma(weight, sum0);
                sum1 = FloatVector.fromArray(FLOATS, block, at + LANES).fma(weight, sum1);
                sum2 = FloatVector.fromArray(FLOATS, block, at + 2 * LANES).fma(weight, sum2);
                sum3 = FloatVector.fromArray(FLOATS, block, at + 3 * LANES).fma(weight, sum3);
            }
            long below = sum0.lt(bound).toLong()
                    | (sum1.lt(bound).toLong() << LANES)
                    | (sum2.lt(bound).toLong() << (2 * LANES))
                    | (sum3.lt(bound).toLong() << (3 * LANES));
            for (long bits = ~below & (-1L >>> (Long.SIZE - Math.min(4 * LANES, rows - i)));
                    bits != 0;
                    bits &= bits - 1) {
                list[size++] = first + i + Long.numberOfTrailingZeros(bits);
            }
        }
        return size;
    }
}
