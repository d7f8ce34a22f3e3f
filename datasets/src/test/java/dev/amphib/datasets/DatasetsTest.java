package dev.amphib.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.internal.Shuffle;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatasetsTest {
    static final Path SHARED = Path.of(System.getProperty("amphib.root", ".."), "../shared/data");

    @Test
    void generatedRowsDependOnlyOnTheSeedAndSurviveAFile(@TempDir Path folder) {
        Fbin.write(Synthetic.items(9000, 33, 1), folder.resolve("a.fbin"));
        try (VectorFile file = VectorFile.open(folder.resolve("a.fbin"))) {
            assertThat(file.size()).isEqualTo(9000);
            assertThat(file.get(8999))
                    .isEqualTo(Synthetic.items(2_000_000_000, 33, 1).get(8999))
                    .isNotEqualTo(Synthetic.items(9000, 33, 2).get(8999))
                    .isNotEqualTo(Synthetic.users(9000, 33, 1).get(8999));
        }
    }

    @Test
    void aShuffleIsAPermutation() {
        for (int size : new int[] {1, 2, 1000, 4097}) {
            assertThat(IntStream.range(0, size)
                            .map(new Shuffle(size, 1)::at)
                            .sorted()
                            .toArray())
                    .isEqualTo(IntStream.range(0, size).toArray());
        }
    }

    @Test
    void aTieWithTheKthScoreCountsAsFound() {
        Vectors base = Vectors.of(new float[] {1, 5, 3, 3, 2}, 1);
        Vectors query = Vectors.of(new float[] {1}, 1);
        GroundTruth truth = GroundTruth.compute(base, query, 2);
        assertThat(truth.recall(base, Metric.DOT, query, 2, _ -> new int[] {1, 3}))
                .isOne();
        assertThat(truth.recall(base, Metric.DOT, query, 2, _ -> new int[] {2, 4}))
                .isEqualTo(0.5);
    }

    @ParameterizedTest
    @CsvSource({
        "gowalla, DOT, 100, 800, 0.99",
        "words, DOT, 100, 800, 0.99",
        "gowalla, COSINE, 10, 400, 0.98",
        "gowalla, EUCLIDEAN, 10, 400, 0.98"
    })
    void realSetsHaveNoRecallCeiling(String name, Metric metric, int k, int ef, double least, @TempDir Path folder) {
        assumeTrue(Files.isDirectory(SHARED), "../shared is absent");
        try (VectorFile base = VectorFile.open(SHARED.resolve(name + "/base.npy"));
                VectorFile queries = VectorFile.open(SHARED.resolve(name + "/queries.npy"));
                VectorFile numpy = VectorFile.open(SHARED.resolve(name + "/truth.npy"), ReadOptions.truth())) {
            MagIndex.builder().metric(metric).build(base, folder.resolve("index.mag"));
            try (MagIndex index = MagIndex.open(folder.resolve("index.mag"))) {
                GroundTruth truth = metric == Metric.DOT
                        ? GroundTruth.compute(base, queries, k)
                        : GroundTruth.of(rowsOf(index.searchAll(queries, k, SearchOptions.exact())));
                if (metric == Metric.DOT) {
                    assertThat(truth.recall(base, metric, queries, k, numpy::integers))
                            .isOne();
                }
                int[][] found = rowsOf(index.searchAll(queries, k, SearchOptions.ef(ef)));
                assertThat(truth.recall(base, metric, queries, k, query -> found[query]))
                        .isGreaterThanOrEqualTo(least);
            }
        }
    }

    private static int[][] rowsOf(List<Hits> results) {
        return results.stream()
                .map(hits -> IntStream.range(0, hits.size()).map(hits::row).toArray())
                .toArray(int[][]::new);
    }
}
