package dev.amphib.internal.store.calibration;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The thresholds that met each recall at each k, on one route.
 *
 * @param rungs for each of {@link #DEPTHS} in turn, one for each of {@link #MISSES}
 */
public record StopCurve(Route route, List<Rung> rungs) {
    /** The values of k at which rules are fitted. Part of the format. */
    public static final List<Integer> DEPTHS = List.of(1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100);

    /** One minus the recalls for which they are fitted. Part of the format. */
    public static final List<Double> MISSES =
            List.of(0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005);

    /** A target's own rounding must not carry it past the rung that was fitted for it. */
    private static final double ROUNDING = 1e-6;

    /** The rule is first tested at this share of the expansions that a familiar query takes. */
    public static final double EARLIEST_SHARE = 0.5;

    /** Under a pool size, the least margin. It costs little where the codes are good enough for less. */
    private static final double LEAST_POOL_MARGIN = 1.5;

    /** A fitted rule, with the fields of {@link StopRule.Doubt}. */
    public record Rung(Evidence evidence, float threshold, float earliest, float margin, float work) {
        public static Rung unreached(float margin) {
            return new Rung(Evidence.DOUBT_ALONE, 0, Float.MAX_VALUE, margin, Float.POSITIVE_INFINITY);
        }
    }

    private enum Field {
        FAMILIAR,
        STRANGE,
        SURCHARGE,
        THRESHOLD,
        EARLIEST,
        MARGIN,
        WORK
    }

    /** The place of k among the depths, as a fraction. */
    static double depthPlace(int k) {
        int above = 1;
        while (above < DEPTHS.size() - 1 && DEPTHS.get(above) < k) {
            above++;
        }
        return between(above, DEPTHS.get(above - 1), DEPTHS.get(above), Math.min(k, DEPTHS.getLast()));
    }

    /** The place of a recall among the fitted ones; past the last if it is higher than all. */
    private static double missPlace(double recall) {
        int above = 1;
        while (above < MISSES.size() - 1 && MISSES.get(above) > 1 - recall) {
            above++;
        }
        return Math.max(0, between(above, MISSES.get(above - 1), MISSES.get(above), 1 - recall));
    }

    private static double between(int above, double low, double high, double value) {
        double place = above - 1 + StrictMath.log(value / low) / StrictMath.log(high / low);
        return Math.abs(place - Math.rint(place)) < ROUNDING ? Math.rint(place) : place;
    }

    /** The margin of the rung above the first that expands as much as a pool does. Past the last it keeps growing. */
    double marginFor(double depthPlace, double ef) {
        int last = MISSES.size() - 1;
        int miss = 0;
        while (miss < last && blend(Field.EARLIEST, depthPlace, miss) < EARLIEST_SHARE * ef) {
            miss++;
        }
        double excess = EARLIEST_SHARE * ef / Math.max(1, blend(Field.EARLIEST, depthPlace, miss));
        return Math.max(LEAST_POOL_MARGIN, blend(Field.MARGIN, depthPlace, Math.min(last, miss + 1)))
                * Math.sqrt(Math.max(1, excess));
    }

    /**
     * The rule for a recall at k, or null if the route was not seen to reach it. Past the last depth, a walk is that of the last,
     * enlarged.
     *
     * @param unaided the curve of a route without hubs, for where they are no help
     */
    StopRule.@Nullable Doubt rule(int k, double recall, StopCurve unaided) {
        double depthPlace = depthPlace(k);
        double missPlace = missPlace(recall);
        if (missPlace > MISSES.size() - 1 || !Double.isFinite(blend(Field.WORK, depthPlace, missPlace))) {
            return null;
        }
        double enlargement = Math.max(1, (double) k / DEPTHS.getLast());
        StopCurve deep = route.readsHubs() ? unaided : this;
        return new StopRule.Doubt(
                route,
                blend(Field.MARGIN, depthPlace, missPlace),
                blend(Field.WORK, depthPlace, missPlace) * enlargement,
                (int) (blend(Field.EARLIEST, depthPlace, missPlace) * enlargement),
                threshold(depthPlace, missPlace, enlargement),
                deep.threshold(depthPlace, missPlace, enlargement),
                deep.threshold(depthPlace(StopRule.LEAST_BEAM), missPlace, 1));
    }

    private StopRule.Threshold threshold(double depthPlace, double missPlace, double enlargement) {
        return new StopRule.Threshold(
                blend(Field.FAMILIAR, depthPlace, missPlace),
                blend(Field.STRANGE, depthPlace, missPlace),
                blend(Field.SURCHARGE, depthPlace, missPlace),
                blend(Field.THRESHOLD, depthPlace, missPlace) - Evidence.PATIENCE * StrictMath.log(enlargement));
    }

    private double blend(Field field, double depthPlace, double missPlace) {
        double sum = 0;
        for (int depth = (int) depthPlace; depth < depthPlace + 1; depth++) {
            for (int miss = (int) missPlace; miss < missPlace + 1; miss++) {
                Rung rung = rungs.get(depth * MISSES.size() + miss);
                sum += (1 - Math.abs(depth - depthPlace))
                        * (1 - Math.abs(miss - missPlace))
                        * switch (field) {
                            case FAMILIAR -> rung.evidence().familiar();
                            case STRANGE -> rung.evidence().strange();
                            case SURCHARGE -> rung.evidence().surcharge();
                            case THRESHOLD -> rung.threshold();
                            case EARLIEST -> rung.earliest();
                            case MARGIN -> rung.margin();
                            case WORK -> rung.work();
                        };
            }
        }
        return sum;
    }
}
