package dev.amphib.internal.rules;

import java.util.List;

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
    public boolean choose(int k, double recall, boolean standardOnly, StopRule rule) {
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < (standardOnly ? 1 : curves.size()); i++) {
            PoolCurve curve = curves.get(i);
            int ef = curve.efFor(k, recall);
            if (ef != PoolCurve.UNREACHED && curve.work(ef) < least) {
                least = curve.work(ef);
                rule.setPool(curve.route(), ef, StopRule.WIDE_MARGIN, least);
            }
        }
        if (!fromSample) {
            rule.distrustBelow(weakestBest - UNFAMILIAR_SHORTFALL * Math.abs(weakestBest), standard());
        }

        return least < Double.POSITIVE_INFINITY;
    }
}
