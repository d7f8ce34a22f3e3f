package dev.amphib.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.Alteration;
import dev.amphib.Metric;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.ai.document.Document;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.SimpleVectorStore;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.ai.vectorstore.filter.Filter;
import org.springframework.ai.vectorstore.filter.Filter.ExpressionType;

class StoreTest {
    private static final List<String> KEYS = List.of("year", "price", "country", "sale", "two words", "never set");

    private final SplittableRandom random = new SplittableRandom(1);
    private final StandInModel model = new StandInModel();

    @TempDir
    Path folder;

    private Object valueOf(String key) {
        return switch (key) {
            case "year" ->
                random.nextBoolean() ? (Object) random.nextInt(2018, 2024) : (Object) random.nextLong(2018, 2024);
            case "price" ->
                random.nextBoolean() ? (Object) (random.nextInt(-12, 12) / 4.0) : (Object) random.nextInt(-3, 3);
            case "sale" -> random.nextBoolean();
            default -> List.of("BG", "NL", "nl", "", "Côte d'Ivoire", "a\"b").get(random.nextInt(6));
        };
    }

    private String words() {
        return "w" + random.nextInt(40) + " w" + random.nextInt(40) + " x" + random.nextInt();
    }

    private Document document() {
        Map<String, Object> metadata = new HashMap<>();
        KEYS.subList(0, 5).stream().filter(_ -> random.nextInt(4) > 0).forEach(key -> metadata.put(key, valueOf(key)));
        return new Document("d" + random.nextInt(400), words(), metadata);
    }

    private Filter.Expression filter(int depth) {
        ExpressionType type = List.of(ExpressionType.values()).get(random.nextInt(ExpressionType.values().length));
        String name = KEYS.get(random.nextInt(KEYS.size()));
        Filter.Key key = new Filter.Key(name.contains(" ") ? "\"" + name + "\"" : name);
        return switch (type) {
            case AND, OR ->
                depth == 0
                        ? filter(0)
                        : new Filter.Expression(type, filter(depth - 1), new Filter.Group(filter(depth - 1)));
            case NOT -> depth == 0 ? filter(0) : new Filter.Expression(type, filter(depth - 1));
            case IN, NIN -> new Filter.Expression(type, key, new Filter.Value(List.of(valueOf(name), valueOf(name))));
            case ISNULL, ISNOTNULL -> new Filter.Expression(type, key);
            default -> new Filter.Expression(type, key, new Filter.Value(valueOf(name)));
        };
    }

    @Test
    void randomFiltersSearchesAndDeletesAgreeWithSpringsOwnStore() {
        VectorStore reference = SimpleVectorStore.builder(model).build();
        int found = 0;
        try (AmphibVectorStore store =
                AmphibVectorStore.builder(model).directory(folder).recall(1).build()) {
            for (int round = 0; round < 12; round++) {
                List<Document> documents =
                        IntStream.range(0, 60).mapToObj(_ -> document()).toList();
                Filter.Expression doomed = new Filter.Expression(
                        ExpressionType.AND, new Filter.Group(filter(1)), new Filter.Group(filter(2)));
                for (VectorStore each : List.of(store, reference)) {
                    each.add(documents);
                    each.delete(List.of("d" + round, "unknown"));
                    if (round % 3 == 2) {
                        each.delete(doomed);
                    }
                }
                if (round % 4 == 1) {
                    store.catalogue().merge();
                }
                for (int trial = 0; trial < 100; trial++) {
                    SearchRequest request = SearchRequest.builder()
                            .query(words())
                            .topK(random.nextBoolean() ? 5 : 500)
                            .similarityThreshold(random.nextInt(3) * 0.1)
                            .filterExpression(trial == 0 ? null : filter(3))
                            .build();
                    List<Document> expected = reference.similaritySearch(request);
                    List<Document> actual = store.similaritySearch(request);
                    assertThat(actual)
                            .as("%s", request)
                            .extracting(Document::getId)
                            .containsExactlyInAnyOrderElementsOf(
                                    expected.stream().map(Document::getId).toList());
                    for (int rank = 0; rank < expected.size(); rank++) {
                        assertThat(actual.get(rank).getScore())
                                .isCloseTo(expected.get(rank).getScore(), within(1e-5));
                    }
                    found += actual.size();
                }
            }
        }
        assertThat(found).isGreaterThan(10_000);
    }

    private static List<String> passing(VectorStore store, ExpressionType type, Object value) {
        return store
                .similaritySearch(SearchRequest.builder()
                        .query("same")
                        .topK(100)
                        .filterExpression(new Filter.Expression(type, new Filter.Key("n"), new Filter.Value(value)))
                        .build())
                .stream()
                .map(Document::getId)
                .toList();
    }

    @Test
    void numbersOfAnyClassAndLengthCompareExactly() {
        List<Number> rising = List.of(
                Double.NEGATIVE_INFINITY,
                new BigDecimal("-1e400"),
                Long.MIN_VALUE,
                -12,
                -1.25,
                new BigDecimal("-1.2"),
                -1e-300,
                0,
                0.1f,
                new BigDecimal("0.10000000000000000001"),
                1,
                10,
                1234567890123456788L,
                new BigDecimal("1234567890123456789"),
                new BigInteger("1234567890123456790"),
                new BigInteger("9".repeat(30)),
                Double.POSITIVE_INFINITY);
        List<String> ids =
                IntStream.range(0, rising.size()).mapToObj(Integer::toString).toList();
        try (AmphibVectorStore store = Example.open(model, folder)) {
            store.add(IntStream.range(0, ids.size())
                    .mapToObj(i -> new Document(ids.get(i), "same", Map.<String, Object>of("n", rising.get(i))))
                    .toList());
            for (int i = 0; i < ids.size(); i++) {
                assertThat(passing(store, ExpressionType.EQ, rising.get(i))).containsExactly(ids.get(i));
                assertThat(passing(store, ExpressionType.LT, rising.get(i)))
                        .containsExactlyInAnyOrderElementsOf(ids.subList(0, i));
            }
            assertThat(passing(store, ExpressionType.IN, List.of(0.1, new BigDecimal("10.00"), -0.0)))
                    .containsExactlyInAnyOrder("8", "11", "7");
            store.delete(new Filter.Expression(
                    ExpressionType.EQ, new Filter.Key("n"), new Filter.Value(1234567890123456789L)));
            assertThat(store.catalogue().count()).isEqualTo(ids.size() - 1);
            assertThat(passing(store, ExpressionType.GT, 1e18)).containsExactlyInAnyOrder("12", "14", "15", "16");
        }
    }

    @Test
    void aDocumentComesBackAsItWasAfterARestart() {
        Map<String, Object> metadata = Map.of(
                "int",
                1,
                "long",
                1L,
                "float",
                0.1f,
                "nan",
                Double.NaN,
                "decimal",
                new BigDecimal("0.10"),
                "truth",
                true,
                "text",
                "1",
                "list",
                List.of("a", "b"),
                "map",
                Map.of("inner", 2),
                "half",
                "\uD83D");
        String text = "a \"quoted\" line\nwith \uD83D\uDE00";
        try (AmphibVectorStore store = Example.open(model, folder)) {
            store.add(List.of(new Document("only", "replaced", Map.of()), new Document("only", text, metadata)));
        }
        try (AmphibVectorStore store = Example.open(model, folder)) {
            assertThat(store.similaritySearch(SearchRequest.builder()
                            .query(text)
                            .filterExpression("list IS NOT NULL")
                            .build()))
                    .singleElement()
                    .satisfies(found -> {
                        assertThat(found.getText()).isEqualTo(text);
                        assertThat(found.getMetadata())
                                .containsAllEntriesOf(metadata)
                                .containsKey("distance")
                                .hasSize(metadata.size() + 1);
                    });
        }
    }

    @Test
    @SuppressWarnings("JavaUtilDate") // Spring AI's filters take it.
    void oddFiltersGetAnAnswerOrAClearRefusal() {
        try (AmphibVectorStore store = AmphibVectorStore.builder(model)
                .directory(folder)
                .metric(Metric.EUCLIDEAN)
                .build()) {
            store.delete("n == 1");
            assertThat(passing(store, ExpressionType.EQ, 1)).isEmpty();
            store.add(List.of(
                    new Document("text", "same", Map.of("n", "2026-01-20T11:00:00Z")),
                    new Document("number", "same", Map.of("n", 7))));
            assertThat(passing(store, ExpressionType.EQ, Date.from(java.time.Instant.parse("2026-01-20T11:00:00Z"))))
                    .containsExactly("text");
            assertThat(passing(store, ExpressionType.LT, 9)).containsExactly("number");
            assertThat(passing(store, ExpressionType.NE, 7)).containsExactly("text");
            assertThatThrownBy(() -> passing(store, ExpressionType.EQ, Map.of()))
                    .hasMessageContaining("compares \"n\"");
            Filter.Expression chain =
                    new Filter.Expression(ExpressionType.EQ, new Filter.Key("n"), new Filter.Value(0));
            for (int value = 1; value < 2_000; value++) {
                chain = new Filter.Expression(
                        ExpressionType.OR,
                        chain,
                        new Filter.Expression(ExpressionType.EQ, new Filter.Key("n"), new Filter.Value(value)));
            }
            store.delete(chain);
            assertThat(store.similaritySearch("same"))
                    .singleElement()
                    .extracting(Document::getId, Document::getScore)
                    .containsExactly("text", 1.0);
        }
    }

    private static List<String> idsWhere(VectorStore store, String filter) {
        return store
                .similaritySearch(SearchRequest.builder()
                        .query("w1")
                        .topK(100)
                        .filterExpression(filter)
                        .build())
                .stream()
                .map(Document::getId)
                .sorted()
                .toList();
    }

    @Test
    void textIsTextAndAListIsTestedByItsMembers() {
        try (AmphibVectorStore store =
                        AmphibVectorStore.builder(model).directory(folder).build();
                AmphibVectorStore reader = AmphibVectorStore.builder(model)
                        .directory(folder)
                        .readOnly()
                        .build()) {
            store.add(List.of(
                    new Document("a", "w1", Map.of("day", "2026-01-05", "roles", List.of("admin", 1))),
                    new Document("b", "w1", Map.of("day", "5 Jan 2026", "roles", List.of("1"))),
                    new Document("c", "w1", Map.of("day", "01/02/2026", "roles", "admin"))));
            reader.catalogue().refresh();
            assertThat(idsWhere(reader, "day == '2026-01-05'")).containsExactly("a");
            assertThat(idsWhere(reader, "day < '2026-01-06'")).containsExactly("a", "c");
            assertThat(idsWhere(reader, "roles nin ['admin']")).containsExactly("b");
            assertThat(idsWhere(reader, "roles in [1, 2]")).containsExactly("a");
            assertThatThrownBy(() -> reader.delete(List.of("a"))).hasMessageContaining("reading only");
            // As an earlier release stored it.
            store.catalogue().alter(new Alteration().drop("members:roles"));
        }
        assertThatThrownBy(() -> AmphibVectorStore.builder(model)
                        .directory(folder)
                        .readOnly()
                        .build())
                .hasMessageContaining("once for writing");
        try (AmphibVectorStore store =
                AmphibVectorStore.builder(model).directory(folder).build()) {
            assertThat(idsWhere(store, "roles != 'admin'")).containsExactly("b");
        }
    }
}
