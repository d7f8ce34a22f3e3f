package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;
import java.util.List;

/** Fits the weights and the intercept of a {@link StopRule} to the share of the answers that was missing at each hop, by Newton's method. */
final class LogisticRegression {
    private static final int TERMS = StopRule.INPUTS + 1;
    private static final int ROUNDS = 10;
    private static final int MOST_HOPS = 20_000;

    /** Keeps the weights finite where an input never varies, or parts the hops perfectly. */
    private static final double RIDGE = 0.1;

    private LogisticRegression() {}

    /** Returns the weights, and then the intercept. */
    static double[] fit(List<Trace.Hop> all, int k) {
        List<Trace.Hop> hops = Arrays.stream(Sampling.even(all.size(), MOST_HOPS))
                .mapToObj(all::get)
                .toList();
        double[] means = new double[TERMS];
        Arrays.setAll(
                means,
                j -> j == StopRule.INPUTS
                        ? 0
                        : hops.stream()
                                .mapToDouble(hop -> hop.inputs()[j])
                                .average()
                                .orElse(0));
        double[] weights = new double[TERMS];
        double[] terms = new double[TERMS];
        for (int round = 0; round < ROUNDS; round++) {
            // Each row ends in its part of the gradient.
            double[][] system = new double[TERMS][TERMS + 1];
            for (int j = 0; j < TERMS; j++) {
                system[j][j] = RIDGE;
                system[j][TERMS] = -RIDGE * weights[j];
            }
            for (Trace.Hop hop : hops) {
                Arrays.setAll(terms, j -> j == StopRule.INPUTS ? 1 : hop.inputs()[j] - means[j]);
                double odds = 1 / (1 + StrictMath.exp(-Points.dot(weights, terms)));
                for (int i = 0; i < TERMS; i++) {
                    for (int j = 0; j < TERMS; j++) {
                        system[i][j] += odds * (1 - odds) * terms[i] * terms[j];
                    }
                    system[i][TERMS] += ((double) hop.missing() / k - odds) * terms[i];
                }
            }
            Points.addScaled(weights, solve(system), 1);
        }
        weights[StopRule.INPUTS] -= Points.dot(weights, means);
        return weights;
    }

    /** Gauss-Jordan elimination. The matrix is positive definite, and so needs no pivoting. */
    private static double[] solve(double[][] system) {
        for (int i = 0; i < TERMS; i++) {
            Points.scale(system[i], 1 / system[i][i]);
            for (int other = 0; other < TERMS; other++) {
                Points.addScaled(system[other], system[i], other == i ? 0 : -system[other][i]);
            }
        }
        return Arrays.stream(system).mapToDouble(row -> row[TERMS]).toArray();
    }
}
