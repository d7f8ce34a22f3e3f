package dev.amphib.internal.search;

import dev.amphib.internal.kernel.Kernels;

/** The keys of the candidates that reach a bound, whether they qualify or not. Ranking these few spares passes over all. */
final class Foremost {
    private final Selection selection = new Selection();
    private int[] keys = {};
    private int size;

    void gather(Candidates candidates, int bound) {
        size = candidates.list(0, bound);
        if (keys.length < size + Kernels.SLACK) {
            keys = new int[2 * size + Kernels.SLACK];
        }
        for (int i = 0; i < size; i++) {
            keys[i] = candidates.key(candidates.listed(i));
        }
        Kernels.WALKS.pad(keys, size);
    }

    int size() {
        return size;
    }

    int countFrom(int bound) {
        return Kernels.WALKS.countFrom(keys, size, bound);
    }

    /** A bound that the best few reach. */
    int bound(int count) {
        return selection.bound(keys, size, count);
    }
}
