package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A write keeps all that it was not asked to change, or is refused. */
class LosslessWritesTest {
    private static final float[] ONE = {1, 0};

    @TempDir
    Path root;

    private static List<String> idsOf(Catalogue shop) {
        return shop.items(Condition.allOf(List.of())).map(Item::id).sorted().toList();
    }

    static Stream<Arguments> conversions() {
        return Stream.of(
                Arguments.of("01067", AttributeType.INTEGER, null),
                Arguments.of("+4930123", AttributeType.INTEGER, null),
                Arguments.of("1.10", AttributeType.FLOAT, null),
                Arguments.of("9007199254740993", AttributeType.FLOAT, null),
                Arguments.of(9007199254740993L, AttributeType.FLOAT, null),
                Arguments.of("1e400", AttributeType.FLOAT, null),
                Arguments.of("1e-400", AttributeType.FLOAT, null),
                Arguments.of(List.of("a|b", "c"), AttributeType.TEXT, null),
                Arguments.of(List.of(" a"), AttributeType.TEXT, null),
                Arguments.of("a,,b", AttributeType.TAGS, null),
                Arguments.of("2026-01-05T10:00:00.000000001Z", AttributeType.TIME, null),
                Arguments.of(2.5, AttributeType.INTEGER, null),
                Arguments.of("1067", AttributeType.INTEGER, 1067L),
                Arguments.of("12", AttributeType.FLOAT, 12.0),
                Arguments.of(List.of("a", "b"), AttributeType.TEXT, "a|b"),
                Arguments.of(List.of(1, 2), AttributeType.TEXT, "1|2"),
                Arguments.of("a, b", AttributeType.TAGS, List.of("a", "b")),
                Arguments.of(1L, AttributeType.BOOLEAN, true));
    }

    @ParameterizedTest
    @MethodSource("conversions")
    void aValueIsConvertedOnlyIfItWouldConvertBack(Object value, AttributeType type, Object converted) {
        try (Catalogue shop = Catalogue.open(root)) {
            shop.put("a", ONE, Map.of("x", value));
            Runnable alter = () -> shop.alter(new Alteration().type("x", type));
            if (converted == null) {
                Data.assertFails(AmphibException.Reason.BAD_INPUT, alter, "\"a\"", "without loss");
            } else {
                alter.run();
            }
            assertThat(shop.get("a").orElseThrow().attributes())
                    .containsEntry("x", converted == null ? value : converted);
        }
    }

    @Test
    void twoStepsForOneAttributeAreRefused() {
        assertThatThrownBy(() -> new Alteration().rename("a", "b").rename("a", "c"))
                .hasMessageContaining("both b and c");
    }

    /** A model for the items a and b, and one more, that writes to the catalogue while it is being read. */
    private static Replacement modelThatMeets(Runnable writes) {
        AtomicBoolean isFirst = new AtomicBoolean(true);
        return new Replacement(Ids.of("a", "b", "fresh"), Vectors.of(3, 3, (row, into) -> {
            if (isFirst.getAndSet(false)) {
                writes.run();
            }
            Arrays.fill(into, row + 1);
        }));
    }

    private Catalogue threeItems() {
        Catalogue shop = Catalogue.open(root);
        List.of("a", "b", "stale").forEach(id -> shop.put(id, ONE, Map.of("n", 1)));
        return shop;
    }

    @Test
    void anItemThatIsPutDuringANewModelIsNamedAndKept() {
        try (Catalogue shop = threeItems()) {
            Data.assertFails(
                    AmphibException.Reason.BAD_INPUT,
                    () -> shop.replaceVectors(
                            modelThatMeets(() -> shop.put("late", ONE)).dropMissing()),
                    "\"late\"",
                    "lateVectors");
            assertThat(idsOf(shop)).containsExactly("a", "b", "late", "stale");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNewModelTakesLateAndNewItems(boolean isMerged) {
        try (Catalogue shop = threeItems()) {
            Ids ignored = shop.replaceVectors(modelThatMeets(() -> {
                        shop.put("late", ONE, Map.of("n", 7));
                        shop.delete("b");
                        if (isMerged) {
                            shop.merge();
                        }
                    })
                    .dropMissing()
                    .addNew(Attributes.of(Collections.nCopies(3, Map.of("n", 5))))
                    .lateVectors(item -> new float[] {(long) item.attributes().get("n"), 0, 0}));
            assertThat(ignored.size()).isZero();
            shop.verify();
            assertThat(shop.items(Condition.allOf(List.of())).map(item -> item + " " + item.vector()[0]))
                    .containsExactlyInAnyOrder("a {n=1} 1.0", "fresh {n=5} 3.0", "late {n=7} 7.0");
        }
    }

    @Test
    void aNewModelSucceedsUnderSteadyPuts() {
        try (Catalogue shop = Catalogue.open(root)) {
            shop.putAll(Ids.of(3_000, Integer::toString), Vectors.of(Data.gaussian(3_000, 2, 1)));
            AtomicBoolean isOver = new AtomicBoolean();
            AtomicInteger put = new AtomicInteger();
            Runnable writing = () -> {
                while (!isOver.get()) {
                    shop.put("late " + put.get(), ONE);
                    put.incrementAndGet();
                }
            };
            AtomicReference<CompletableFuture<?>> writer = new AtomicReference<>();
            shop.replaceVectors(new Replacement(Ids.of(3_000, Integer::toString), Vectors.of(3_000, 2, (row, into) -> {
                        if (writer.get() == null) {
                            writer.set(CompletableFuture.runAsync(writing, task -> new Thread(task).start()));
                        }
                        Arrays.fill(into, row);
                    }))
                    .dropMissing()
                    .lateVectors(Item::vector));
            isOver.set(true);
            writer.get().join();
            assertThat(shop.count()).isEqualTo(3_000 + put.get());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_100})
    void aBatchDeletesByConditionInItsTurn(int padding) {
        try (Catalogue shop = Catalogue.open(root)) {
            List.of("gone", "moved out", "put again", "updated late")
                    .forEach(id -> shop.put(id, ONE, Map.of("doc", 1)));
            List.of("kept", "moved in").forEach(id -> shop.put(id, ONE, Map.of("doc", 2)));
            Batch batch = new Batch()
                    .put("early", ONE, Map.of("doc", 1))
                    .update("moved in", Map.of("doc", 1))
                    .update("moved out", Map.of("doc", 2))
                    .deleteWhere(Condition.equal("doc", 1))
                    .put("put again", ONE, Map.of("doc", 1))
                    .update("updated late", Map.of("doc", 2));
            IntStream.range(0, padding).forEach(row -> batch.put("z" + row, ONE));
            assertThat(shop.apply(batch)).containsExactly("updated late");
            assertThat(idsOf(shop)).hasSize(3 + padding).startsWith("kept", "moved out", "put again");
        }
    }

    @Test
    void aStreamThatIsReadToItsEndFreesItsFiles() throws IOException {
        Path maps = Path.of("/proc/self/maps");
        assumeTrue(Files.exists(maps), "the system does not list its mappings");
        try (Catalogue shop = Catalogue.open(root)) {
            shop.putAll(Ids.of(1_100, Integer::toString), Vectors.of(Data.gaussian(1_100, 2, 1)));
            assertThat(shop.items(Condition.allOf(List.of())).parallel().toList())
                    .hasSize(1_100);
        }
        assertThat(Files.readString(maps)).doesNotContain(root.toString());
    }

    @ParameterizedTest
    @CsvSource({
        "2026-01-05 11:00:00 CET, 2026-01-05T10:00:00Z",
        "2026-07-05T10:00:00Z[Europe/London], 2026-07-05T10:00:00Z",
        "2026-07-05T10:00[Europe/London], 2026-07-05T09:00:00Z",
        "2026-07-05 10:00 PDT, 2026-07-05T17:00:00Z",
        "2026-07-05T10:00Z[UTC], 2026-07-05T10:00:00Z",
        "2026-07-05 10:00 UTC+2, 2026-07-05T08:00:00Z",
        "2026-07-05 10:00 CST,",
        "2026-07-05 15:00 am,",
        "Mon Jan 05 11:00:00 CET 2026,"
    })
    void aTimeIsReadRightlyOrRefused(String text, Instant time) {
        assertThat(Times.parse(text, true)).isEqualTo(Optional.ofNullable(time));
        try (Catalogue shop = Catalogue.open(root)) {
            shop.put("a", ONE, Map.of("at", time == null ? "2026-01-01" : time.toString()));
            if (time == null) {
                Data.assertFails(
                        AmphibException.Reason.BAD_INPUT,
                        () -> shop.count(Condition.atMost("at", text)),
                        "cannot be read as a time");
            } else {
                assertThat(shop.count(Condition.between("at", text, text))).isOne();
            }
        }
    }

    @Test
    void literalTextIsNeverATime() {
        try (Catalogue shop = Catalogue.open(root)) {
            List.of("2026-01-05", "5 Jan 2026", "2026-01-05 09:00 CST")
                    .forEach(text -> shop.put(text, ONE, Map.of("at", text)));
            Data.assertFails(
                    AmphibException.Reason.BAD_INPUT,
                    () -> shop.count(Condition.lessThan("at", "2026-01-06")),
                    "zone is unknown");
            Condition literal = Condition.in("at", List.of("2026-01-05"))
                    .or(Condition.greaterThan("at", "2026-01-06"))
                    .literally();
            assertThat(Condition.parse(literal.toString())).hasToString(literal.toString());
            assertThat(shop.items(Condition.parse(literal.toString())).map(Item::id))
                    .containsExactlyInAnyOrder("2026-01-05", "5 Jan 2026");
            assertThat(shop.count(Condition.parse("at = TEXT '2026-01-05'"))).isOne();
        }
    }
}
