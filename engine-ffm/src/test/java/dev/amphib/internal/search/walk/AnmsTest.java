package dev.amphib.internal.search.walk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Metric;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.store.table.Drawing;
import dev.amphib.internal.store.table.Graph;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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
        assertThat(best(0)).isEqualTo(1);
        assertThat(best(2)).isEqualTo(3);
    }

    private static int best(int euclideanSteps) {
        Graph graph = Drawing.of(
                new float[][] {{0, 1}, {2, 5}, {1, 0}, {4, 0}}, new int[] {1, 2}, new int[] {0}, new int[] {3});
        double[] query = graph.vectors().newPoint();
        query[0] = 50;
        Anms anms = new Anms(graph)
                .start(
                        Query.of(query, Metric.DOT, 1),
                        new Effort(1, 0, euclideanSteps, Effort.UNSET),
                        Route.all(graph.edges()),
                        1,
                        0,
                        Long.MAX_VALUE,
                        new int[0]);
        anms.feed();
        anms.search().exhaust(1);
        Candidates met = anms.search().candidates();
        return met.node(IntStream.range(0, met.size())
                .boxed()
                .max(Comparator.comparingInt(met::key))
                .orElseThrow());
    }
}
