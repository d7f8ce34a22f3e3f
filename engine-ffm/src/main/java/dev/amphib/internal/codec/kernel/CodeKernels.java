package dev.amphib.internal.codec.kernel;

import java.lang.foreign.MemorySegment;

/** Weighted sums of codes in a mapped segment. */
public interface CodeKernels {

    /** Rounds the raw weights to integers whose sums cannot overflow, in the form that {@link #bitFieldDots} takes. */
    void arrangeBitFieldWeights(BitFieldWeights weights);

    /** Sums of the rounded weights times each field less half its radix. */
    void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out);

    /**
     * Estimates the rows of some blocks of sketches, lists those that reach a bound, and returns how many they are.
     *
     * @param from the offset of the first block
     * @param sums room for whole blocks, as the estimates need too
     */
    int siftSketches(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            int[] sums,
            float least,
            float[] estimates,
            int[] rows);

    /** Replaces each sum by (sum + offset) * unit * its own scale. */
    void scale(float[] sums, int count, float offset, float unit, float[] scales);
}
