package dev.amphib.internal.store.calibration;

import java.util.Arrays;
import java.util.List;

/**
 * The {@link StopRule}s of an index.
 *
 * @param rules for each of {@link #DEPTHS} in turn, one for each of {@link #MISSES}. An index with no graph and no cells has none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Calibration(boolean fromSample, int queries, float[] rules) {
    /** The values of k for which rules are fitted. Part of the format. */
    public static final List<Integer> DEPTHS = List.of(1, 3, 10, 30, 100);

    public static final int DEEPEST = DEPTHS.getLast();

    /** One minus the recalls for which they are fitted. Part of the format. */
    public static final List<Double> MISSES =
            List.of(0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005);

    public static final int LENGTH = DEPTHS.size() * MISSES.size() * StopRule.LENGTH;
    public static final Calibration NONE = new Calibration(false, 0, new float[0]);

    /** A target's own rounding must not carry it past the rule that was fitted for it. */
    private static final double ROUNDING = 1e-6;

    /** Whether rules have been fitted for a recall. */
    public boolean covers(double recall) {
        return rules.length > 0 && isFitted(recall);
    }

    /** Whether a recall is low enough to have rules. */
    public static boolean isFitted(double recall) {
        return 1 - recall >= MISSES.getLast() * (1 - ROUNDING);
    }

    /** Where the rule for a depth and a miss starts, by their places. */
    public static int start(int depth, int miss) {
        return (depth * MISSES.size() + miss) * StopRule.LENGTH;
    }

    /** Blends the rules around a depth and a miss. */
    void interpolate(int depth, double miss, float[] into) {
        double row = placeAmong(DEPTHS, depth);
        double column = placeAmong(MISSES, miss);
        Arrays.fill(into, 0);
        for (int i = (int) row; i < row + 1; i++) {
            for (int j = (int) column; j < column + 1; j++) {
                float weight = (float) ((1 - Math.abs(i - row)) * (1 - Math.abs(j - column)));
                for (int value = 0; value < into.length; value++) {
                    into[value] += weight * rules[start(i, j) + value];
                }
            }
        }
    }

    /** The place of a value on a logarithmic scale, as a fraction. One beyond an end counts as that end. */
    private static double placeAmong(List<? extends Number> scale, double value) {
        double place = 0;
        for (int i = 1; i < scale.size() && place == i - 1; i++) {
            double low = scale.get(i - 1).doubleValue();
            double high = scale.get(i).doubleValue();
            place += (value - high) * (high - low) >= 0
                    ? 1
                    : Math.max(0, StrictMath.log(value / low) / StrictMath.log(high / low));
        }
        return Math.abs(place - Math.rint(place)) < ROUNDING ? Math.rint(place) : place;
    }
}
