package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.format.Drawing;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Route;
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
        Anms anms = new Anms(graph);
        assertThat(anms.search(query, new Route(0, 64, 0, 1), 1).node(0)).isEqualTo(1);
        assertThat(anms.search(query, new Route(0, 64, 1, 1), 1).node(0)).isEqualTo(3);
    }
}
