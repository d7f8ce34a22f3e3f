package dev.amphib.internal.store.calibration;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
    public StopRule.@Nullable Doubt choose(int k, double recall, boolean plainOnly) {
        return plainOnly ? chooseOn(plain().route(), k, recall) : cheapest(curves.stream(), k, recall);
    }

    /** The curve of the route that follows every edge and reads no hubs. */
    private StopCurve plain() {
        return curves.stream()
                .filter(curve -> !curve.route().readsHubs())
                .findFirst()
                .orElse(curves.getFirst());
    }

    /** The rule for a recall at k on one route, or null if the route was not seen to reach it. */
    public StopRule.@Nullable Doubt chooseOn(Route route, int k, double recall) {
        return cheapest(curves.stream().filter(curve -> curve.route().equals(route)), k, recall);
    }

    private StopRule.@Nullable Doubt cheapest(Stream<StopCurve> among, int k, double recall) {
        return among.flatMap(curve -> Stream.ofNullable(curve.rule(k, recall, plain())))
                .min(Comparator.comparingDouble(StopRule::work))
                .orElse(null);
    }
}
