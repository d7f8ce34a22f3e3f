package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Fits the ranges, the weights and the intercept of a {@link StopRule} to the share of the answers that was missing at each hop, by Newton's method. */
final class LogisticRegression {
    /** The last is the intercept. */
    private static final int UNKNOWNS = StopRule.TERMS + 1;

    private static final int ROUNDS = 8;
    private static final int MOST_HOPS = 12_000;

    /** The share of the hops that lies beyond each end of an input's range. */
    private static final double OUTLYING = 0.001;

    /** Keeps the weights finite where an input never varies, or parts the hops perfectly. */
    private static final double RIDGE = 0.05;

    /** The products are held back harder, as they mislead on queries unlike the stand-ins. */
    private static final double PRODUCT_RIDGE = 10;

    private LogisticRegression() {}

    static float[] fit(List<Trace.Hop> all, int k) {
        List<Trace.Hop> hops = Arrays.stream(Sampling.even(all.size(), MOST_HOPS))
                .mapToObj(all::get)
                .toList();
        float[] rule = new float[StopRule.LENGTH];
        for (StopRule.Input input : StopRule.Input.values()) {
            double[] seen = hops.stream()
                    .mapToDouble(hop -> hop.inputs()[input.place])
                    .sorted()
                    .toArray();
            int beyond = (int) (OUTLYING * seen.length);
            StopRule.setRange(
                    rule,
                    input,
                    seen.length == 0 ? 0 : (float) seen[beyond],
                    seen.length == 0 ? 0 : (float) seen[seen.length - 1 - beyond]);
        }
        List<double[]> rows = hops.stream().map(hop -> termsOf(rule, hop)).toList();
        double[] weights = new double[UNKNOWNS];
        for (int round = 0; round < ROUNDS; round++) {
            // Each row ends in its part of the gradient.
            double[][] system = new double[UNKNOWNS][UNKNOWNS + 1];
            for (int j = 0; j < UNKNOWNS; j++) {
                double ridge = j < StopRule.INPUTS || j == StopRule.TERMS ? RIDGE : PRODUCT_RIDGE;
                system[j][j] = ridge;
                system[j][UNKNOWNS] = -ridge * weights[j];
            }
            for (int hop = 0; hop < hops.size(); hop++) {
                double[] terms = rows.get(hop);
                double chance = 1 / (1 + StrictMath.exp(-Points.dot(weights, terms)));
                for (int i = 0; i < UNKNOWNS; i++) {
                    double weight = chance * (1 - chance) * terms[i];
                    for (int j = 0; j <= i; j++) {
                        system[i][j] += weight * terms[j];
                    }
                    system[i][UNKNOWNS] += ((double) hops.get(hop).missing() / k - chance) * terms[i];
                }
            }
            Points.addScaled(weights, solve(system), 1);
        }
        for (int term = 0; term < StopRule.TERMS; term++) {
            rule[StopRule.WEIGHTS + term] = (float) weights[term];
        }
        rule[StopRule.Field.INTERCEPT.place] = (float) weights[StopRule.TERMS];
        return rule;
    }

    private static double[] termsOf(float[] rule, Trace.Hop hop) {
        float[] terms = new float[StopRule.TERMS];
        StopRule.expand(rule, hop.inputs(), terms);
        return IntStream.range(0, UNKNOWNS)
                .mapToDouble(term -> term < terms.length ? terms[term] : 1)
                .toArray();
    }

    /** Gauss-Jordan elimination, given the lower half of a matrix. That is positive definite, and so needs no pivoting. */
    private static double[] solve(double[][] system) {
        for (int i = 0; i < UNKNOWNS; i++) {
            for (int j = 0; j < i; j++) {
                system[j][i] = system[i][j];
            }
        }
        for (int i = 0; i < UNKNOWNS; i++) {
            Points.scale(system[i], 1 / system[i][i]);
            for (int other = 0; other < UNKNOWNS; other++) {
                Points.addScaled(system[other], system[i], other == i ? 0 : -system[other][i]);
            }
        }
        return Arrays.stream(system).mapToDouble(row -> row[UNKNOWNS]).toArray();
    }
}
