package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static dev.amphib.AmphibException.Reason.CLOSED;
import static dev.amphib.AmphibException.Reason.CORRUPT;
import static dev.amphib.AmphibException.Reason.LOCKED;
import static dev.amphib.AmphibException.Reason.NOT_AN_INDEX;
import static dev.amphib.AmphibException.Reason.TOO_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogueTest {
    private static final Path FIXTURE = Data.ROOT.resolve("engine-ffm/src/test/resources/catalogue-1");

    @TempDir
    Path root;

    @ParameterizedTest
    @ValueSource(ints = {5, 2000})
    void aRefusedWriteChangesNothingAtAnySize(int rows) {
        float[][] good = Data.gaussian(rows, 3, 1);
        Ids ids = Ids.of(IntStream.range(0, rows).toArray());
        try (Catalogue catalogue =
                Catalogue.open(root, CatalogueOptions.defaults().store(Storage.FLOAT16))) {
            catalogue.put("0", new float[] {0.1f, 0, 0}, Map.of("n", Long.MAX_VALUE));
            Data.assertFails(
                    BAD_INPUT,
                    () -> catalogue.putAll(ids, Vectors.of(Data.gaussian(rows, 4, 1))),
                    "dimension 4",
                    "has 3");
            Data.assertFails(
                    BAD_INPUT,
                    () -> catalogue.putAll(
                            ids, Vectors.of(Data.map(good, (row, _, value) -> row == 4 ? Double.NaN : value))),
                    "row 4",
                    "NaN");
            Data.assertFails(
                    BAD_INPUT,
                    () -> catalogue.putAll(ids, Vectors.of(Data.map(good, (row, _, value) -> row == 4 ? 1e9 : value))),
                    "row 4",
                    "float16");
            Data.assertFails(
                    BAD_INPUT,
                    () -> catalogue.putAll(Ids.of(rows, row -> "" + (row == 4 ? 1 : row)), Vectors.of(good)),
                    "row 4 repeats",
                    "row 1");
            for (Object value : List.of("text", 0.5)) {
                Data.assertFails(
                        BAD_INPUT,
                        () -> catalogue.putAll(
                                ids, Vectors.of(good), Attributes.of(Collections.nCopies(rows, Map.of("n", value)))),
                        "\"n\"");
            }
            assertThat(catalogue.size()).isOne();
            assertThat(catalogue.attributes()).isEqualTo(Map.of("n", AttributeType.INTEGER));
            assertThat(catalogue.get("0").orElseThrow().vector()[0])
                    .isEqualTo(Float.float16ToFloat(Float.floatToFloat16(0.1f)));
            assertThat(Data.filesIn(root))
                    .containsExactlyInAnyOrder("lock", "manifest", "writer.mark", "writes-000002.log");
        }
    }

    @Test
    void integersBecomeFloatsAndNewAttributesAreMissingFromOldRows() {
        try (Catalogue catalogue = Catalogue.open(root)) {
            assertThat(catalogue
                            .search(new float[] {1}, 5, SearchOptions.defaults().where(Condition.equal("any", 1)))
                            .size())
                    .isZero();
            catalogue.put("a", new float[] {1}, Map.of("price", 2));
            catalogue.merge();
            catalogue.put("b", new float[] {2}, Map.of("price", 2.5, "new", true));
            Hits hits = catalogue.search(
                    new float[] {1},
                    5,
                    SearchOptions.defaults()
                            .where(Condition.parse("price < 2.25 AND new IS NULL"))
                            .showing("price"));
            assertThat(hits.ids()).containsExactly("a");
            assertThat(hits.attribute(0, "price")).isEqualTo(2.0);
            assertThat(catalogue.update("nobody", Map.of("price", 1))).isFalse();
            assertThatThrownBy(() -> catalogue.search(
                            new float[] {1}, 1, SearchOptions.defaults().whereRow(_ -> true)))
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void onlyOneWritesAndNoFolderIsTakenOver() throws IOException {
        Path shop = root.resolve("shop");
        Catalogue catalogue = Catalogue.open(shop);
        Thread.currentThread().interrupt();
        Data.assertFails(AmphibException.Reason.CANCELLED, () -> catalogue.put("a", new float[] {1}));
        assertThat(Thread.interrupted()).isTrue();
        catalogue.put("a", new float[] {1});
        Data.assertFails(LOCKED, () -> Catalogue.open(shop).close(), "one writer");
        Files.writeString(shop.resolve("20261224.mag"), "the user's own");
        catalogue.merge();
        catalogue.close();
        catalogue.close();
        Data.assertFails(CLOSED, () -> catalogue.search(new float[] {1}, 1));
        Data.assertFails(CLOSED, () -> catalogue.delete("a"));
        assertThat(shop.resolve("20261224.mag")).exists();
        Data.assertFails(
                BAD_INPUT,
                () -> Catalogue.open(shop, CatalogueOptions.defaults().metric(Metric.COSINE))
                        .close(),
                "DOT");
        Data.assertFails(NOT_AN_INDEX, () -> Catalogue.open(root).close(), "holds other things", "shop");
        Files.writeString(root.resolve("manifest"), "a manifest of some other program");
        Data.assertFails(NOT_AN_INDEX, () -> Catalogue.open(root).close());
        assertThat(Data.filesIn(root)).containsExactlyInAnyOrder("shop", "manifest");
    }

    @Test
    void anIndexIsAdoptedAndABackupIsOneState() {
        float[][] vectors = Data.gaussian(300, 4, 1);
        Path index = Data.build(
                root,
                MagIndex.builder()
                        .metric(Metric.EUCLIDEAN)
                        .ids(Ids.of(IntStream.range(0, 300).toArray())),
                vectors);
        try (Catalogue catalogue = Catalogue.open(root.resolve("shop"))) {
            Data.assertFails(BAD_INPUT, () -> catalogue.adopt(Data.build(root, MagIndex.builder(), vectors)), "no ids");
            catalogue.adopt(index);
            catalogue.put("7", new float[4]);
            catalogue.delete("8");
            try (Catalogue reader = Catalogue.read(root.resolve("shop"))) {
                reader.backUp(root.resolve("copy"));
                assertThatThrownBy(() -> reader.delete("9")).isInstanceOf(IllegalStateException.class);
            }
            catalogue.adopt(index);
            assertThat(catalogue.get("7").orElseThrow().vector()).isEqualTo(vectors[7]);
            Data.assertFails(NOT_AN_INDEX, () -> catalogue.backUp(root));
        }
        try (Catalogue copy = Catalogue.open(root.resolve("copy"))) {
            assertThat(copy.size()).isEqualTo(299);
            assertThat(copy.search(new float[4], 1)).hasToString("[7=0.0]");
        }
    }

    private Path copyOfFixture() throws IOException {
        for (String name : Data.filesIn(FIXTURE)) {
            Files.copy(FIXTURE.resolve(name), root.resolve(name));
        }
        return root;
    }

    /** Ids 0 to 99 have the vector (id, 1) and attributes of each type. Id 99 was deleted, 98 updated, and "new" put. */
    @Test
    void formatOneKeepsOpening() throws IOException {
        try (Catalogue catalogue = Catalogue.open(copyOfFixture())) {
            for (int round = 0; round < 2; round++) {
                catalogue.verify();
                assertThat(catalogue.size()).isEqualTo(100);
                assertThat(catalogue.search(new float[] {1, 0}, 3)).hasToString("[new=200.0, 98=98.0, 97=97.0]");
                assertThat(catalogue.get("98").orElseThrow().attributes())
                        .isEqualTo(Map.of("n", -1L, "half", 49.0, "even", true, "name", "é98", "tags", List.of("t2")));
                assertThat(catalogue
                                .search(
                                        new float[] {1, 0},
                                        2,
                                        SearchOptions.defaults()
                                                .where(
                                                        Condition.parse(
                                                                "'t0' IN tags AND NOT even AND half < 40 AND name LIKE 'é%' OR rare = 1")))
                                .ids())
                        .containsExactly("75", "69");
                assertThat(catalogue.get("5").orElseThrow().attributes()).containsEntry("rare", 1L);
                catalogue.merge();
            }
        }
    }

    /**
     * Ids 0 to 99 have the vector (id, 1). Their n = id was renamed to count, and "at" turned from text into times, in a file of columns. The log
     * holds the label "offset", an update of 98 and the deletion of 99. Format 3 is the same after a merge.
     */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void laterFormatsKeepOpening(int format) throws IOException {
        try (Catalogue catalogue =
                Catalogue.open(Data.copy(FIXTURE.resolveSibling("catalogue-" + format), root.resolve("copy")))) {
            for (int round = 0; round < 2; round++) {
                catalogue.verify();
                assertThat(catalogue.labels()).isEqualTo(Map.of("model", "v2", "offset", "7"));
                assertThat(catalogue.search(new float[] {1, 0}, 2)).hasToString("[98=98.0, 97=97.0]");
                assertThat(catalogue.get("98").orElseThrow().attributes())
                        .isEqualTo(Map.of("count", -1L, "at", Instant.ofEpochSecond(98)));
                assertThat(catalogue.count(Condition.parse("count >= 10 AND at < '1970-01-01T00:01:00Z'")))
                        .isEqualTo(50);
                Data.assertFails(BAD_INPUT, () -> catalogue.update("1", Map.of("undeclared", 1)), "undeclared");
                catalogue.merge();
            }
        }
    }

    @Test
    void damageIsNamed() throws IOException {
        Path manifest = copyOfFixture().resolve("manifest");
        byte[] whole = Files.readAllBytes(manifest);
        for (int at = 0; at < whole.length; at++) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 4;
            Files.write(manifest, damaged);
            Data.assertFails(
                    at < 8 ? NOT_AN_INDEX : at < 12 ? TOO_NEW : CORRUPT,
                    () -> Catalogue.open(root).close(),
                    "manifest");
        }
        Files.write(manifest, whole);
        for (String name : Data.filesIn(FIXTURE).stream()
                .filter(name -> name.contains("-"))
                .toList()) {
            Files.delete(root.resolve(name));
            Data.assertFails(CORRUPT, () -> Catalogue.open(root).close(), name, "missing");
            Files.copy(FIXTURE.resolve(name), root.resolve(name));
        }
    }

    /** The items trail off to one side, and the queries to the other. Fitted as for a whole index, the recall is 0.90. */
    @Test
    @Tag("slow")
    void theRecallHoldsForQueriesOfKindsThatHaveNotArrived() {
        SplittableRandom random = new SplittableRandom(1);
        float[][] rows = Data.map(new float[12_000][32], (_, _, _) -> 1.3 + Math.log(1 - random.nextDouble()));
        float[][] queries = Data.map(new float[600][32], (_, _, _) -> -0.7 - Math.log(1 - random.nextDouble()));
        Oracle oracle = new Oracle(rows, Metric.DOT);
        try (Catalogue catalogue = Catalogue.open(root)) {
            catalogue.putAll(Ids.of(rows.length, Integer::toString), Vectors.of(rows));
            long[] found = new long[2];
            double[] targets = {0.95, 0.99};
            for (float[] query : queries) {
                int[] best = oracle.top(query, 10, _ -> true);
                for (int i = 0; i < targets.length; i++) {
                    found[i] += Arrays.stream(catalogue
                                    .search(query, 10, SearchOptions.recall(targets[i]))
                                    .longIds())
                            .filter(id -> Arrays.stream(best).anyMatch(row -> row == id))
                            .count();
                }
            }
            assertThat(found[0] / 10.0 / queries.length).isGreaterThan(0.94);
            assertThat(found[1] / 10.0 / queries.length).isGreaterThan(0.98);
        }
    }
}
