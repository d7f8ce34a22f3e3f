package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** With no sample, the recall holds for every way in which users make their queries. */
@Tag("slow")
class AnyQueryTest {
    private static final int ROWS = 20_000;
    private static final int QUERIES = 500;
    private static final int DIMENSION = 32;

    private final SplittableRandom random = new SplittableRandom(1);

    /** Unit vectors around 2,000 topics of very unequal size. */
    private static float[][] topics(int rows, long seed) {
        float[][] centres = Data.gaussian(2000, DIMENSION, 0);
        int[] topics = new SplittableRandom(~seed)
                .doubles(rows)
                .mapToInt(u -> (int) Math.pow(2000, u))
                .toArray();
        float[][] points = Data.map(
                Data.gaussian(rows, DIMENSION, seed), (row, j, value) -> centres[topics[row]][j] + 0.2 * value);
        double[] lengths =
                Arrays.stream(points).mapToDouble(AnyQueryTest::length).toArray();
        return Data.map(points, (row, _, value) -> value / lengths[row]);
    }

    private static double length(float[] vector) {
        return Math.sqrt(IntStream.range(0, vector.length)
                .mapToDouble(j -> vector[j] * vector[j])
                .sum());
    }

    private float[][] sums(float[][] vectors, double... weights) {
        float[][] sums = new float[QUERIES][DIMENSION];
        for (double weight : weights) {
            int[] rows = random.ints(QUERIES, 0, vectors.length).toArray();
            sums = Data.map(sums, (query, j, value) -> value + weight * vectors[rows[query]][j]);
        }
        return sums;
    }

    private Map<String, float[][]> kinds(float[][] items, float[][] real) {
        float[][] disliked = sums(items, 1);
        return Map.of(
                "real", real,
                "item", sums(items, 1),
                "mean of 2", sums(items, 1, 1),
                "mean of 3", sums(items, 1, 1, 1),
                "mean of 10",
                        sums(items, DoubleStream.generate(() -> 1).limit(10).toArray()),
                "analogy", sums(items, 1, -1, 1),
                "two wishes", sums(real, 1, 1),
                "dislike",
                        Data.map(
                                real,
                                (query, j, value) ->
                                        value - disliked[query][j] * length(real[query]) / length(disliked[query])),
                "random", Data.gaussian(QUERIES, DIMENSION, 9));
    }

    static Stream<Arguments> sets() {
        float[][] floats = Data.clusters(ROWS + QUERIES, DIMENSION, 200, 0.7, 1);
        return Stream.of(
                Arguments.of(Named.of("topics", topics(ROWS, 1)), topics(QUERIES, 2)),
                Arguments.of(
                        Named.of("bits", Data.map(Arrays.copyOf(floats, ROWS), (_, _, value) -> value > 0 ? 1 : 0)),
                        Arrays.copyOfRange(floats, ROWS, floats.length)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("sets")
    void everyKindGetsItsRecall(float[][] items, float[][] real, @TempDir Path folder) {
        Oracle oracle = new Oracle(items, Metric.DOT);

        try (MagIndex index = Data.index(folder, Metric.DOT, items)) {
            kinds(items, real).forEach((kind, queries) -> {
                List<int[]> truth = Arrays.stream(queries)
                        .parallel()
                        .map(query -> oracle.top(query, 100, _ -> true))
                        .toList();
                for (int k : new int[] {1, 10, 100}) {
                    for (double[] target : new double[][] {{0.95, 0.94, 0.01}, {0.99, 0.985, 0.002}}) {
                        List<Hits> hits = index.searchAll(Vectors.of(queries), k, SearchOptions.recall(target[0]));
                        double[] recalls = IntStream.range(0, QUERIES)
                                .mapToDouble(i -> share(oracle, queries[i], truth.get(i)[k - 1], hits.get(i)))
                                .toArray();
                        assertThat(Arrays.stream(recalls).sum() / QUERIES)
                                .as("%s, k %d at %s", kind, k, target[0])
                                .isGreaterThanOrEqualTo(target[1]);
                        if (k == 10) {
                            assertThat((double) Arrays.stream(recalls)
                                                    .filter(recall -> recall == 0)
                                                    .count()
                                            / QUERIES)
                                    .as("%s, lost at %s", kind, target[0])
                                    .isLessThanOrEqualTo(target[2]);
                        }
                    }
                }
            });
        }
    }

    private static double share(Oracle oracle, float[] query, int lastAnswer, Hits hits) {
        float least = (float) oracle.score(query, lastAnswer);
        return (double) Arrays.stream(Data.rows(hits))
                        .filter(row -> (float) oracle.score(query, row) >= least)
                        .count()
                / hits.size();
    }
}
