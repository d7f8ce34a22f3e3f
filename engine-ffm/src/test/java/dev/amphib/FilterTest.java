package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException.Reason;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
    private static final float[][] VECTORS = Data.varied(60_000, 12, 1);
    private static final float[][] QUERIES = Data.gaussian(30, 12, 2);
    private static final Oracle ORACLE = new Oracle(VECTORS, Metric.DOT);
    private static final SearchOptions EFFORT = SearchOptions.ef(50);

    @TempDir
    static Path folder;

    private static MagIndex index;

    private static long idOf(int row) {
        return Long.MIN_VALUE + 7L * row;
    }

    private static Ids idsOf(IntStream rows) {
        return Ids.of(rows.mapToLong(FilterTest::idOf).toArray());
    }

    @BeforeAll
    static void build() {
        index = MagIndex.open(
                Data.build(folder, MagIndex.builder().ids(idsOf(IntStream.range(0, VECTORS.length))), VECTORS));
    }

    @AfterAll
    static void close() {
        index.close();
    }

    private static double recall(IntPredicate qualifies, SearchOptions options) {
        return Arrays.stream(QUERIES)
                .mapToDouble(query -> ORACLE.recall(query, 10, qualifies, index.search(query, 10, options)))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 20, 1000, 20_000})
    void listsAndPredicatesKeepRecall(int oneIn) {
        IntPredicate qualifies = row -> row % oneIn == 0;
        SearchOptions listed =
                EFFORT.allowing(idsOf(IntStream.range(0, VECTORS.length).filter(qualifies)));
        assertThat(recall(qualifies, listed)).isGreaterThan(0.97);
        assertThat(recall(qualifies, EFFORT.whereLongId(id -> qualifies.test((int) ((id - Long.MIN_VALUE) / 7)))))
                .isGreaterThan(0.97);
        Hits hits = index.search(QUERIES[0], 10, listed);
        assertThat(hits.poolSize() > 0).as("walks only where that is cheaper").isEqualTo(oneIn == 2);
        assertThat(hits.vectorsScored()).isLessThanOrEqualTo(VECTORS.length / oneIn);
    }

    @Test
    void removingTheLongVectorsCostsTimeButNotRecall() {
        IntPredicate isShort = row -> ORACLE.score(VECTORS[row], row) < 11;
        assertThat(recall(isShort, EFFORT.whereRow(isShort))).isGreaterThan(0.97);
        assertThat(index.search(QUERIES[0], 10, EFFORT.whereRow(isShort)).vectorsScored())
                .isLessThan(
                        3 * IntStream.range(0, VECTORS.length).filter(isShort).count() / 2);
    }

    @Test
    void theTrueTopCanBeExcluded() {
        double recall = Arrays.stream(QUERIES)
                .mapToDouble(query -> {
                    int[] best = Arrays.stream(ORACLE.top(query, 300, _ -> true))
                            .sorted()
                            .toArray();
                    Hits hits = index.search(query, 10, EFFORT.excluding(idsOf(Arrays.stream(best))));
                    return ORACLE.recall(query, 10, row -> Arrays.binarySearch(best, row) < 0, hits);
                })
                .average()
                .orElseThrow();
        assertThat(recall).isGreaterThan(0.97);
    }

    @Test
    void filtersCombineAndIgnoreUnknownIds() {
        SearchOptions options = EFFORT.allowing(idsOf(IntStream.range(0, 9)))
                .allowing(idsOf(IntStream.range(2, 20)))
                .excluding(idsOf(IntStream.of(3)))
                .excluding(Ids.of("nobody", "" + idOf(4)))
                .whereRow(row -> row != 5)
                .whereId(id -> !id.equals("" + idOf(6)));
        assertThat(Data.rows(index.search(QUERIES[0], 10, options))).containsExactlyInAnyOrder(2, 7, 8);
        assertThat(index.search(QUERIES[0], 10, EFFORT.allowing(Ids.of("nobody")))
                        .size())
                .isZero();
    }

    @Test
    void theFloorKeepsScoresAtOrAboveIt() {
        float third = index.search(QUERIES[0], 10, EFFORT).score(2);
        assertThat(index.search(QUERIES[0], 10, EFFORT.minScore(third)).size()).isEqualTo(3);
        try (MagIndex distances = Data.index(folder, Metric.EUCLIDEAN, new float[][] {{0, 9}, {3, 4}, {0, 0}})) {
            assertThat(distances.search(new float[2], 3, EFFORT.minScore(5))).hasToString("[2=0.0, 1=5.0]");
        }
    }

    @Test
    void moreLikeThisLeavesTheItemOut() {
        int longest = ORACLE.top(QUERIES[0], 1, _ -> true)[0];
        assertThat(ORACLE.recall(
                        VECTORS[longest], 10, row -> row != longest, index.searchLike("" + idOf(longest), 10, EFFORT)))
                .isGreaterThan(0.8);
        Data.assertFails(Reason.BAD_INPUT, () -> index.searchLike("nobody", 1, EFFORT), "nobody");
    }

    @Test
    void aPredicatesOwnFailureIsNotMistakenForDamage() {
        assertThatThrownBy(() -> index.search(
                        QUERIES[0], 1, EFFORT.whereRow(row -> List.of().get(row) == null)))
                .isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void idsAreLookedUpBothWays() {
        assertThat(index.rowOf(idOf(123))).isEqualTo(123);
        assertThat(index.rowOf(5)).isEqualTo(-1);
        Hits hits = index.searcher().search(VECTORS[0], 1, EFFORT.allowing(idsOf(IntStream.of(0))));
        assertThat(hits.longId(0)).isEqualTo(Long.MIN_VALUE);
        List<String> ids = List.of("007", "7", "naïve\t😀", " ");
        try (MagIndex named =
                MagIndex.open(Data.build(folder, MagIndex.builder().ids(Ids.of(ids)), Data.gaussian(4, 2, 1)))) {
            assertThat(IntStream.range(0, 4).mapToObj(named::id)).isEqualTo(ids);
            assertThat(ids).map(named::rowOf).containsExactly(0, 1, 2, 3);
            assertThat(named.info().hasIntegerIds()).isFalse();
        }
    }

    @Test
    void badIdsAreRefusedByPlace() {
        Consumer<Ids> build = ids -> Data.build(folder, MagIndex.builder().ids(ids), Data.gaussian(3, 2, 1));
        Data.assertFails(Reason.BAD_INPUT, () -> build.accept(Ids.of("a", "b", "a")), "row 2 repeats", "row 0");
        Data.assertFails(Reason.BAD_INPUT, () -> build.accept(Ids.of("a", "b")), "2 ids for 3");
        Data.assertFails(Reason.BAD_INPUT, () -> build.accept(Ids.of("a", "b", "x".repeat(4097))), "row 2", "4096");
    }
}
