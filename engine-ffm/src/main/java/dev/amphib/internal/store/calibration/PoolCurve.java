package dev.amphib.internal.store.calibration;

import java.util.List;

/** In format 1, what one route achieved on the calibration queries, at rising pool sizes. */
public record PoolCurve(Route route, List<Rung> rungs) {
    /** The values of k at which recall is measured. Part of the format. */
    public static final List<Integer> DEPTHS = List.of(1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 400);

    public static final int UNREACHED = Integer.MAX_VALUE;

    /** Misses that fall 30 times from one rung to the next fell in a step, which may lie anywhere between them. */
    private static final double SUDDEN_FALL = StrictMath.log(30);

    /**
     * One measurement.
     *
     * @param scored the mean count of nodes scored
     * @param recalls the recall at each depth, less a margin for sampling error
     */
    public record Rung(int ef, float scored, List<Float> recalls) {}

    /** The smallest pool that reaches a recall at k, or {@link #UNREACHED}. */
    public int efFor(int k, double recall) {
        int above = 0;
        while (above < DEPTHS.size() - 1 && DEPTHS.get(above) < k) {
            above++;
        }
        int depth = DEPTHS.get(above);
        double ef = efAtDepth(above, recall);
        if (k > depth) {
            ef *= (double) k / depth;
        } else if (k < depth) {
            int shallower = DEPTHS.get(above - 1);
            double share = (double) (k - shallower) / (depth - shallower);
            ef = share * ef + (1 - share) * efAtDepth(above - 1, recall);
        }
        return Math.max(k, (int) Math.ceil(ef - 1e-6));
    }

    private double efAtDepth(int depth, double recall) {
        for (int i = 0; i < rungs.size(); i++) {
            Rung high = rungs.get(i);
            if (high.recalls().get(depth) >= recall) {
                if (i == 0) {
                    return high.ef();
                }
                // Misses fall roughly as a power of ef. StrictMath.pow would allocate.
                Rung low = rungs.get(i - 1);
                double lowMisses = logMisses(low.recalls().get(depth));
                double fall = lowMisses - logMisses(high.recalls().get(depth));
                double share = fall > 0 && fall < SUDDEN_FALL ? (lowMisses - logMisses(recall)) / fall : 1;
                return low.ef() * StrictMath.exp(share * StrictMath.log((double) high.ef() / low.ef()));
            }
        }
        return Double.POSITIVE_INFINITY;
    }

    private static double logMisses(double recall) {
        return StrictMath.log(Math.max(1e-6, 1 - recall));
    }

    /** The expected work of a walk, in nodes scored, with its expansions counted in. */
    public double work(int ef) {
        return scored(ef) + (double) Calibration.SCORES_PER_EXPANSION * ef;
    }

    private double scored(int ef) {
        for (int i = 1; i < rungs.size(); i++) {
            Rung low = rungs.get(i - 1);
            Rung high = rungs.get(i);
            if (ef <= high.ef()) {
                return low.scored()
                        + (high.scored() - low.scored()) * (double) (ef - low.ef()) / (high.ef() - low.ef());
            }
        }
        return (double) rungs.getLast().scored() * ef / rungs.getLast().ef();
    }
}
