package dev.amphib.internal.rules;

import java.util.List;

/** The calibration of format 1, which gives every query the same pool. The first curve is on the standard route. */
public record PoolCurves(boolean fromSample, int queries, List<PoolCurve> curves) implements Calibration {
    /**
     * Where stored vectors stood in for queries, a query unlike them may be lost when its pool is exhausted. It walks on
     * while its doubt is above this, which a familiar query's seldom is.
     */
    private static final double LOST = 0.6;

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
                rule.setPool(curve.route(), ef, fromSample ? 1 : LOST, StopRule.WIDE_MARGIN, least);
            }
        }
        return least < Double.POSITIVE_INFINITY;
    }
}
