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
    public void arrangeSketchTables(SketchTables tables) {
        if (SimdSketches.IS_WIDE) {
            SimdSketches.widen(tables.entries, tables.wideEntries);
        }
    }

    @Override
    public void estimateSketches(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            float centre,
            int firstNode,
            SketchEstimates out) {
        // The sums lie where the nodes will.
        if (SimdSketches.IS_WIDE) {
            SimdSketches.sumWide(tables, blocks, from, count, out.nodes, out.size);
        } else {
            SimdSketches.sum(tables, blocks, from, count, out.nodes, out.size);
        }
        SimdSketches.estimate(tables, blocks, from, count, centre, firstNode, out);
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
