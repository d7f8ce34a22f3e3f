package dev.amphib.internal.codec;

import java.util.PriorityQueue;

/** Shares a code's fields among its coordinates, by what rounding a normal variable to evenly spaced levels costs. */
final class BitAllocation {
    /** For 0 to 8 bits, the best step and the mean squared error that it leaves, at a variance of 1. */
    private static final double[] STEPS = {0, 1.596, 0.9957, 0.586, 0.3352, 0.1881, 0.1041, 0.0569, 0.0308};

    private static final double[] DISTORTIONS = {1, 0.3634, 0.1188, 0.0374, 0.0115, 3.5e-3, 1.04e-3, 3.04e-4, 8.8e-5};
    private static final int TABLED = STEPS.length - 1;

    private BitAllocation() {}

    static double step(int bits) {
        return Math.scalb(STEPS[Math.min(bits, TABLED)], -Math.max(0, bits - TABLED));
    }

    static double distortion(int bits) {
        return Math.scalb(DISTORTIONS[Math.min(bits, TABLED)], -2 * Math.max(0, bits - TABLED));
    }

    /** Gives each field in turn to the coordinate where it removes the most error. */
    static int[] of(double[] importances, int fieldBits, int capacity) {
        int[] fields = new int[importances.length];
        double[] gains = new double[importances.length];
        PriorityQueue<Integer> queue =
                new PriorityQueue<>((a, b) -> gains[a] != gains[b] ? Double.compare(gains[b], gains[a]) : a - b);
        for (int j = 0; j < fields.length; j++) {
            gains[j] = importances[j] * (1 - distortion(fieldBits));
            if (gains[j] > 0) {
                queue.add(j);
            }
        }
        for (int left = capacity; left > 0 && !queue.isEmpty(); left--) {
            int j = queue.remove();
            int bits = ++fields[j] * fieldBits;
            if (bits < Codebook.MAX_BITS) {
                gains[j] = importances[j] * (distortion(bits) - distortion(bits + fieldBits));
                queue.add(j);
            }
        }
        return fields;
    }
}
