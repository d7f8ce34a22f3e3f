package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;

/** Hands each kind of code to its own kernels. */
final class SimdCodeKernels implements CodeKernels {

    @Override
    public void arrangeBitFieldWeights(BitFieldWeights weights) {
        SimdBitFields.arrange(weights);
    }

    @Override
    public void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out) {
        SimdBitFields.sums(weights, codes, ids, count, out);
    }

    @Override
    public int siftSketches(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            int[] sums,
            float least,
            float[] estimates,
            int[] rows) {
        SimdSketches.sum(tables, blocks, from, count, sums);
        return SimdSketches.sift(tables, blocks, from, count, sums, least, estimates, rows);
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
}
