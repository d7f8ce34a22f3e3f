package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.format.Drawing;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Route;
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
        Graph graph = Drawing.of(
                new float[][] {{0, 1}, {2, 5}, {1, 0}, {4, 0}}, new int[] {1, 2}, new int[] {0}, new int[] {3});
        double[] query = graph.vectors().newPoint();
        query[0] = 50;
        assertThat(best(graph, query, 0)).isEqualTo(1);
        assertThat(best(graph, query, 2)).isEqualTo(3);
    }

    private static int best(Graph graph, double[] query, int euclideanSteps) {
        Route route = new Route(0, 64, euclideanSteps, 1);
        Plan plan = Plan.endless(route);
        plan.rule().setPool(route, 1, 0, 1);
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
