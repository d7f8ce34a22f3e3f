package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No call undoes another. */
class SearchOptionsTest {
    private static final int ROWS = 6_000;
    private static final float[][] VECTORS = Data.varied(ROWS, 12, 1);
    private static final float[][] QUERIES = Data.gaussian(40, 12, 2);
    private static final Oracle ORACLE = new Oracle(VECTORS, Metric.DOT);
    private static final long START = 1_767_571_200;

    @TempDir
    static Path folder;

    private static Catalogue shop;

    private static Map<String, Object> attributesOf(int row) {
        SplittableRandom random = new SplittableRandom(row);
        long second = START + random.nextInt(5_000);
        return Map.of(
                "brand",
                VECTORS[row][0] > -1 ? 0L : 1L + row % 9,
                "shelf",
                "s" + random.nextInt(6),
                "second",
                second,
                "at",
                Instant.ofEpochSecond(second),
                "sale",
                random.nextInt(50) == 0);
    }

    /** A segment with a graph, patches on it, and a buffer. */
    @BeforeAll
    static void fill() {
        shop = Catalogue.open(folder.resolve("shop"));
        for (int[] range : new int[][] {{0, ROWS - 50}, {ROWS - 50, ROWS}}) {
            shop.putAll(
                    Ids.of(IntStream.range(range[0], range[1]).toArray()),
                    Vectors.of(Arrays.copyOfRange(VECTORS, range[0], range[1])),
                    Attributes.of(IntStream.range(range[0], range[1])
                            .mapToObj(SearchOptionsTest::attributesOf)
                            .toList()));
            shop.awaitMerges();
        }
        IntStream.range(0, 20).forEach(row -> shop.update("" + row, attributesOf(row)));
    }

    @AfterAll
    static void close() {
        shop.close();
    }

    private static Stream<Integer> bestFirst(float[] query, IntToDoubleFunction boost) {
        double[] merits = IntStream.range(0, ROWS)
                .mapToDouble(row -> ORACLE.score(query, row) + boost.applyAsDouble(row))
                .toArray();
        return IntStream.range(0, ROWS).boxed().sorted(Comparator.comparingDouble(row -> -merits[row]));
    }

    private static void check(SearchOptions exact, SearchOptions usual, int k, Function<float[], List<String>> truth) {
        double found = 0;
        for (float[] query : QUERIES) {
            List<String> best = truth.apply(query);
            assertThat(shop.search(query, k, exact).ids()).isEqualTo(best);
            found += shop.search(query, k, usual).ids().stream()
                            .filter(best::contains)
                            .count()
                    / (double) best.size();
        }
        assertThat(found / QUERIES.length).isGreaterThan(0.94);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 12, 40})
    void twoCapsBothHold(int k) {
        UnaryOperator<SearchOptions> capped =
                options -> options.atMost(2, "brand").atMost(3, "shelf").atMost(5, "brand");
        check(capped.apply(SearchOptions.exact()), capped.apply(SearchOptions.defaults()), k, query -> {
            List<Object> taken = new ArrayList<>();
            List<String> ids = new ArrayList<>();
            bestFirst(query, _ -> 0).forEachOrdered(row -> {
                List<Object> groups = List.of(
                        attributesOf(row).get("brand"), attributesOf(row).get("shelf"));
                if (ids.size() < k
                        && Collections.frequency(taken, groups.get(0)) < 2
                        && Collections.frequency(taken, groups.get(1)) < 3) {
                    taken.addAll(groups);
                    ids.add("" + row);
                }
            });
            return ids;
        });
    }

    @ParameterizedTest
    @CsvSource({"second, 0.001", "at, 0.001", "at, -0.01", "sale, 5", "sale, -5"})
    void aBoostByATimeOrABooleanGivesTheExactOrder(String name, double weight) {
        IntToDoubleFunction boost = row -> weight
                * (name.equals("sale")
                        ? (attributesOf(row).get("sale").equals(true) ? 1 : 0)
                        : (long) attributesOf(row).get("second"));
        check(
                SearchOptions.exact().boosting(name, weight),
                SearchOptions.defaults().boosting(name, weight),
                30,
                query -> bestFirst(query, boost).limit(30).map(String::valueOf).toList());
        Hits hits = shop.search(QUERIES[0], 1, SearchOptions.exact().boosting(name, weight));
        int row = (int) hits.longId(0);
        assertThat(hits.preciseScore(0))
                .isCloseTo(ORACLE.score(QUERIES[0], row) + boost.applyAsDouble(row), within(1e-6));
    }

    @Test
    void shownAttributesAddUpAndTheStrictestLimitHolds() {
        Hits all = shop.search(
                QUERIES[0], 10, SearchOptions.exact().showing("brand").showing("shelf"));
        assertThat(all.iterator().next().attributes()).containsOnlyKeys("brand", "shelf");
        assertThat(shop.search(QUERIES[0], 1, SearchOptions.exact().showingAll().showing("brand"))
                        .attributes(0))
                .hasSize(5);
        assertThat(shop.search(
                                QUERIES[0],
                                10,
                                SearchOptions.exact().minScore(all.score(2)).minScore(all.score(7)))
                        .size())
                .isEqualTo(3);
        assertThat(shop.search(
                                QUERIES[0],
                                10,
                                SearchOptions.exact().maxScored(200).maxScored(5_000))
                        .vectorsScored())
                .isLessThanOrEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({"10, 3", "25, 2", "7, 5"})
    void theLastPageHasNoCursor(int k, int pages) {
        SearchOptions some =
                SearchOptions.exact().allowing(Ids.of(IntStream.range(0, 30).toArray()));
        List<String> ids = new ArrayList<>();
        Hits page = null;
        for (int number = 0; number < pages; number++) {
            page = shop.search(QUERIES[0], k, page == null ? some : some.after(page.cursor()));
            ids.addAll(page.ids());
            assertThat(page.cursor().isEmpty()).isEqualTo(number == pages - 1);
        }
        assertThat(ids).hasSize(30).doesNotHaveDuplicates();
        assertThat(shop.search(QUERIES[0], k, some.after("")).size()).isZero();
    }

    @Test
    void tiedIntegerIdsComeByValue() {
        List<String> ids = List.of("-100", "-20", "-3", "0", "3", "20", "-", "a");
        try (Catalogue tied = Catalogue.open(folder.resolve("tied"))) {
            ids.reversed().forEach(id -> tied.put(id, new float[] {1}));
            assertThat(tied.search(new float[] {1}, 10).ids()).isEqualTo(ids);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "SearchOptions.recall(0.9), 0",
        "options.recall(0.9), 1",
        "options.ef(9), 1",
        "options.exact(), 1",
        "Condition.isNull(name), 0",
        "condition.isNull(name), 1"
    })
    void aFactoryCannotBeCalledOnWhatItWouldDrop(String call, int exit, @TempDir Path own) throws IOException {
        Path source = Files.writeString(
                own.resolve("Use.java"),
                "import dev.amphib.*; class Use { Object use(SearchOptions options, Condition condition, String name) { return "
                        + call + "; } }");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                OutputStream.nullOutputStream(),
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString()))
                .isEqualTo(exit);
    }
}
