package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stored indexes must keep opening, so these fixtures are never changed. */
class CompatibilityTest {
    private static final Path FIXTURES = Data.ROOT.resolve("engine-ffm/src/test/resources");

    /** The fixtures hold these vectors, under the ids é0, é1 and so on. Rows 0, 40 and 80 are equal. */
    static float[][] fixtureVectors(int dimension) {
        return Data.map(
                new float[96][dimension],
                (row, column, _) ->
                        row % 40 == 0 ? 1 : (row * row * 7 + column * column * row + 13 * column) % 101 - 50);
    }

    @ParameterizedTest
    @CsvSource({"DOT, 60", "COSINE, 10", "EUCLIDEAN, 1"})
    @Tag("every-width")
    void formatVersion1StillOpens(Metric metric, int dimension) throws IOException {
        String name = "format-1-" + metric.name().toLowerCase(Locale.ROOT);
        float[][] vectors = fixtureVectors(dimension);
        try (MagIndex index = MagIndex.open(FIXTURES.resolve(name + ".mag"))) {
            index.verify();
            assertThat(index.info().formatVersion()).isOne();
            for (int row = 0; row < vectors.length; row++) {
                assertThat(index.vector(index.rowOf("é" + row))).isEqualTo(vectors[row]);
            }
            List<Hits> hits = IntStream.range(0, 8)
                    .mapToObj(row -> index.search(vectors[row], 3, SearchOptions.ef(16)))
                    .toList();
            assertThat(hits)
                    .allMatch(each -> each.poolSize() == 16)
                    .map(Hits::toString)
                    .isEqualTo(Files.readAllLines(FIXTURES.resolve(name + ".txt")));
            assertThat(new Oracle(vectors, metric)
                            .recall(vectors, 3, query -> index.search(query, 3, SearchOptions.ef(16))))
                    .isGreaterThan(0.99);
        }
    }
}
