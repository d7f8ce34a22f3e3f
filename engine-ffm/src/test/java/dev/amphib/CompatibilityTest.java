package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "1, DOT, 60, FLOAT32",
        "1, COSINE, 10, FLOAT32",
        "1, EUCLIDEAN, 1, FLOAT32",
        "2, DOT, 60, FLOAT32",
        "2, COSINE, 10, FLOAT16",
        "2, EUCLIDEAN, 1, BFLOAT16",
        "3, DOT, 60, FLOAT32",
        "3, EUCLIDEAN, 1, BFLOAT16"
    })
    @Tag("every-width")
    void everyFormatStillOpens(int version, Metric metric, int dimension, Storage storage) throws IOException {
        String name = "format-" + version + "-" + metric.name().toLowerCase(Locale.ROOT);
        float[][] vectors = fixtureVectors(dimension);
        try (MagIndex index = MagIndex.open(FIXTURES.resolve(name + ".mag"))) {
            index.verify();
            assertThat(index.info().formatVersion()).isEqualTo(version);
            assertThat(index.info().storage()).isEqualTo(storage);
            for (int row = 0; row < vectors.length; row++) {
                assertThat(index.vector(index.rowOf("é" + row))).isEqualTo(vectors[row]);
            }
            List<Hits> hits = IntStream.range(0, 8)
                    .mapToObj(row -> index.search(vectors[row], 3, SearchOptions.ef(16)))
                    .toList();
            assertThat(hits)
                    .allMatch(each -> each.poolSize() == (version == 1 ? 0 : 16))
                    .map(Hits::toString)
                    .isEqualTo(Files.readAllLines(FIXTURES.resolve(name + ".txt")));
            assertThat(new Oracle(vectors, metric)
                            .recall(vectors, 3, query -> index.search(query, 3, SearchOptions.ef(16))))
                    .isGreaterThan(0.99);
        }
    }

    /** These fixtures have a wide axis, and codes with a rotated tail. Both searches depend on reading them rightly. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    @Tag("every-width")
    void rotatedCodesKeepTheirMeaning(int version) {
        Random random = new Random(1);
        float[][] vectors =
                Data.map(new float[500][160], (_, column, _) -> (random.nextInt(101) - 50) * (column == 0 ? 32 : 1));
        float[][] queries = Data.map(Data.gaussian(50, 160, 1), (_, column, value) -> column == 0 ? 0 : value);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        try (MagIndex index = MagIndex.open(FIXTURES.resolve("format-" + version + "-rotated.mag"))) {
            index.verify();
            assertThat(oracle.recall(queries, 3, query -> index.search(query, 3, SearchOptions.exact())))
                    .isOne();
            assertThat(oracle.recall(queries, 3, query -> index.search(query, 3, SearchOptions.ef(64))))
                    .isGreaterThan(0.9);
        }
    }

    private Path copyOf(String fixture) throws IOException {
        return Files.copy(FIXTURES.resolve(fixture), folder.resolve(fixture));
    }

    @Test
    void anUpgradeKeepsTheVectorsIdsAndSettings() throws IOException {
        Path path = copyOf("format-1-cosine.mag");
        IndexBuilder same = MagIndex.builder().metric(Metric.COSINE).ids(Ids.of(96, row -> "é" + row));
        try (MagIndex old = MagIndex.open(path)) {
            same.euclideanEdges(old.info().euclideanEdges())
                    .dominatorEdges(old.info().dominatorEdges())
                    .buildPool(old.info().buildPool());
        }
        MagIndex.builder().upgrade(path);
        assertThat(path).hasSameBinaryContentAs(Data.build(folder, same, fixtureVectors(10)));
    }

    @Test
    void anUpgradeRefusesDamageAndKeepsTheFile() throws IOException {
        Path path = copyOf("format-1-dot.mag");
        byte[] bytes = Files.readAllBytes(path);
        bytes[5000] ^= 1;
        Files.write(path, bytes);
        Data.assertFails(
                AmphibException.Reason.CORRUPT, () -> MagIndex.builder().upgrade(path));
        assertThat(path).hasBinaryContent(bytes);
        assertThat(Data.filesIn(folder)).hasSize(1);
    }

    @Test
    void calibratingUpgradesAnOlderFormat() throws IOException {
        Path path = copyOf("format-1-dot.mag");
        for (int time = 0; time < 2; time++) {
            MagIndex.builder().recalibrate(path);
        }
        try (MagIndex index = MagIndex.open(path)) {
            index.verify();
            assertThat(index.info().formatVersion()).isEqualTo(3);
            assertThat(index.info().sectionBytes()).containsKeys("calibration", "cells");
            assertThat(new Oracle(fixtureVectors(60), Metric.DOT)
                            .recall(Data.gaussian(200, 60, 1), 3, query -> index.search(query, 3)))
                    .isGreaterThan(0.93);
        }
    }
}
