package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.codec.CodeScorer;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.Graph;
import java.nio.file.Path;
import java.util.Arrays;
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
            assertThat(file.graph().codes().book().basis().axes().length).isGreaterThan(128);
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

    @Test
    void theCodesOfASegmentWithoutAGraphRuleOutMostRowsForCertain(@TempDir Path folder) {
        float[][] vectors = embeddings(1500, 1);
        float[][] queries = embeddings(20, 2);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        try (Catalogue catalogue = Catalogue.open(folder)) {
            catalogue.putAll(Ids.of(vectors.length, Integer::toString), Vectors.of(vectors));
            catalogue.awaitMerges();
            for (float[] query : queries) {
                assertThat(Arrays.stream(catalogue.search(query, 10).longIds())
                                .mapToInt(id -> (int) id)
                                .toArray())
                        .isEqualTo(oracle.top(query, 10, _ -> true));
            }
        }
        try (IndexFile file = IndexFile.open(Data.fileIn(folder, ".mag"))) {
            long left = 0;
            for (float[] query : queries) {
                left += countReaching(file.graph(), query, oracle.score(query, oracle.top(query, 10, _ -> true)[9]));
            }
            assertThat(left / queries.length).isBetween(10L, vectors.length / 4L);
        }
    }

    /** How many nodes' codes leave it open that they reach a score. */
    private static long countReaching(Graph graph, float[] vector, double score) {
        Query query = new Query().set(vector, Metric.DOT, 1);
        CodeScorer scorer = query.aim(graph.codes().newScorer(graph.space()));
        float[] ceilings = Scorer.newScores();
        long count = 0;
        for (int node = 0; node < graph.nodes().size(); node++) {
            scorer.ceilings(new int[] {node}, 1, ceilings);
            count += ceilings[0] >= query.toFrame(score, graph.space()) ? 1 : 0;
        }
        return count;
    }
}
