package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Rows of a small segment that cannot beat the answers from a large one are ruled out by their codes, and no others. */
class SmallSegmentsTest {
    private static final int LARGE = 3000;
    private static final int ROWS = LARGE + 700;
    private static final int K = 5;

    static Stream<Arguments> cases() {
        return Stream.of(Metric.values())
                .flatMap(metric -> Stream.of(
                        Arguments.of(metric, 5, 1.0, 0.0),
                        Arguments.of(metric, 40, 1e-15, 0.0),
                        Arguments.of(metric, 40, 1e12, metric == Metric.COSINE ? 0.1 : 30.0)));
    }

    private static float[][] narrowing(int rows, int dimension, double scale, double shift, long seed) {
        return Data.map(
                Data.varied(rows, dimension, seed), (_, j, value) -> scale * (shift + value * Math.pow(0.7, j)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void anExactSearchStaysExact(Metric metric, int dimension, double scale, double shift, @TempDir Path root) {
        float[][] rows = narrowing(ROWS, dimension, scale, shift, 1);
        // Copies within the segment, and rows that tie with the large one's.
        System.arraycopy(rows, LARGE, rows, ROWS - 50, 50);
        System.arraycopy(rows, 0, rows, ROWS - 100, 50);
        float[][] queries = narrowing(150, dimension, scale, shift, 2);
        System.arraycopy(rows, ROWS - 120, queries, 0, 100);
        IntPredicate isLive = row -> row < LARGE || row % 7 != 0;
        Oracle oracle = new Oracle(rows, metric);
        try (Catalogue catalogue =
                Catalogue.open(root, CatalogueOptions.defaults().metric(metric))) {
            for (int[] range : List.of(new int[] {0, LARGE}, new int[] {LARGE, ROWS})) {
                catalogue.putAll(
                        Ids.of(IntStream.range(range[0], range[1]).toArray()),
                        Vectors.of(Arrays.copyOfRange(rows, range[0], range[1])));
            }
            catalogue.awaitMerges();
            catalogue.delete(
                    Ids.of(IntStream.range(0, ROWS).filter(isLive.negate()).toArray()));
            assertThat(catalogue.info().segments()).hasSize(2);

            for (float[] query : queries) {
                Hits hits = catalogue.search(query, K, SearchOptions.exact());
                int[] found =
                        Arrays.stream(hits.longIds()).mapToInt(id -> (int) id).toArray();
                assertThat(Arrays.stream(found).allMatch(isLive)).isTrue();
                assertThat(scores(oracle, query, found)).isEqualTo(scores(oracle, query, oracle.top(query, K, isLive)));
            }
        }
    }

    private static List<Float> scores(Oracle oracle, float[] query, int[] rows) {
        return Arrays.stream(rows)
                .mapToObj(row -> (float) oracle.score(query, row))
                .toList();
    }
}
