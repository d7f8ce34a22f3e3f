package dev.amphib.internal.rules;

import java.util.Collections;
import java.util.List;

/**
 * A calibration that stops each search by its own evidence. The first curve is on the standard route.
 *
 * @param scoresPerExpansion how many new nodes an expansion finds on that route
 */
public record StopCurves(boolean fromSample, int queries, float scoresPerExpansion, List<StopCurve> curves)
        implements Calibration {
    /** For an index with no edges: no recall is reached, so every search scans. */
    public static StopCurves none() {
        return new StopCurves(
                false,
                0,
                1,
                List.of(new StopCurve(
                        new Route(0, 0, 0, 1),
                        Collections.nCopies(
                                StopCurve.DEPTHS.size() * StopCurve.MISSES.size(),
                                StopCurve.Rung.unreached(StopRule.WIDE_MARGIN)))));
    }

    @Override
    public Route standard() {
        return curves.getFirst().route();
    }

    @Override
    public double work(int ef) {
        return standard().entries() + ((double) scoresPerExpansion + SCORES_PER_EXPANSION) * ef;
    }

    @Override
    public double margin(int k, int ef) {
        double enlargement = Math.max(1, (double) k / StopCurve.DEPTHS.getLast());
        return curves.getFirst().marginFor(StopCurve.depthPlace(k), ef / enlargement);
    }

    @Override
    public boolean choose(int k, double recall, boolean standardOnly, StopRule rule) {
        double depthPlace = StopCurve.depthPlace(k);
        double missPlace = StopCurve.missPlace(recall);
        StopCurve best = null;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < curves.size(); i++) {
            StopCurve curve = curves.get(i);
            double work = curve.work(depthPlace, missPlace);
            if (work < least && (!standardOnly || curve.route().equals(standard()))) {
                best = curve;
                least = work;
            }
        }
        if (best != null) {
            apply(best, k, depthPlace, missPlace, rule);
        }
        return best != null;
    }

    /** Sets a rule to that for a recall at k on one route. Returns false if the route was not seen to reach it. */
    public boolean chooseOn(Route route, int k, double recall, StopRule rule) {
        for (int i = 0; i < curves.size(); i++) {
            if (curves.get(i).route().equals(route)) {
                apply(curves.get(i), k, StopCurve.depthPlace(k), StopCurve.missPlace(recall), rule);
                return rule.work() < Double.POSITIVE_INFINITY;
            }
        }
        return false;
    }

    private static void apply(StopCurve curve, int k, double depthPlace, double missPlace, StopRule rule) {
        curve.apply(depthPlace, missPlace, Math.max(1, (double) k / StopCurve.DEPTHS.getLast()), rule);
        if (k < StopRule.LEAST_WITNESSES) {
            curve.apply(StopCurve.depthPlace(StopRule.LEAST_WITNESSES), missPlace, 1, rule.deeper());
        }
    }
}
