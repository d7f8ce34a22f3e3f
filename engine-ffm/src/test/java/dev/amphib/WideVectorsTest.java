package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.format.Extent;
import dev.amphib.internal.format.IndexFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Embeddings whose signal takes more axes than a short head has. Their file is large enough to be paged, too. */
@Tag("slow")
class WideVectorsTest {
    private static final int SIGNAL = 208;
    private static final int DIMENSION = 1024;

    private static float[][] embeddings(int rows, long seed) {
        float[][] topics = Data.clusters(rows, SIGNAL, 300, 1, seed);
        // Each value of the signal shows in four columns, among faint noise.
        return Data.map(
                Data.gaussian(rows, DIMENSION, seed + 10),
                (row, column, noise) -> 0.02 * noise + (column < 4 * SIGNAL ? topics[row][column % SIGNAL] : 0));
    }

    @Test
    void aLongHeadMeetsItsTargetAndExactSearchStaysExact(@TempDir Path folder) {
        float[][] vectors = embeddings(7000, 1);
        float[][] queries = embeddings(100, 2);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        Path path = Data.build(folder, MagIndex.builder(), vectors);
        try (IndexFile file = IndexFile.open(path)) {
            assertThat(file.header().extents()).extracting(Extent::label).contains("has-long-head", "entry-codes");
            assertThat(file.paging().isWatched()).isTrue();
        }
        try (MagIndex index = MagIndex.open(path)) {
            assertThat(oracle.recall(queries, 10, query -> index.search(query, 10, SearchOptions.recall(0.99))))
                    .isGreaterThan(0.98);
            assertThat(index.search(queries[0], 10).vectorsScored()).isLessThan(vectors.length / 4);
            for (float[] query : queries) {
                assertThat(Data.rows(index.search(query, 50, SearchOptions.exact())))
                        .isEqualTo(oracle.top(query, 50, _ -> true));
            }
            index.verify();
        }
    }
}
