package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a search spends follows what was asked of it. */
class EffortTest {
    private static final float[][] VECTORS = Data.varied(20_000, 24, 1);
    private static final float[][] QUERIES = Data.varied(200, 24, 2);
    private static MagIndex index;

    @BeforeAll
    static void build(@TempDir Path folder) {
        index = Data.index(folder, Metric.DOT, VECTORS);
    }

    @AfterAll
    static void close() {
        index.close();
    }

    private static List<Hits> search(int k, SearchOptions options) {
        return index.searchAll(Vectors.of(QUERIES), k, options);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 100, 400})
    void aLowerTargetIsCheaper(int k) {
        assertThat(Stream.of(0.7, 0.9, 0.95, 0.99, 0.999)
                        .map(target -> search(k, SearchOptions.recall(target)).stream()
                                .mapToLong(Hits::vectorsScored)
                                .sum()))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void aHighTargetStaysOnTheGraph() {
        assertThat(search(10, SearchOptions.recall(0.999))).allMatch(hits -> hits.poolSize() > 0);
    }

    @Test
    void eachQueryDecidesItsOwnEffort() {
        assertThat(search(10, SearchOptions.recall(0.99)).stream()
                        .map(Hits::poolSize)
                        .distinct())
                .hasSizeGreaterThan(3);
    }

    @Test
    void aCapHoldsAndSaysWhenItMattered() {
        Oracle oracle = new Oracle(VECTORS, Metric.DOT);
        for (SearchOptions options : List.of(
                SearchOptions.recall(0.99),
                SearchOptions.ef(64).euclideanSteps(4),
                SearchOptions.exact(),
                SearchOptions.defaults().excluding(Ids.of(1, 2, 3)))) {
            List<Hits> free = search(10, options);
            assertThat(free).noneMatch(Hits::cutShort);
            for (long cap : new long[] {1, 7, 20, 300, 1000, 3000, 100_000}) {
                List<Hits> capped = search(10, options.maxScored(cap));
                for (int i = 0; i < QUERIES.length; i += 10) {
                    Hits hits = capped.get(i);
                    assertThat(hits.vectorsScored()).isLessThanOrEqualTo(cap);
                    if (cap >= 20) {
                        oracle.recall(QUERIES[i], 10, _ -> true, hits);
                    }
                    if (!hits.cutShort()) {
                        assertThat(hits)
                                .as("cap %d", cap)
                                .hasToString(free.get(i).toString());
                    }
                    if (cap > 2 * free.get(i).vectorsScored()) {
                        assertThat(hits.cutShort()).isFalse();
                    }
                }
            }
        }
    }

    @Test
    void warmingUpChangesNoResult() {
        String before = search(10, SearchOptions.defaults()).toString();
        index.warmUp();
        assertThat(search(10, SearchOptions.defaults())).hasToString(before);
    }
}
