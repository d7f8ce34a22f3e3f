package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Shapes on which graph indexes are known to stall. The graph itself must answer: a scan does not count. */
@Tag("slow")
class AwkwardDataTest {
    private static final int ROWS = 10_000;
    private static final int DIMENSION = 32;
    private static final float[][] PLAIN = Data.gaussian(ROWS, DIMENSION, 1);
    private static final float[][] QUERIES = Data.gaussian(60, DIMENSION, 2);

    @TempDir
    Path folder;

    private static Arguments shape(String name, Data.Change change) {
        return Arguments.of(name, Data.map(PLAIN, change), QUERIES);
    }

    static Stream<Arguments> shapes() {
        return Stream.of(
                shape("a few very long vectors", (row, _, value) -> row % 250 == 0 ? 100 * value : value),
                shape("hundreds of long vectors", (row, _, value) -> row % 20 == 0 ? 30 * value : value),
                shape("heavy-tailed norms", (row, _, value) -> value * Math.exp(2 * PLAIN[(row + 1) % ROWS][0])),
                Arguments.of("25 tight clusters", Data.clusters(ROWS, DIMENSION, 25, 1e-3, 1), QUERIES),
                Arguments.of("150 tight clusters", Data.clusters(ROWS, DIMENSION, 150, 0.01, 1), QUERIES),
                Arguments.of("150 looser clusters", Data.clusters(ROWS, 96, 150, 0.05, 1), Data.gaussian(60, 96, 2)),
                Arguments.of(
                        "queries inside clusters",
                        Data.clusters(ROWS, 64, 100, 0.02, 1),
                        Data.clusters(60, 64, 100, 0.02, 2)),
                Arguments.of("1000 tight clusters", Data.clusters(ROWS, DIMENSION, 1000, 1e-4, 1), QUERIES),
                shape(
                        "near-copies",
                        (row, column, value) -> row < 8000 ? PLAIN[row % 40][column] * (1 + 1e-6 * value) : value),
                shape(
                        "one crowd among the answers",
                        (row, column, value) -> row < 2500 ? 3 * PLAIN[0][column] + 1e-3 * value : value),
                shape("hundreds of copies", (row, column, value) -> row < 8000 ? PLAIN[row % 40][column] : value),
                shape("mostly zeros of both signs", (row, _, value) -> row % 10 == 0 ? value : 0 * value),
                Arguments.of(
                        "only negative scores",
                        Data.map(PLAIN, (_, _, value) -> 1 + Math.abs(value)),
                        Data.map(QUERIES, (_, _, value) -> -Math.abs(value))),
                shape("one giant", (row, _, value) -> row == 77 ? 1e4 * value : value),
                shape("a huge offset", (_, column, value) -> column == 3 ? value + 1e6 : value),
                shape("one very wide axis", (_, column, value) -> column == 3 ? value * 1e3 : value),
                shape("tiny values", (_, _, value) -> 1e-12 * value),
                Arguments.of(
                        "tiny values and queries",
                        Data.map(PLAIN, (_, _, value) -> 1e-12 * value),
                        Data.map(QUERIES, (_, _, value) -> 1e-12 * value)),
                shape("huge values", (_, _, value) -> 1e25 * value),
                shape("binary values", (_, _, value) -> value > 0.5 ? 1 : 0),
                Arguments.of("one dimension", Data.gaussian(ROWS, 1, 1), Data.gaussian(60, 1, 2)),
                Arguments.of("two dimensions", Data.gaussian(ROWS, 2, 1), Data.gaussian(60, 2, 2)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("shapes")
    void theGraphHasNoRecallCeiling(String name, float[][] vectors, float[][] queries) {
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            index.verify();
            for (int k : new int[] {10, 100, 500}) {
                int ef = Math.max(400, 2 * k);
                double recall = new Oracle(vectors, Metric.DOT).recall(queries, k, query -> {
                    Hits hits = index.search(query, k, SearchOptions.ef(ef));
                    assertThat(hits.poolSize()).isEqualTo(ef < index.info().distinctVectors() / 2 ? ef : 0);
                    return hits;
                });
                assertThat(recall).as("%s, k = %d", name, k).isGreaterThanOrEqualTo(0.97);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void tinyAndUniformSetsGiveAllTheirRows(Metric metric) {
        for (float[][] vectors :
                List.of(Data.gaussian(1, 3, 1), Data.gaussian(2, 3, 1), Data.gaussian(9, 3, 1), new float[700][3])) {
            try (MagIndex index = Data.index(folder, metric, vectors)) {
                index.verify();
                for (float[] query : new float[][] {{1, -2, 3}, {0, 0, 0}}) {
                    assertThat(Data.rows(index.search(query, 20)))
                            .isEqualTo(new Oracle(vectors, metric).top(query, 20, _ -> true));
                }
            }
        }
    }

    @Test
    void randomShapesAndSettingsKeepTheInvariants() {
        SplittableRandom random = new SplittableRandom(5);
        for (int trial = 0; trial < 25; trial++) {
            int dimension = random.nextInt(1, 140);
            Metric metric = List.of(Metric.values()).get(random.nextInt(3));
            float[][] vectors = Data.clusters(
                    random.nextInt(1, 500), dimension, random.nextInt(1, 30), Math.pow(10, -random.nextInt(4)), trial);
            IndexBuilder builder = MagIndex.builder()
                    .metric(metric)
                    .euclideanEdges(random.nextInt(2, 12))
                    .dominatorEdges(random.nextInt(6))
                    .buildPool(random.nextInt(2, 40));
            try (MagIndex index = MagIndex.open(Data.build(folder, builder, vectors))) {
                index.verify();
                float[] query = Data.gaussian(1, dimension, -trial)[0];
                int k = random.nextInt(1, 30);
                Oracle oracle = new Oracle(vectors, metric);
                assertThat(oracle.recall(query, k, _ -> true, index.search(query, k, SearchOptions.ef(30))))
                        .isBetween(0.0, 1.0);
                assertThat(oracle.recall(query, k, _ -> true, index.search(query, k, SearchOptions.exact())))
                        .isOne();
            }
        }
    }
}
