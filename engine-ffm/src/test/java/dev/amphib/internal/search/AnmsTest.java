package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.format.Drawing;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.PoolCurve;
import dev.amphib.internal.rules.PoolCurves;
import dev.amphib.internal.rules.Route;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnmsTest {
    /**
     * <pre>
     *              1
     *
     *    0
     *         2           3     the query points right
     * </pre>
     *
     * From 0, inner product prefers the dead end 1. Distance prefers 2, which leads to the answer.
     */
    @Test
    void euclideanStepsLeadPastALocalOptimum() {
        assertThat(best(poolOfOne(0))).isEqualTo(1);
        assertThat(best(poolOfOne(2))).isEqualTo(3);
    }

    /** The dead end scores 2, which is more than 35% short of 4, but not of 3. */
    @ParameterizedTest
    @CsvSource({"false, 4, 3", "false, 3, 1", "true, 4, 1"})
    void formatOneWalksOnForAQueryUnlikeItsCalibration(boolean fromSample, float weakestBest, int expected) {
        Plan plan = poolOfOne(0);
        PoolCurve curve = new PoolCurve(
                plan.rule().route(),
                List.of(new PoolCurve.Rung(1, 3, Collections.nCopies(PoolCurve.DEPTHS.size(), 1f))));
        new PoolCurves(fromSample, 1, weakestBest, List.of(curve)).choose(1, 0.9, false, plan.rule());
        assertThat(best(plan)).isEqualTo(expected);
    }

    private static Plan poolOfOne(int euclideanSteps) {
        Route route = new Route(0, 64, euclideanSteps, 1);
        Plan plan = Plan.endless(route);
        plan.rule().setPool(route, 1, 0, 1);
        return plan;
    }

    private static int best(Plan plan) {
        Graph graph = Drawing.of(
                new float[][] {{0, 1}, {2, 5}, {1, 0}, {4, 0}}, new int[] {1, 2}, new int[] {0}, new int[] {3});
        double[] query = graph.vectors().newPoint();
        query[0] = 50;
        Anms anms = new Anms(graph);
        anms.begin(query, 1, plan, null, Long.MAX_VALUE);
        while (anms.chooseHop()) {
            anms.walk().advance();
        }
        Candidates met = anms.walk().candidates();
        return met.node(IntStream.range(0, met.size())
                .boxed()
                .max(Comparator.comparingInt(met::key))
                .orElseThrow());
    }
}
