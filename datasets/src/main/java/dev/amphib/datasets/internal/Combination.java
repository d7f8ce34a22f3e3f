package dev.amphib.datasets.internal;

import java.util.Arrays;

/** A weighted sum of long rows, in loops that the JIT vectorises. It owes nothing to the engine that it checks. */
public final class Combination {
    private Combination() {}

    public static void of(double[] weights, double[][] rows, double[] sum) {
        Arrays.fill(sum, 0);
        int j = 0;
        for (; j + 3 < weights.length; j += 4) {
            addFour(
                    weights[j],
                    rows[j],
                    weights[j + 1],
                    rows[j + 1],
                    weights[j + 2],
                    rows[j + 2],
                    weights[j + 3],
                    rows[j + 3],
                    sum);
        }
        for (; j < weights.length; j++) {
            for (int i = 0; i < sum.length; i++) {
                sum[i] += weights[j] * rows[j][i];
            }
        }
    }

    private static void addFour(
            double w0,
            double[] r0,
            double w1,
            double[] r1,
            double w2,
            double[] r2,
            double w3,
            double[] r3,
            double[] sum) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += (w0 * r0[i] + w1 * r1[i]) + (w2 * r2[i] + w3 * r3[i]);
        }
    }
}
