package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Recall under conditions, by each of the ways that a search can take. */
@Tag("slow")
class FilteredSearchTest {
    private static final float[][] VECTORS = Data.varied(200_000, 8, 1);
    private static final float[][] QUERIES =
            Data.map(Data.gaussian(60, 8, 2), (_, column, value) -> column == 0 ? 2 + Math.abs(value) : value);
    private static final Oracle ORACLE = new Oracle(VECTORS, Metric.DOT);

    @TempDir
    static Path folder;

    private static MagIndex index;

    @BeforeAll
    static void build() {
        Attributes attributes = Attributes.of(
                VECTORS.length,
                Map.of("lot", AttributeType.INTEGER, "x", AttributeType.FLOAT),
                row -> Map.of("lot", row % 1000, "x", (double) VECTORS[row][0]));
        index = MagIndex.open(
                Data.build(folder, MagIndex.builder().attributes(attributes).buildPool(32), VECTORS));
    }

    @AfterAll
    static void close() {
        index.close();
    }

    /** Returns the mean work. */
    private static double assertMeets(double target, String condition, IntPredicate qualifies) {
        List<Hits> all = index.searchAll(
                Vectors.of(QUERIES), 10, SearchOptions.recall(target).where(Condition.parse(condition)));
        assertThat(IntStream.range(0, QUERIES.length)
                        .parallel()
                        .mapToDouble(query -> ORACLE.recall(QUERIES[query], 10, qualifies, all.get(query)))
                        .average()
                        .orElseThrow())
                .as(condition)
                .isGreaterThan(target - 0.015);
        return all.stream().mapToLong(Hits::vectorsScored).average().orElseThrow();
    }

    @Test
    void aBroadConditionWalksAndANarrowOneScansOnlyItsRows() {
        assertThat(assertMeets(0.99, "lot < 500", row -> row % 1000 < 500)).isLessThan(5_000);
        assertThat(assertMeets(0.99, "lot < 10", row -> row % 1000 < 10)).isEqualTo(2_000);
    }

    /** Each value has a row or two, so the rows come in thousands of short runs. */
    @ParameterizedTest
    @ValueSource(ints = {20_000, 97, 3})
    void aLongListGivesTheRowsThatItNames(int gap) {
        IntPredicate isListed = row -> row % gap == 0 || row < 700;
        Condition listed = Condition.in(
                "x",
                IntStream.range(0, VECTORS.length)
                        .filter(isListed)
                        .mapToObj(row -> (double) VECTORS[row][0])
                        .toList());
        Set<Float> values = IntStream.range(0, VECTORS.length)
                .filter(isListed)
                .mapToObj(row -> VECTORS[row][0])
                .collect(Collectors.toSet());
        IntPredicate passes = row -> values.contains(VECTORS[row][0]);
        for (float[] query : Arrays.copyOf(QUERIES, 5)) {
            Hits among = index.search(query, 10, SearchOptions.exact().where(listed));
            assertThat(ORACLE.recall(query, 10, passes, among)).isEqualTo(1);
            assertThat(among.vectorsScored())
                    .isEqualTo(IntStream.range(0, VECTORS.length).filter(passes).count());
            Hits others = index.search(query, 10, SearchOptions.ef(400).where(Condition.not(listed)));
            assertThat(ORACLE.recall(query, 10, passes.negate(), others)).isEqualTo(1);
        }
    }

    @Test
    void rowsFarFromTheQueryAreFoundWithoutScoringThemAll() {
        assertThat(assertMeets(0.95, "x < 0", row -> VECTORS[row][0] < 0)).isLessThan(30_000);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.99, 1})
    void eachQueryOfABatchHasItsOwnOptions(double target) {
        IntFunction<SearchOptions> options = query -> (query % 7 == 0
                        ? SearchOptions.recall(target).where(Condition.equal("lot", query))
                        : SearchOptions.recall(target))
                .excluding(Ids.of(index.search(QUERIES[query], 5).longIds()));
        List<Hits> all = index.searchAll(Vectors.of(QUERIES), 10, options);
        for (int query = 0; query < QUERIES.length; query++) {
            assertThat(all.get(query).ids())
                    .isEqualTo(index.search(QUERIES[query], 10, options.apply(query))
                            .ids())
                    .doesNotContainAnyElementsOf(index.search(QUERIES[query], 5).ids());
        }
    }
}
