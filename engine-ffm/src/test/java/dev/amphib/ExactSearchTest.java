package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Exact searches screen rows by codes or in float32. These inputs are where that could lose one. */
@Tag("every-width")
class ExactSearchTest {
    private static final int ROWS = 1200;
    private static final int DIMENSION = 70;

    enum Kind {
        VARIED((row, _, value) -> value * Math.exp(row % 7)),
        FAR_FROM_THE_ORIGIN((_, column, value) -> 1000 * Math.sin(column) + 0.01 * value),
        ONE_GIANT((row, _, value) -> row == 5 ? 1e12 * value : value),
        TINY((_, _, value) -> 1e-18 * value),
        FEW_VALUES((_, column, value) -> column < 4 ? Math.rint(value) : 0);

        @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
        final Data.Change change;

        Kind(Data.Change change) {
            this.change = change;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aScanAndABatchFindTheTrueScores(Kind kind, @TempDir Path folder) {
        float[][] vectors = Data.map(Data.gaussian(ROWS, DIMENSION, 1), kind.change);
        float[][] queries = Data.map(
                Data.gaussian(40, DIMENSION, 2),
                (row, column, value) -> row % 2 == 0 ? value : kind.change.apply(row, column, value));
        for (Metric metric : Metric.values()) {
            Oracle oracle = new Oracle(vectors, metric);
            try (MagIndex index = MagIndex.open(
                    Data.build(folder, MagIndex.builder().metric(metric).withoutGraph(), vectors))) {
                SearchOptions options = SearchOptions.exact().excluding(Ids.of(7));
                List<Hits> batch = index.searcher().searchAll(Vectors.of(queries), 15, options);
                for (int i = 0; i < queries.length; i++) {
                    Hits hits = index.search(queries[i], 15, options);
                    assertThat(batch.get(i)).hasToString(hits.toString());
                    int[] best = oracle.top(queries[i], 15, row -> row != 7);
                    for (int rank = 0; rank < best.length; rank++) {
                        float expected = (float) oracle.score(queries[i], best[rank]);
                        assertThat(hits.score(rank))
                                .as("%s, query %d, rank %d", metric, i, rank)
                                .isBetween(Math.nextDown(expected), Math.nextUp(expected));
                    }
                }
            }
        }
    }
}
