package dev.amphib.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.io.VectorFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real vectors in states that the stored ones give calibration no hint of. */
class OrdinaryInputsTest {
    private static final int K = 10;

    private static float[][] first(int rows, String file) {
        assumeTrue(Files.isDirectory(DatasetsTest.SHARED), "../shared is absent");
        try (VectorFile vectors = VectorFile.open(DatasetsTest.SHARED.resolve(file))) {
            return IntStream.range(0, rows).mapToObj(vectors::get).toArray(float[][]::new);
        }
    }

    /** By a plain sort. */
    private static List<Integer> best(float[][] rows, float[] query, Metric metric) {
        double[] losses = Arrays.stream(rows)
                .mapToDouble(row -> -dot(row, query) / (metric == Metric.COSINE ? Math.sqrt(dot(row, row)) : 1))
                .toArray();
        return IntStream.range(0, rows.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> losses[row]))
                .limit(K)
                .toList();
    }

    private static double dot(float[] one, float[] other) {
        return IntStream.range(0, one.length)
                .mapToDouble(j -> (double) one[j] * other[j])
                .sum();
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, 1500})
    void aFirstSmallCatalogueMeetsItsTargets(int size, @TempDir Path folder) {
        float[][] all = first(9 * size, "glosses/base.npy");
        float[][] rows = IntStream.range(0, size).mapToObj(row -> all[9 * row]).toArray(float[][]::new);
        float[][] queries = first(300, "glosses/queries.npy");
        List<List<Integer>> truth = Arrays.stream(queries)
                .map(query -> best(rows, query, Metric.COSINE))
                .toList();
        try (Catalogue catalogue = Catalogue.open(
                folder.resolve("first"), CatalogueOptions.defaults().metric(Metric.COSINE))) {
            catalogue.putAll(Ids.of(size, Integer::toString), Vectors.of(rows));
            catalogue.awaitMerges();
            for (double target : new double[] {0.99, 0.999}) {
                long found = IntStream.range(0, queries.length)
                        .mapToLong(query ->
                                catalogue.search(queries[query], K, SearchOptions.recall(target)).ids().stream()
                                        .filter(id -> truth.get(query).contains(Integer.valueOf(id)))
                                        .count())
                        .sum();
                assertThat((double) found / K / queries.length).isGreaterThan(target - 0.005);
            }
        }
    }

    @Test
    void aShopWhoseBestSellersAreGoneMeetsItsTargets(@TempDir Path folder) {
        float[][] stock = first(20_000, "gowalla/base.npy");
        Vectors users = Vectors.of(first(200, "gowalla/queries.npy"));

        Set<Integer> gone = IntStream.range(0, users.size())
                .boxed()
                .flatMap(user -> best(stock, users.get(user), Metric.DOT).stream())
                .collect(Collectors.toSet());
        Vectors left = Vectors.of(IntStream.range(0, stock.length)
                .filter(row -> !gone.contains(row))
                .mapToObj(row -> stock[row])
                .toArray(float[][]::new));
        GroundTruth truth = GroundTruth.compute(left, users, K);
        MagIndex.builder().build(left, folder.resolve("shop.mag"));
        try (MagIndex index = MagIndex.open(folder.resolve("shop.mag"))) {
            for (double target : new double[] {0.95, 0.99}) {
                assertThat(truth.recall(left, Metric.DOT, users, K, user -> {
                            Hits hits = index.search(users.get(user), K, SearchOptions.recall(target));
                            return IntStream.range(0, K).map(hits::row).toArray();
                        }))
                        .isGreaterThan(target - 0.01);
            }
        }
    }
}
