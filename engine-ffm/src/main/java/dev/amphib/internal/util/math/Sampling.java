package dev.amphib.internal.util.math;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded samples. */
public final class Sampling {
    private Sampling() {}

    /** One draw from each of {@code most} equal runs of the rows, or every row if there are no more. */
    public static int[] even(int rows, int most) {
        int count = Math.min(rows, most);
        SplittableRandom random = new SplittableRandom(rows);
        return IntStream.range(0, count)
                .map(i -> (int) random.nextLong((long) i * rows / count, (i + 1L) * rows / count))
                .toArray();
    }
}
