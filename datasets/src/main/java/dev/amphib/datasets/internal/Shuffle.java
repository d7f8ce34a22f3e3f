package dev.amphib.datasets.internal;

import java.util.SplittableRandom;

/** A seeded permutation that needs no memory: a Feistel network, applied again until its result is in range. */
public record Shuffle(int size, long seed) {
    public int at(int position) {
        int half = (Integer.SIZE - Integer.numberOfLeadingZeros(size) + 1) / 2;
        long mask = (1L << half) - 1;
        long value = position;
        do {
            for (int round = 0; round < 4; round++) {
                long low = value & mask;
                value = low << half
                        | ((value >>> half) ^ (new SplittableRandom(seed + 4 * low + round).nextLong() & mask));
            }
        } while (value >= size);
        return (int) value;
    }
}
