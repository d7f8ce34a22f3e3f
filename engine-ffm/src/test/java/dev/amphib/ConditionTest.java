package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConditionTest {
    private static final int ROWS = 1500;
    private static final List<Long> INTEGERS =
            List.of(Long.MIN_VALUE, -3L, 0L, 1L, 2L, 7L, 1L << 53, (1L << 53) + 1, Long.MAX_VALUE - 1, Long.MAX_VALUE);
    private static final List<Double> FLOATS = List.of(-1e300, -2.5, 0.0, 0.5, 1.0, 2.0, 19.99, 0x1p53, 0x1p63, 1e300);
    private static final List<String> TEXTS = List.of(
            "",
            "007",
            "7",
            "a",
            "A",
            "ab",
            "abcdefg",
            "abcdefgh",
            "abcdefgi",
            "it's",
            "50%",
            "a_b",
            "é",
            "\uFFFD",
            "😀");
    private static final List<String> PATTERNS =
            List.of("%", "a%", "%b", "_", "a_b", "abcdefg_", "%'%", "a", "%1_", "w1%5", "%%a%", "");
    private static final List<String> SIGNS = List.of("=", "!=", "<>", "<", "<=", ">", ">=");
    private static final float[] QUERY = {1, 2, 3, 4};

    @TempDir
    static Path folder;

    private static final List<Map<String, Object>> TABLE = table();
    /** A tenth of the rows are copies, which have attributes of their own. */
    private static final float[][] VECTORS = IntStream.range(0, ROWS)
            .mapToObj(row -> Data.gaussian(1, 4, row % 10 == 0 ? row % 70 : row)[0])
            .toArray(float[][]::new);

    private static MagIndex index;

    private static <T> T pick(List<T> values, SplittableRandom random) {
        return values.get(random.nextInt(values.size()));
    }

    private static List<Map<String, Object>> table() {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, ROWS)
                .mapToObj(_ -> {
                    Map<String, Object> row = new HashMap<>(Map.of(
                            "n",
                            pick(INTEGERS, random),
                            "unit price",
                            pick(FLOATS, random),
                            "code",
                            pick(TEXTS, random),
                            "word",
                            "w" + random.nextInt(5000),
                            "sold",
                            random.nextBoolean(),
                            "tags",
                            Stream.generate(() -> pick(TEXTS, random))
                                    .limit(random.nextInt(4))
                                    .toList()));
                    row.keySet().stream()
                            .sorted()
                            .filter(_ -> random.nextInt(6) == 0)
                            .toList()
                            .forEach(row::remove);
                    if (random.nextInt(40) == 0) {
                        row.put("rare", pick(INTEGERS, random));
                    }
                    return row;
                })
                .toList();
    }

    @BeforeAll
    static void build() {
        index = MagIndex.open(Data.build(folder, MagIndex.builder().attributes(Attributes.of(TABLE)), VECTORS));
    }

    @AfterAll
    static void close() {
        index.close();
    }

    private static String quote(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** Tags are spelled as a call, which {@link #ours} and {@link #theirs} rewrite. */
    private static String condition(SplittableRandom random, int depth) {
        if (depth > 0 && random.nextInt(4) > 0) {
            String both = condition(random, depth - 1)
                    + pick(List.of(" AND ", " or ", " And NOT ", " OR not "), random)
                    + condition(random, depth - 1);
            return pick(List.of(both, "(" + both + ")", "NOT (" + both + ")"), random);
        }
        boolean isText = random.nextBoolean();
        String name = pick(isText ? List.of("code", "WORD") : List.of("n", "\"unit price\"", "rare"), random);
        Supplier<String> value = () -> random.nextInt(25) == 0
                ? "NULL"
                : isText
                        ? quote(random.nextInt(4) == 0 ? "w" + random.nextInt(5000) : pick(TEXTS, random))
                        : random.nextBoolean()
                                ? pick(INTEGERS, random).toString()
                                : pick(List.of("-2.5", "0.5", "1.0", "19.99", "1e300", "-1e300", ".25"), random);
        String not = random.nextBoolean() ? " not" : "";
        return switch (random.nextInt(9)) {
            case 0 -> name + " IS" + not + " null";
            case 1 -> name + not + " BETWEEN " + value.get() + " AND " + value.get();
            case 2 ->
                name + not + " in ("
                        + Stream.generate(value).limit(random.nextInt(1, 5)).collect(Collectors.joining(",")) + ")";
            case 3 ->
                pick(List.of("code", "word"), random) + not + " LIKE "
                        + pick(List.of(quote(pick(PATTERNS, random)), "'%!%' ESCAPE '!'"), random);
            case 4 -> not + " tag{" + quote(pick(TEXTS, random)) + "}";
            case 5 ->
                pick(
                        List.of(
                                "sold",
                                "sold = FALSE",
                                "sold IS NOT TRUE",
                                "tags IS NULL",
                                "tags IS NOT NULL",
                                "1 = 1",
                                "n < \"unit price\"",
                                "code >= word"),
                        random);
            case 6 -> value.get() + pick(SIGNS, random) + name;
            default -> name + " " + pick(SIGNS, random) + " " + value.get();
        };
    }

    private static String ours(String condition) {
        return condition.replaceAll("tag\\{(.*?)}", "$1 IN tags");
    }

    private static String theirs(String condition) {
        return condition.replaceAll(
                "tag\\{(.*?)}", "(CASE WHEN tags IS NOT NULL THEN $1 IN (SELECT value FROM json_each(tags)) END)");
    }

    private static void fill(Connection sql) throws SQLException {
        try (var statement = sql.createStatement()) {
            statement.execute("PRAGMA case_sensitive_like = ON");
            statement.execute("CREATE TABLE items (id, n, \"unit price\", code, word, sold, rare, tags)");
        }
        try (PreparedStatement insert = sql.prepareStatement("INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?)")) {
            for (int row = 0; row < ROWS; row++) {
                int place = 1;
                insert.setObject(place++, row);
                for (String name : List.of("n", "unit price", "code", "word", "sold", "rare")) {
                    insert.setObject(place++, TABLE.get(row).get(name));
                }
                insert.setObject(
                        place,
                        TABLE.get(row).get("tags") instanceof List<?> tags
                                ? tags.stream()
                                        .map(tag -> "\"" + tag + "\"")
                                        .toList()
                                        .toString()
                                : null);
                insert.execute();
            }
        }
    }

    @Test
    void randomConditionsAgreeWithSqlite() throws SQLException {
        SplittableRandom random = new SplittableRandom(2);
        Oracle oracle = new Oracle(VECTORS, Metric.DOT);
        try (Connection sql = DriverManager.getConnection("jdbc:sqlite::memory:");
                Catalogue catalogue = Catalogue.open(folder.resolve("catalogue"))) {
            fill(sql);
            // Most rows go to a segment, and the last few stay in the buffer.
            catalogue.putAll(
                    Ids.of(LongStream.range(0, 1400).toArray()),
                    Vectors.of(Arrays.copyOf(VECTORS, 1400)),
                    Attributes.of(TABLE.subList(0, 1400)));
            IntStream.range(1400, ROWS).forEach(row -> catalogue.put("" + row, VECTORS[row], TABLE.get(row)));
            for (int trial = 0; trial < 1500; trial++) {
                String text = condition(random, trial % 4);
                Set<Integer> expected = new HashSet<>();
                try (var statement = sql.createStatement();
                        ResultSet rows = statement.executeQuery("SELECT id FROM items WHERE " + theirs(text))) {
                    while (rows.next()) {
                        expected.add(rows.getInt(1));
                    }
                }
                Condition condition = Condition.parse(ours(text));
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
