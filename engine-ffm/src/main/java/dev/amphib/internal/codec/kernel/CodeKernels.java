package dev.amphib.internal.codec.kernel;

import java.lang.foreign.MemorySegment;

/** Weighted sums of codes in a mapped segment. */
public interface CodeKernels {
    /** Puts one weight for each byte of a code into the form that {@link #byteDots} takes. */
    void arrangeByteWeights(float[] weights, float[] arranged);

    /** Weighted sums of rows of unsigned bytes. */
    void byteDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out);

    /** Rounds the raw weights to integers whose sums cannot overflow, in the form that {@link #bitFieldDots} takes. */
    void arrangeBitFieldWeights(BitFieldWeights weights);

    /** Sums of the rounded weights times each field less half its radix. */
    void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out);

    /** The keys of the scores of the rows in a run of the listed blocks, in no particular unit, each at its place among all. */
    void blockKeys(BlockWeights weights, MemorySegment codes, int[] blocks, int from, int to, int[] keys);

    /** Replaces each sum by (sum + offset) * unit * its own scale. */
    void scale(float[] sums, int count, float offset, float unit, float[] scales);

    /**
     * Weighs the columns of a block of rows, and lists those whose sums are not below a bound. The block holds one column after
     * another, each a multiple of four times {@link Kernels#SLACK} long.
     *
     * @param first the number of the block's first row
     * @return the new end of the list
     */
    int listWeighty(float[] block, float[] weights, int rows, float bound, int first, int[] list, int end);
}
