package dev.amphib.internal.codec.kernel;

import java.lang.foreign.MemorySegment;

/** Weighted sums of codes in a mapped segment. */
public interface CodeKernels {

    /** Rounds the raw weights to integers whose sums cannot overflow, in the form that {@link #bitFieldDots} takes. */
    void arrangeBitFieldWeights(BitFieldWeights weights);

    /** Sums of the rounded weights times each field less half its radix. */
    void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out);

    /**
     * Appends the estimates of a cell's nodes.
     *
     * @param from the offset of its first block
     * @param centre the score of its centre
     */
    void estimateSketches(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            float centre,
            int firstNode,
            SketchEstimates out);

    /** Puts tables that have been filled in any other form that this kernel reads. */
    default void arrangeSketchTables(SketchTables tables) {}

    /** Replaces each sum by (sum + offset) * unit * its own scale. */
    void scale(float[] sums, int count, float offset, float unit, float[] scales);
}
