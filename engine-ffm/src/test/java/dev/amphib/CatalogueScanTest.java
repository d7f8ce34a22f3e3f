package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The parts that have no graph. */
@Tag("slow")
class CatalogueScanTest {
    private static final SearchOptions EXACT = SearchOptions.recall(1);

    @TempDir
    Path root;

    private static float[][] flattened(int rows, long seed) {
        return Data.map(Data.gaussian(rows, 48, seed), (_, j, value) -> 0.1 + value * Math.pow(0.7, j));
    }

    private Catalogue holding(float[][] rows, int count, Metric metric) {
        try (Catalogue catalogue =
                Catalogue.open(root, CatalogueOptions.defaults().metric(metric))) {
            catalogue.putAll(Ids.of(count, Integer::toString), Vectors.of(Arrays.copyOf(rows, count)));
        }
        return Catalogue.open(root);
    }

    private static void put(Catalogue catalogue, float[][] rows, int from, int to) {
        Batch batch = new Batch();
        IntStream.range(from, to).forEach(row -> batch.put(Integer.toString(row), rows[row]));
        catalogue.write(batch);
    }

    private static void assertExact(Catalogue catalogue, Oracle oracle, float[][] queries) {
        for (float[] query : queries) {
            assertThat(catalogue.search(query, 10, EXACT).longIds())
                    .containsExactlyInAnyOrder(Arrays.stream(oracle.top(query, 10, _ -> true))
                            .asLongStream()
                            .toArray());
        }
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void theBufferLosesNoRow(Metric metric) {
        float[][] rows = flattened(5_120, 1);
        float[][] unlike = Data.gaussian(8, 48, 2);
        double[] scales = {0, 1e-25, 1e-3, 0.3, 1, 1, 1e6, 1e18};
        System.arraycopy(Data.map(unlike, (row, _, value) -> value * scales[row]), 0, rows, 5_060, unlike.length);
        float[][] queries = flattened(200, 3);
        try (Catalogue catalogue = holding(rows, 5_000, metric)) {

            put(catalogue, rows, 5_000, rows.length);
            assertThat(catalogue.info().unflushedRows()).isEqualTo(120);

            Oracle oracle = new Oracle(rows, metric);
            assertExact(catalogue, oracle, queries);
            assertExact(catalogue, oracle, Arrays.copyOfRange(rows, 5_000, 5_060));
            assertExact(catalogue, oracle, Arrays.copyOfRange(unlike, 0, 6));
        }
    }

    @Test
    @Timeout(60)
    void graphsAreBuiltWithoutBeingAwaited() throws InterruptedException {
        float[][] rows = Data.gaussian(14_000, 48, 1);

        try (Catalogue catalogue = holding(rows, 5_000, Metric.DOT)) {
            for (int row = 5_000; row < rows.length; row += 1_000) {
                put(catalogue, rows, row, row + 1_000);
            }
            Predicate<IndexInfo> lacksItsGraph =
                    segment -> segment.distinctVectors() >= 4096 && segment.euclideanEdges() == 0;
            IntSupplier rowsWithGraph = () -> catalogue.info().segments().stream()
                    .filter(segment -> segment.euclideanEdges() > 0)
                    .mapToInt(IndexInfo::distinctVectors)
                    .sum();
            for (int polls = 0;
                    polls < 4_000
                            && (rowsWithGraph.getAsInt() <= 5_000
                                    || catalogue.info().segments().stream().anyMatch(lacksItsGraph));
                    polls++) {
                Thread.sleep(10);
            }
            assertThat(rowsWithGraph.getAsInt()).isGreaterThan(5_000);
            assertThat(catalogue.info().segments()).noneMatch(lacksItsGraph);
        }
    }
}
