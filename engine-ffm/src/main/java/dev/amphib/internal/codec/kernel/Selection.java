package dev.amphib.internal.codec.kernel;

import dev.amphib.internal.util.math.Keys;
import org.agrona.BitUtil;

/** Finds where the best of some keys end, without sorting them. */
public final class Selection {
    /** Up to this many keys, comparing each with every other is faster than bisection. */
    private static final int FEW = 80;

    /** Halving the range of scores suits most keys, but only halving that of the keys is sure to end soon. */
    private static final int SCORE_HALVINGS = 12;

    /** With this many groups for each key wanted, few of the best share a group. */
    private static final int GROUPS_PER_KEY = 2;

    private int[] maxima = new int[2 * Kernels.SLACK];

    private final int[] ranks = new int[FEW + Kernels.SLACK];

    /**
     * Strikes out the best keys that reach a bound, lists their places, and returns how many it took: about as many as are wanted,
     * and at most twice that. The list needs room for all.
     */
    public int take(int[] keys, int size, int wanted, int bound, int[] places) {
        int lowest = size <= wanted ? bound : Math.max(bound, roughBound(keys, size, wanted));
        int count = Math.min(2 * wanted, Kernels.WALKS.listFrom(keys, 0, size, lowest, places));
        for (int i = 0; i < count; i++) {
            keys[places[i]] = Keys.NONE;
        }
        return count;
    }

    private int roughBound(int[] keys, int size, int wanted) {
        int groups = BitUtil.align(GROUPS_PER_KEY * wanted, Kernels.SLACK);
        if (maxima.length < groups + Kernels.SLACK) {
            maxima = new int[2 * groups];
        }
        Kernels.WALKS.groupMaxima(keys, size, groups, maxima);
        Kernels.WALKS.pad(maxima, groups);
        return bound(maxima, groups, wanted);
    }

    /** A bound that a count of the keys reach, and others only if they tie. With too few keys, all reach it. */
    public int bound(int[] keys, int size, int count) {
        if (size <= FEW) {
            if (size < count) {
                return Keys.NONE + 1;
            }
            Kernels.WALKS.rank(keys, size, ranks);
            return Math.max(Keys.NONE + 1, Kernels.WALKS.lowestRanked(keys, ranks, size, count));
        }
        long extremes = Kernels.WALKS.extremes(keys, size);
        int low = Math.max(Keys.NONE + 1, (int) extremes);
        int high = (int) (extremes >> Integer.SIZE);
        for (int halving = 0; low < high; halving++) {
            int middle = Keys.of(Keys.score(low) / 2 + Keys.score(high) / 2);
            if (middle <= low || middle > high || halving >= SCORE_HALVINGS) {
                middle = (int) (((long) low + high + 1) >> 1);
            }
            int reaching = Kernels.WALKS.countFrom(keys, size, middle);
            if (reaching == count) {
                return middle;
            }
            low = reaching > count ? middle : low;
            high = reaching > count ? high : middle - 1;
        }
        return low;
    }
}
