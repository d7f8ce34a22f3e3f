package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data and queries on which one pool size for all misses its target. No index here sees a sample. */
@Tag("slow")
class HardInputsTest {
    private static final int K = 10;
    private static final SearchOptions TARGET = SearchOptions.recall(0.99);

    @TempDir
    Path folder;

    private static void assertReached(double[] recalls) {
        assertThat(Arrays.stream(recalls).average().orElseThrow()).isGreaterThan(0.98);
        assertThat(Arrays.stream(recalls).filter(recall -> recall == 0).count())
                .isLessThanOrEqualTo(recalls.length / 1000);
    }

    private void assertReached(Metric metric, float[][] vectors, float[][] queries) {
        Oracle oracle = new Oracle(vectors, metric);
        try (MagIndex index = Data.index(folder, metric, vectors)) {
            assertReached(Arrays.stream(queries)
                    .parallel()
                    .mapToDouble(query -> oracle.recall(query, K, _ -> true, index.search(query, K, TARGET)))
                    .toArray());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 300})
    void aQueryMayExcludeItsOwnBestAnswers(int seen) {
        float[][] lengths = Data.gaussian(20_000, 1, 1);
        float[][] vectors =
                Data.map(Data.gaussian(20_000, 32, 2), (row, _, value) -> value * Math.exp(0.4 * lengths[row][0]));
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            assertReached(Arrays.stream(Data.gaussian(500, 32, 3))
                    .parallel()
                    .mapToDouble(query -> {
                        int[] best = Arrays.stream(oracle.top(query, seen, _ -> true))
                                .sorted()
                                .toArray();
                        Hits hits =
                                index.search(query, K, TARGET.excluding(Ids.of(seen, i -> Integer.toString(best[i]))));
                        return oracle.recall(query, K, row -> Arrays.binarySearch(best, row) < 0, hits);
                    })
                    .toArray());
        }
    }

    @ParameterizedTest
    @CsvSource({"DOT, 24, 100", "DOT, 48, 400", "COSINE, 24, 100", "EUCLIDEAN, 24, 100"})
    void queriesMayFallBetweenClusters(Metric metric, int dimension, int clusters) {
        float[][] vectors = Data.map(Data.clusters(8000, dimension, clusters, 0.5 / 3, 1), (_, _, value) -> 3 * value);
        assertReached(metric, vectors, Data.gaussian(2000, dimension, 2));
    }

    /** Such walks are short, so a rule that is fitted on longer hops than theirs stops them too soon. */
    @Test
    void queriesMayFallBetweenSmallClustersOfUnequalSize() {
        float[][] centres = Data.gaussian(400, 48, -1);
        int[] clusters = new SplittableRandom(2).ints(8000, 0, centres.length).toArray();
        float[][] vectors = Data.map(
                Data.gaussian(clusters.length, 48, -2),
                (row, column, value) -> 3 * centres[clusters[row]][column] + 0.5 * value);
        assertReached(Metric.DOT, vectors, Data.gaussian(2000, 48, -3));
    }

    @ParameterizedTest
    @CsvSource({"1, 1000, false", "1, 1000, true", "3, 100, true", "12, 100, true", "1, 30, false"})
    void queriesMayIgnoreTheWidestAxes(int axes, int width, boolean rotated) {
        float[][] vectors =
                Data.map(Data.gaussian(20_000, 32, 1), (_, column, value) -> column < axes ? width * value : value);
        float[][] queries = Data.map(Data.gaussian(400, 32, 2), (_, column, value) -> column < axes ? 0 : value);
        assertReached(Metric.DOT, rotated ? rotate(vectors) : vectors, rotated ? rotate(queries) : queries);
    }

    /** Such an axis decides which vectors are long, and the answers are as often among the short ones. */
    @Test
    void anAxisThatQueriesIgnoreAboutDoublesTheWork() {
        assertThat(workWithIgnoredAxis(1000)).isLessThan(2.5 * workWithIgnoredAxis(1));
    }

    private double workWithIgnoredAxis(int width) {
        return work(
                Data.map(Data.gaussian(20_000, 32, 1), (_, column, value) -> column == 0 ? width * value : value),
                Data.map(Data.gaussian(200, 32, 2), (_, column, value) -> column == 0 ? 0 : value));
    }

    @Test
    void faintNoiseAroundManyWideAxesAddsLittleWork() {
        assertThat(workWithNoise(0.05)).isLessThan(1.4 * workWithNoise(0));
    }

    private double workWithNoise(double noise) {
        Data.Change fade = (_, column, value) -> column < 16 ? value : noise * value;
        return work(Data.map(Data.varied(8000, 64, 1), fade), Data.map(Data.gaussian(200, 64, 2), fade));
    }

    private double work(float[][] vectors, float[][] queries) {
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            return Arrays.stream(queries)
                    .mapToDouble(query -> index.search(query, K, TARGET).vectorsScored())
                    .sum();
        }
    }

    /** Reflections in random mirrors. */
    private static float[][] rotate(float[][] vectors) {
        float[][] turned = vectors;
        for (float[] mirror : Data.gaussian(16, vectors[0].length, 9)) {
            Oracle along = new Oracle(turned, Metric.DOT);
            double squaredNorm = new Oracle(new float[][] {mirror}, Metric.DOT).score(mirror, 0);
            double[] shares = IntStream.range(0, vectors.length)
                    .mapToDouble(row -> along.score(mirror, row) / squaredNorm)
                    .toArray();
            turned = Data.map(turned, (row, column, value) -> value - 2 * shares[row] * mirror[column]);
        }
        return turned;
    }

    /** The tolerance that docs/recall.md states: scores tie if they round to the same float32. */
    @Test
    void nearCopiesAreToldApartUnlessTheirScoresTie() {
        float[][] vectors = Data.clusters(6000, 32, 40, 0.001, 1);
        Oracle oracle = new Oracle(vectors, Metric.COSINE);
        try (MagIndex index = Data.index(folder, Metric.COSINE, vectors)) {
            for (float[][] queries : List.of(Data.clusters(1000, 32, 40, 0.001, 2), Data.gaussian(1000, 32, 3))) {
                assertReached(Arrays.stream(queries)
                        .parallel()
                        .mapToDouble(query -> {
                            float kth = (float) oracle.score(query, oracle.top(query, K, _ -> true)[K - 1]);
                            return Arrays.stream(Data.rows(index.search(query, K, TARGET)))
                                            .filter(row -> (float) oracle.score(query, row) >= kth)
                                            .count()
                                    / (double) K;
                        })
                        .toArray());
            }
        }
    }
}
