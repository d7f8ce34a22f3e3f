package dev.amphib.internal.store.calibration;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calibration of format 1, which gives every query the same pool. The first curve is on the standard route.
 *
 * @param weakestBest the lowest navigation score of any calibration query's best answer
 */
public record PoolCurves(boolean fromSample, int queries, float weakestBest, List<PoolCurve> curves)
        implements Calibration {
    /** Where stored vectors stood in for queries, one that falls this share short of the weakest is unlike them all. */
    private static final float UNFAMILIAR_SHORTFALL = 0.35f;

    @Override
    public Route standard() {
        return curves.getFirst().route();
    }

    @Override
    public double work(int ef) {
        return curves.getFirst().work(ef);
    }

    @Override
    public double margin(int k, int ef) {
        return StopRule.WIDE_MARGIN;
    }

    @Override
    public @Nullable StopRule choose(int k, double recall, boolean plainOnly) {
        float unfamiliarBelow =
                fromSample ? Float.NEGATIVE_INFINITY : weakestBest - UNFAMILIAR_SHORTFALL * Math.abs(weakestBest);
        StopRule best = null;
        for (PoolCurve curve : plainOnly ? curves.subList(0, 1) : curves) {
            int ef = curve.efFor(k, recall);
            if (ef != PoolCurve.UNREACHED && (best == null || curve.work(ef) < best.work())) {
                best = new StopRule.Pool(
                        curve.route(), ef, StopRule.WIDE_MARGIN, curve.work(ef), unfamiliarBelow, standard());
            }
        }
        return best;
    }
}
