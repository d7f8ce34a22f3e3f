package dev.amphib.internal.search.walk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Metric;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.store.calibration.PoolCurve;
import dev.amphib.internal.store.calibration.PoolCurves;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Drawing;
import dev.amphib.internal.store.table.Graph;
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
        PoolCurve curve = new PoolCurve(
                poolOfOne(0).route(),
                List.of(new PoolCurve.Rung(1, 3, Collections.nCopies(PoolCurve.DEPTHS.size(), 1f))));
        StopRule rule = new PoolCurves(fromSample, 1, weakestBest, List.of(curve)).choose(1, 0.9, false);
        assertThat(best(rule)).isEqualTo(expected);
    }

    private static StopRule poolOfOne(int euclideanSteps) {
        return new StopRule.Pool(new Route(0, 64, euclideanSteps, 1), 1, 0, 1);
    }

    private static int best(StopRule rule) {
        Graph graph = Drawing.of(
                new float[][] {{0, 1}, {2, 5}, {1, 0}, {4, 0}}, new int[] {1, 2}, new int[] {0}, new int[] {3});
        double[] query = graph.vectors().newPoint();
        query[0] = 50;
        Candidates met = new Anms(graph)
                .start(Query.of(query, Metric.DOT, 1), rule, Termination.AT_ONCE, null, Long.MAX_VALUE, Anms.NO_NODE)
                .run()
                .candidates();
        return met.node(IntStream.range(0, met.size())
                .boxed()
                .max(Comparator.comparingInt(met::key))
                .orElseThrow());
    }
}
