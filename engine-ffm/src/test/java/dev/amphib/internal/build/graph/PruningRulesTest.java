package dev.amphib.internal.build.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.table.Drawing;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.IntColumn;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PruningRulesTest {
    private static int[] mrng(float[][] points, int node) {
        int[] candidates = IntStream.range(0, points.length)
                .filter(other -> other != node)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        other -> dot(points[other], points[other]) - 2 * dot(points[other], points[node])))
                .mapToInt(other -> other)
                .toArray();
        return Arrays.copyOf(
                candidates,
                new MrngRule(Drawing.of(points).vectors()).prune(node, candidates, candidates.length, points.length));
    }

    /** Prunes candidates for node 0. */
    private static int[] ndg(float[][] points, int... bestFirst) {
        Graph graph = Drawing.of(points);
        IntColumn norms = new IntColumn(Arena.ofAuto().allocate(4L * points.length));
        IntStream.range(0, points.length)
                .forEach(i -> norms.set(i, Float.floatToRawIntBits((float) dot(points[i], points[i]))));
        return Arrays.copyOf(
                bestFirst, new NdgRule(graph.vectors(), norms).prune(0, bestFirst, bestFirst.length, points.length));
    }

    private static double dot(float[] a, float[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(j -> (double) a[j] * b[j])
                .sum();
    }

    /**
     * <pre>
     *          3  5
     *
     * 4        0  1  2
     * </pre>
     *
     * 2 hides behind 1, and 5 is nearer to 1 than to 0.
     */
    @Test
    void mrngKeepsOneNeighbourInEachDirection() {
        assertThat(mrng(new float[][] {{0, 0}, {1, 0}, {2, 0}, {0, 2}, {-3, 0}, {1, 2}}, 0))
                .containsExactly(1, 3, 4);
    }

    /**
     * <pre>
     *    4
     *       3
     *
     *    +     1     0
     *
     *          2
     * </pre>
     *
     * From the origin +, 0 dominates 1; 4 would dominate the kept 3; and 2 points its own way.
     */
    @Test
    void ndgKeepsOnlyDominators() {
        assertThat(ndg(new float[][] {{4, 0}, {2, 0}, {2, -3}, {1, 2}, {0, 3}}, 0, 1, 2, 3, 4))
                .containsExactly(0, 2, 3);
    }

    @Test
    void onlyTheFirstDominatorMayBeDominated() {
        assertThat(ndg(new float[][] {{1, -1}, {2, 0}, {1.9f, 0}, {3, 5}}, 1, 2, 3))
                .containsExactly(1, 3);
        for (int seed = 0; seed < 20; seed++) {
            float[][] points = Data.varied(60, 4, seed);
            int[] kept = ndg(
                    points,
                    IntStream.range(1, 60)
                            .boxed()
                            .sorted(Comparator.comparingDouble(i -> -dot(points[0], points[i])))
                            .mapToInt(i -> i)
                            .toArray());
            assertThat(kept).hasSizeGreaterThan(1);
            for (int y : Arrays.copyOfRange(kept, 1, kept.length)) {
                assertThat(Arrays.stream(kept)).allMatch(z -> dot(points[y], points[y]) >= dot(points[y], points[z]));
            }
        }
    }

    /** The monotone property, on which the paper's second theorem rests. */
    @Test
    void aGreedyWalkOnTheWholeMrngReachesEveryNode() {
        float[][] points = Data.varied(60, 3, 1);
        Graph graph = Drawing.of(
                points,
                IntStream.range(0, 60).mapToObj(node -> mrng(points, node)).toArray(int[][]::new));
        PointScorer scorer = new PointScorer(graph.vectors());
        BeamSearch walk = new BeamSearch(graph.edges(), 60, scorer);
        for (int pair = 0; pair < 60 * 60; pair++) {
            scorer.aimAtNode(pair % 60);
            walk.start(scorer, new Route(0, 64), 1, 60);
            walk.offer(new int[] {pair / 60}, 1);
            walk.exhaust(1);
            assertThat(walk.beam().node(0)).isEqualTo(pair % 60);
        }
    }
}
