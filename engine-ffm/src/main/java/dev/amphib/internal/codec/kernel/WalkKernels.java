package dev.amphib.internal.codec.kernel;

import dev.amphib.internal.util.math.Keys;
import java.lang.foreign.MemorySegment;

/** The bookkeeping of a walk: listing edges, and selecting among {@link Keys}. A bound is above {@link Keys#NONE}. */
public interface WalkKernels {
    /**
     * Lists {@code width} int slots, from byte {@code start} of each node's row, without those that hold the node itself.
     * May read up to {@link Kernels#SLACK} slots past them.
     *
     * @return how many were listed
     */
    int listSlots(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out);

    /**
     * Lists runs of numbers of up to 31 bits each. May read up to 64 bytes past a run.
     *
     * @return how many were listed
     */
    int unpack(MemorySegment packed, int bits, long[] firstBits, int[] lengths, int count, int[] out);

    /**
     * Moves the nodes with no earlier sightings to the front, and returns how many there are. It is a pass of its own because the loop
     * that counts sightings runs slower when the place of each store depends on the counts before it.
     */
    int keepUnseen(int[] sightings, int[] nodes, int count);

    /** Writes the scores' keys, and the padding, from a place in two arrays. */
    void appendKeys(float[] scores, int count, int[] keys, int[] copy, int at);

    /** Writes the padding that must follow keys. */
    void pad(int[] keys, int size);

    /** Deals the keys into a multiple of {@link Kernels#SLACK} groups, and finds the highest of each. */
    void groupMaxima(int[] keys, int size, int groups, int[] out);

    /** The highest key in the upper half, and the lowest but for {@link Keys#NONE} in the lower. */
    long extremes(int[] keys, int size);

    /** How many keys reach a bound. */
    int countFrom(int[] keys, int size, int bound);

    /** Lists the places, from one on, whose keys reach a bound, and returns how many there are. */
    int listFrom(int[] keys, int from, int size, int bound, int[] out);

    /** Moves the keys that reach a bound to the front, with their values, pads them, and returns how many there are. */
    int keepFrom(int[] keys, int[] values, int size, int bound);

    /** Appends the keys of the ceilings that reach a bound, with their items as values, pads them, and returns the new size. NaN is infinite. */
    int appendCeilings(float[] ceilings, int[] items, int count, int bound, int[] keys, int[] values, int size);

    /** For each key and for the padding, how many are higher. */
    void rank(int[] keys, int size, int[] out);

    /** The lowest key whose rank is below a count, which is at most the size. */
    int lowestRanked(int[] keys, int[] ranks, int size, int count);
}
