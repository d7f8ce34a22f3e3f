package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.AmphibException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class CalibrationTest {
    private static final float[][] VECTORS = Data.varied(20_000, 24, 1);

    @TempDir
    Path folder;

    private static void assertMeetsTargets(MagIndex index, float[][] vectors, float[][] queries) {
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        List<int[]> truth = Arrays.stream(queries)
                .parallel()
                .map(query -> oracle.top(query, 100, _ -> true))
                .toList();
        for (int k : new int[] {1, 4, 10, 37, 100}) {
            for (double target : new double[] {0.9, 0.95, 0.99}) {
                List<Hits> hits = index.searchAll(Vectors.of(queries), k, SearchOptions.recall(target));
                double found = IntStream.range(0, queries.length)
                        .mapToLong(i -> 2L * k
                                - IntStream.concat(
                                                Arrays.stream(truth.get(i), 0, k),
                                                Arrays.stream(Data.rows(hits.get(i))))
                                        .distinct()
                                        .count())
                        .sum();
                double recall = found / k / queries.length;
                assertThat(recall).as("k %d at %s", k, target).isGreaterThan(target - (k == 1 ? 0.02 : 0.01));
                assertThat(hits.getFirst().poolSize()).isPositive();
                // With no sample, a margin is left for queries unlike the stored vectors.
                if (index.info().calibratedOnSample() && k > 1) {
                    assertThat(recall).as("overshoot, k %d at %s", k, target).isLessThan(target + 0.05);
                }
            }
        }
    }

    @Test
    void storedVectorsStandInForQueriesOfTheirKind() {
        try (MagIndex index = Data.index(folder, Metric.DOT, VECTORS)) {
            assertThat(index.info().calibratedOnSample()).isFalse();
            assertMeetsTargets(index, VECTORS, Data.varied(1000, 24, 2));
            assertThat(index.search(VECTORS[0], 10, SearchOptions.recall(0.999999))
                            .poolSize())
                    .as("an unmeasured target scans")
                    .isZero();
        }
    }

    @Test
    void recalibratingGivesTheFileThatABuildWithTheSampleGives() {
        Data.Change narrow = (_, column, value) -> column < 12 ? 0.1 * value : value;
        float[][] vectors = Data.map(VECTORS, (_, column, value) -> column < 12 ? 2 * value : value);
        Vectors sample = Vectors.of(Data.map(Data.gaussian(1000, 24, 3), narrow));
        Path path = Data.build(folder, MagIndex.builder(), vectors);
        MagIndex.builder().recalibrate(path, sample);
        assertThat(path)
                .hasSameBinaryContentAs(Data.build(folder, MagIndex.builder().sampleQueries(sample), vectors));
        try (MagIndex index = MagIndex.open(path)) {
            assertThat(index.info().calibratedOnSample()).isTrue();
            assertMeetsTargets(index, vectors, Data.map(Data.gaussian(1000, 24, 4), narrow));
        }
    }

    @Test
    void queriesUnlikeTheCalibrationsAreSearchedCautiously() {
        float[][] vectors = Data.clusters(8000, 64, 20, 0.01, 1);
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            assertThat(new Oracle(vectors, Metric.DOT)
                            .recall(Data.gaussian(100, 64, 2), 10, query -> index.search(query, 10)))
                    .isGreaterThan(0.95);
        }
    }

    @Test
    void recalibratingRefusesBadQueriesAndDamage() throws IOException {
        Path path = Data.build(folder, MagIndex.builder(), Data.gaussian(100, 4, 1));
        Data.assertFails(
                Reason.BAD_INPUT,
                () -> MagIndex.builder().recalibrate(path, Vectors.of(Data.gaussian(5, 3, 1))),
                "dimension 3");
        byte[] bytes = Files.readAllBytes(path);
        bytes[5000] ^= 1;
        Files.write(path, bytes);
        Data.assertFails(
                Reason.CORRUPT, () -> MagIndex.builder().recalibrate(path, Vectors.of(Data.gaussian(5, 4, 1))));
        assertThat(path).hasBinaryContent(bytes);
        assertThat(Data.filesIn(folder)).hasSize(1);
    }
}
