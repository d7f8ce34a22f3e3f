package dev.amphib;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A random table and random conditions on it, in our dialect and in SQLite's. */
final class RandomSql {
    static final int ROWS = 1500;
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
    static final List<Map<String, Object>> TABLE = table();

    private RandomSql() {}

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

    private static String quote(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** Tags are spelled as a call, which {@link #ours} and {@link #theirs} rewrite. */
    static String condition(SplittableRandom random, int depth) {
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

    static String ours(String condition) {
        return condition.replaceAll("tag\\{(.*?)}", "$1 IN tags");
    }

    static String theirs(String condition) {
        return condition.replaceAll(
                "tag\\{(.*?)}", "(CASE WHEN tags IS NOT NULL THEN $1 IN (SELECT value FROM json_each(tags)) END)");
    }

    static void fill(Connection sql) throws SQLException {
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
}
