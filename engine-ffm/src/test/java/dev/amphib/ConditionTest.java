package dev.amphib;

import static dev.amphib.RandomSql.ROWS;
import static dev.amphib.RandomSql.TABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConditionTest {
    private static final float[] QUERY = {1, 2, 3, 4};

    @TempDir
    static Path folder;

    /** A tenth of the rows are copies, which have attributes of their own. */
    private static final float[][] VECTORS = IntStream.range(0, ROWS)
            .mapToObj(row -> Data.gaussian(1, 4, row % 10 == 0 ? row % 70 : row)[0])
            .toArray(float[][]::new);

    private static MagIndex index;

    @BeforeAll
    static void build() {
        index = MagIndex.open(Data.build(folder, MagIndex.builder().attributes(Attributes.of(TABLE)), VECTORS));
    }

    @AfterAll
    static void close() {
        index.close();
    }

    @Test
    void randomConditionsAgreeWithSqlite() throws SQLException {
        SplittableRandom random = new SplittableRandom(2);
        Oracle oracle = new Oracle(VECTORS, Metric.DOT);
        try (Connection sql = DriverManager.getConnection("jdbc:sqlite::memory:");
                Catalogue catalogue = Catalogue.open(folder.resolve("catalogue"))) {
            RandomSql.fill(sql);
            // Most rows go to a segment, and the last few stay in the buffer.
            catalogue.putAll(
                    Ids.of(LongStream.range(0, 1400).toArray()),
                    Vectors.of(Arrays.copyOf(VECTORS, 1400)),
                    Attributes.of(TABLE.subList(0, 1400)));
            IntStream.range(1400, ROWS).forEach(row -> catalogue.put("" + row, VECTORS[row], TABLE.get(row)));
            for (int trial = 0; trial < 1500; trial++) {
                String text = RandomSql.condition(random, trial % 4);
                Set<Integer> expected = new HashSet<>();
                try (var statement = sql.createStatement();
                        ResultSet rows =
                                statement.executeQuery("SELECT id FROM items WHERE " + RandomSql.theirs(text))) {
                    while (rows.next()) {
                        expected.add(rows.getInt(1));
                    }
                }
                Condition condition = Condition.parse(RandomSql.ours(text));
                SearchOptions exact = SearchOptions.exact().where(condition);
                List<String> ids =
                        expected.stream().map(String::valueOf).sorted().toList();
                assertThat(index.search(QUERY, ROWS, exact).ids().stream()
                                .sorted()
                                .toList())
                        .as(text)
                        .isEqualTo(ids);
                assertThat(catalogue
                                .search(QUERY, ROWS, SearchOptions.exact().where(Condition.parse(condition.toString())))
                                .ids()
                                .stream()
                                .sorted()
                                .toList())
                        .as(text)
                        .isEqualTo(ids);
                assertThat(oracle.recall(QUERY, 3, expected::contains, index.search(QUERY, 3, exact)))
                        .as(text)
                        .isOne();
                assertThat(oracle.recall(
                                QUERY,
                                3,
                                expected::contains,
                                index.search(
                                        QUERY, 3, SearchOptions.recall(0.99).where(condition))))
                        .as(text)
                        .isPositive();
            }
        }
    }

    @Test
    void valuesComeBackAsGiven() {
        assertThat(IntStream.range(0, ROWS).mapToObj(index::attributes).toList())
                .isEqualTo(TABLE);
        index.verify();
        Hits hits = index.search(QUERY, 50, SearchOptions.defaults().showing("tags", "n"));
        for (int rank = 0; rank < hits.size(); rank++) {
            assertThat(hits.attribute(rank, "tags"))
                    .isEqualTo(TABLE.get(hits.row(rank)).get("tags"));
            assertThat(hits.attributes(rank)).doesNotContainKey("code");
        }
        assertThat(index.search(QUERY, 1, SearchOptions.defaults().showingVectors())
                        .vector(0))
                .isEqualTo(VECTORS[hits.row(0)]);
        assertThatThrownBy(() -> hits.attribute(0, "code")).hasMessageContaining("showing");
        Path copy = Data.build(
                folder, MagIndex.builder().attributes(Attributes.of(TABLE)).withoutGraph(), VECTORS);
        MagIndex.builder().upgrade(copy);
        try (MagIndex upgraded = MagIndex.open(copy)) {
            upgraded.verify();
            assertThat(upgraded.search(QUERY, 1, SearchOptions.ef(5).showingAll())
                            .attributes(0))
                    .isEqualTo(TABLE.get(
                            index.search(QUERY, 1, SearchOptions.exact()).row(0)));
        }
    }

    @Test
    void typedPartsTakeTextLiterally() {
        Map<Condition, Predicate<Map<String, Object>>> cases = Map.of(
                Condition.equal("code", "' OR 1 = 1 --"), _ -> false,
                Condition.contains("code", "%"), row -> "50%".equals(row.get("code")),
                Condition.equal("unit price", 19.99f), row -> Objects.equals(19.99, row.get("unit price")),
                Condition.in("n", List.of((1L << 53) + 1)), row -> Objects.equals((1L << 53) + 1, row.get("n")),
                Condition.not(Condition.hasTag("tags", "a")),
                        row -> row.get("tags") instanceof List<?> tags && !tags.contains("a"),
                Condition.between("n", 0.5, 2).or(Condition.isNull("n")),
                        row -> !(row.get("n") instanceof Long n) || n == 1 || n == 2,
                Condition.anyOf(List.of()), _ -> false);
        cases.forEach((condition, holds) -> assertThat(Data.rows(
                        index.search(QUERY, ROWS, SearchOptions.exact().where(condition))))
                .as(condition.toString())
                .containsExactlyInAnyOrder(IntStream.range(0, ROWS)
                        .filter(row -> holds.test(TABLE.get(row)))
                        .toArray()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "n = 1 AND prize < 2|character 11: no attribute is named \"prize\"|\"unit price\" (floats)",
                "code = DE|character 8|single quotes",
                "code = 7|holds text|\"tags\" (tags)",
                "tags = 'a'|holds tags|'tag' IN tags",
                "n LIKE '1%'|LIKE needs text|character 1",
                "unit price < 2|character 6|double quotes",
                "'code' = 'a'|character 1|double quotes make a name",
                "code = 'it's'|character 12|expected AND",
                "n IN (1, 2|character 11|ends",
                "n < 1e99999999999|character 5|digits"
            })
    void faultsPointAtTheirPlace(String text, String one, String other) {
        Data.assertFails(
                AmphibException.Reason.BAD_INPUT,
                () -> index.search(QUERY, 1, SearchOptions.defaults().where(Condition.parse(text))),
                one,
                other);
    }

    @Test
    void limitsAreStatedAndHeld() {
        Map.of(
                        "(".repeat(100_000),
                        "100 levels",
                        "NOT ".repeat(101) + "sold",
                        "100 levels",
                        "sold OR ".repeat(10_000) + "sold",
                        "10000 tests",
                        " ".repeat(1_000_001),
                        "1000000")
                .forEach((text, limit) ->
                        Data.assertFails(AmphibException.Reason.BAD_INPUT, () -> Condition.parse(text), limit));
        assertThat(index.search(
                                QUERY,
                                1,
                                SearchOptions.exact()
                                        .where(Condition.parse("(".repeat(100) + "n < 1e-999999999" + ")".repeat(100))))
                        .size())
                .isOne();
        Data.assertFails(
                AmphibException.Reason.BAD_INPUT,
                () -> Attributes.of(List.of(Map.of("a", 1), Map.of("a", "x"))),
                "row 1",
                "\"a\"",
                "integers");
    }
}
