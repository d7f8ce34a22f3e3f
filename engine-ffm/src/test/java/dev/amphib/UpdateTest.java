package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static dev.amphib.AmphibException.Reason.CORRUPT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.examples.Examples;
import dev.amphib.internal.catalogue.folder.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Attributes that change in place, and vectors that change under them. */
class UpdateTest {
    private static final CatalogueOptions SMALL = Model.small(CatalogueOptions.defaults());
    private static final Condition ALL = Condition.allOf(List.of());

    @TempDir
    Path root;

    private static Ids range(int from, int to) {
        return Ids.of(IntStream.range(from, to).toArray());
    }

    private static Attributes each(int rows, IntFunction<Map<String, ?>> values) {
        return Attributes.of(IntStream.range(0, rows).mapToObj(values).toList());
    }

    private static void fill(Catalogue shop, int rows) {
        shop.putAll(
                range(0, rows),
                Vectors.of(Data.varied(rows, 8, 1)),
                each(rows, id -> Map.of("stock", id, "name", "n" + id)));
        shop.merge();
    }

    private static Map<String, Map<String, Object>> contents(Searchable shop) {
        try (Stream<Item> items = shop.items(ALL)) {
            return items.collect(Collectors.toMap(Item::id, Item::attributes));
        }
    }

    /** Has some writes run before each file that the calling thread builds. */
    private static void meddle(FaultyDisk disk, IntConsumer writes) {
        Thread caller = Thread.currentThread();
        AtomicInteger round = new AtomicInteger();
        AtomicBoolean isMeddling = new AtomicBoolean();
        disk.beforeEachBuild = () -> {
            if (Thread.currentThread().equals(caller) && !isMeddling.getAndSet(true)) {
                writes.accept(round.getAndIncrement());
                isMeddling.set(false);
            }
        };
    }

    @Test
    void updatesLeaveTheVectorsAndTheWalkAlone() {
        float[] query = Data.gaussian(1, 8, 2)[0];
        try (Catalogue shop = Catalogue.open(root)) {
            shop.putAll(range(0, 5000), Vectors.of(Data.varied(5000, 8, 1)));
            Path segment = Data.fileIn(root, ".mag");
            Hits before = shop.search(query, 10);
            shop.update(before.id(0), Map.of("stock", -1));
            assertThat(shop.search(query, 1, SearchOptions.defaults().where(Condition.lessThan("stock", 0)))
                            .ids())
                    .containsExactly(before.id(0));
            shop.updateAll(range(0, 5000), each(5000, id -> Map.of("stock", id)));
            IntStream.range(0, 700).forEach(id -> shop.update("" + id, Map.of("stock", 10_000 + id)));
            shop.awaitMerges();
            assertThat(Data.fileIn(root, ".mag")).isEqualTo(segment);
            assertThat(shop.search(query, 10).vectorsScored()).isEqualTo(before.vectorsScored());
            assertThat(shop.count(Condition.between("stock", 4990, 10_004))).isEqualTo(15);
        }
    }

    @Test
    void concurrentSalesNeverSellTheSameStock() {
        try (Catalogue shop = Catalogue.open(root, SMALL.syncEvery(Duration.ofHours(1)))) {
            shop.put("boots", new float[] {1}, Map.of("stock", 150));
            List<CompletableFuture<Long>> tills = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> IntStream.range(0, 50)
                                    .filter(_ -> Examples.sell(shop))
                                    .count(),
                            task -> Thread.ofPlatform().start(task)))
                    .limit(4)
                    .toList();
            assertThat(tills.stream().mapToLong(CompletableFuture::join).sum()).isEqualTo(150);
            assertThat(Examples.takeFromQueue(shop)).isEmpty();
            assertThat(shop.get("boots").orElseThrow().attributes()).isEqualTo(Map.of("stock", 0L, "price", 49L));
        }
    }

    @Test
    void anUpdateByConditionTakesEffectWhenItEnds() {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue shop = Catalogue.open(new Folder(root, disk), SMALL)) {
            fill(shop, 100);
            meddle(disk, _ -> {
                shop.update("1", Map.of("stock", 99));
                shop.update("60", Map.of("stock", 0, "name", "mine"));
                shop.delete("61");
                shop.put("new", new float[8], Map.of("stock", 70));
            });
            assertThat(shop.updateWhere(Condition.atLeast("stock", 50), Map.of("name", "plenty")))
                    .isEqualTo(50);
            assertThat(Stream.of("1", "2", "60", "62", "new")
                            .map(id -> contents(shop).get(id).get("name")))
                    .containsExactly("plenty", "n2", "mine", "plenty", "plenty");
        }
    }

    @Test
    void aMergeKeepsTheBulkAndSmallUpdatesThatOvertakeIt() {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue shop = Catalogue.open(new Folder(root, disk), SMALL)) {
            fill(shop, 100);
            shop.delete("0");
            meddle(disk, round -> {
                if (round == 0) {
                    shop.updateWhere(ALL, Map.of("stock", 7));
                }
                shop.update("" + (round + 1), Map.of("stock", -1, "late", true));
            });
            shop.merge();
            assertThat(shop.info().deletedRows()).isZero();
            assertThat(shop.count(Condition.equal("stock", 7))).isEqualTo(97);
            assertThat(shop.count(Condition.parse("stock = -1 AND late"))).isEqualTo(2);
        }
    }

    @Test
    void aReplacementKeepsEveryWriteMadeMeanwhile() {
        FaultyDisk disk = new FaultyDisk(root);
        float[][] model = Data.varied(104, 3, 5);
        Map<String, Map<String, Object>> expected = new HashMap<>();
        try (Catalogue shop = Catalogue.open(new Folder(root, disk), SMALL)) {
            fill(shop, 100);
            meddle(disk, round -> {
                if (round == 0) {
                    shop.updateWhere(ALL, Map.of("stock", 7));
                    shop.alter(new Alteration().rename("name", "title"));
                }
                if (round < 2) {
                    shop.update("" + round, Map.of("stock", -1));
                    shop.delete("" + (10 + round));
                    shop.put("" + (20 + round), new float[8], Map.of("fresh", true));
                    shop.put("" + (100 + round), new float[8], Map.of("stock", round));
                    shop.write(
                            round == 0
                                    ? new Batch().delete("30")
                                    : new Batch().put("30", new float[8], Map.of("stock", 30)));
                    expected.clear();
                    expected.putAll(contents(shop));
                }
            });
            assertThat(Examples.loadModel(shop, range(0, 104), Vectors.of(model), new float[3]))
                    .isEqualTo("v42");
        }
        try (Catalogue shop = Catalogue.read(root)) {
            shop.verify();
            assertThat(contents(shop)).isEqualTo(expected).hasSize(100);
            expected.keySet()
                    .forEach(id -> assertThat(shop.vectorOf(id).orElseThrow()).isEqualTo(model[Integer.parseInt(id)]));
        }
    }

    @Test
    void aModelThatLacksItemsIsRefusedWhole() {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue shop = Catalogue.open(new Folder(root, disk), SMALL)) {
            fill(shop, 100);
            Data.assertFails(
                    BAD_INPUT,
                    () -> shop.replaceVectors(new Replacement(range(3, 100), Vectors.of(Data.varied(97, 3, 1)))),
                    "lacks 3 of",
                    "\"0\"");
            meddle(disk, _ -> shop.put("new", new float[8]));
            Data.assertFails(
                    BAD_INPUT,
                    () -> shop.replaceVectors(
                            new Replacement(range(0, 100), Vectors.of(Data.varied(100, 3, 1))).label("model", "2")),
                    "lacks 1 of",
                    "\"new\"");
            assertThat(shop.dimension()).isEqualTo(8);
            assertThat(shop.labels()).isEmpty();
            assertThat(Data.filesIn(root)).noneMatch(name -> name.endsWith(".columns"));
        }
    }

    @Test
    void anAlterationIsAllOrNothing() {
        try (Catalogue shop = Catalogue.open(root, SMALL)) {
            fill(shop, 100);
            shop.put("new", new float[8], Map.of("stock", 5, "name", "five"));
            Map<String, Map<String, Object>> before = contents(shop);
            Data.assertFails(
                    BAD_INPUT,
                    () -> shop.alter(new Alteration().drop("stock").type("name", AttributeType.INTEGER)),
                    "\"name\"",
                    "integers");
            Data.assertFails(BAD_INPUT, () -> shop.alter(new Alteration().rename("stock", "name")), "two attributes");
            assertThat(contents(shop)).isEqualTo(before);
            shop.alter(new Alteration()
                    .rename("stock", "name")
                    .rename("name", "title")
                    .type("stock", AttributeType.TEXT)
                    .add("price", AttributeType.FLOAT)
                    .strict(true));
            Data.assertFails(BAD_INPUT, () -> shop.update("1", Map.of("prise", 1)), "\"prise\"", "declared");
            shop.update("1", Map.of("price", 1));
            assertThat(contents(shop))
                    .containsEntry("1", Map.of("name", "1", "title", "n1", "price", 1.0))
                    .containsEntry("new", Map.of("name", "5", "title", "five"));
        }
    }

    @Test
    void aMissingValueFixesNoType() {
        try (Catalogue shop = Catalogue.open(root, SMALL)) {
            assertThat(shop.deleteWhere(Condition.parse("price > 1"))).isZero();
            shop.put("a", new float[] {1}, Collections.singletonMap("price", null));
            shop.putAll(
                    range(0, 40),
                    Vectors.of(Data.varied(40, 1, 1)),
                    Attributes.of(40, Map.of("size", AttributeType.TEXT), _ -> Map.of()));
            assertThat(shop.count(Condition.parse("price IS NULL AND size IS NULL")))
                    .isEqualTo(41);
            assertThat(shop.count(Condition.parse("price > 1 OR size LIKE 'x%' OR 'x' IN size")))
                    .isZero();
            assertThat(shop.attributes()).isEmpty();
            shop.update("3", Map.of("size", 44));
            assertThat(shop.count(Condition.parse("size > 40"))).isOne();
        }
    }

    @Test
    void aDeleteOfFewRowsByConditionIsOnlyLogged() throws IOException {
        try (Catalogue shop = Catalogue.open(root)) {
            fill(shop, 100);
            byte[] manifest = Files.readAllBytes(root.resolve("manifest"));
            assertThat(shop.deleteWhere(Condition.lessThan("stock", 3))).isEqualTo(3);
            assertThat(root.resolve("manifest")).hasBinaryContent(manifest);
        }
    }

    @Test
    void newColumnsAreBackedUpVerifiedAndRepaired() throws IOException {
        Path folder = root.resolve("shop");
        Map<String, Map<String, Object>> expected;
        try (Catalogue shop = Catalogue.open(folder, SMALL)) {
            fill(shop, 200);
            shop.backUp(root.resolve("copy"));
            shop.updateAll(range(0, 200), each(200, id -> Map.of("stock", -id)));
            shop.alter(new Alteration().rename("name", "title").label("day", "2"));
            shop.update("7", Map.of("title", "seven"));
            expected = contents(shop);
            shop.backUp(root.resolve("copy"));
            shop.calibrate();
            assertThat(contents(shop)).isEqualTo(expected);
        }
        Catalogue.repair(folder, root.resolve("whole"), SMALL);
        Path columns = Data.fileIn(folder, ".columns");
        byte[] bytes = Files.readAllBytes(columns);
        bytes[2 * 4096 + 900] ^= 4;
        Files.write(columns, bytes);
        try (Catalogue shop = Catalogue.read(folder)) {
            Data.assertFails(CORRUPT, shop::verify, columns.getFileName().toString());
        }
        Catalogue.repair(folder, root.resolve("mended"), SMALL);
        for (String name : List.of("copy", "whole", "mended")) {
            try (Catalogue copy = Catalogue.read(root.resolve(name))) {
                assertThat(contents(copy)).as(name).isEqualTo(expected);
                assertThat(copy.labels()).isEqualTo(Map.of("day", "2"));
            }
        }
    }

    @Test
    void aListThatIsUsedAgainSeesEveryKindOfChange() {
        Condition listed = Condition.in("stock", List.of(-5, 7, 150, 3));
        try (Catalogue shop = Catalogue.open(root, SMALL)) {
            fill(shop, 200);
            assertThat(List.of(shop.count(listed), shop.count(Condition.not(listed))))
                    .containsExactly(3L, 197L);
            shop.update("8", Map.of("stock", 7));
            assertThat(List.of(shop.count(listed), shop.count(Condition.not(listed))))
                    .containsExactly(4L, 196L);
            shop.updateAll(range(0, 200), each(200, id -> Map.of("stock", -id)));
            assertThat(List.of(shop.count(listed), shop.count(Condition.not(listed))))
                    .containsExactly(1L, 199L);
            shop.alter(new Alteration().drop("stock").rename("name", "stock"));
            Data.assertFails(AmphibException.Reason.BAD_INPUT, () -> shop.count(listed), "holds text");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"INTEGER", "FLOAT", "BOOLEAN", "TIME"})
    void foldedColumnsHoldAndFindWhatAMapDoes(AttributeType type) {
        SplittableRandom random = new SplittableRandom(1);
        IntFunction<Comparable<?>> valueOf = number -> switch (type) {
            case INTEGER -> (long) number;
            case FLOAT -> number / 4.0;
            case BOOLEAN -> number > 0;
            default -> Instant.ofEpochSecond(number);
        };
        int items = 600;
        Map<String, Object> expected = new HashMap<>();
        IntStream.range(0, items).forEach(id -> expected.put("" + id, valueOf.apply(id % 250 - 125)));
        float[][] vectors = Data.gaussian(items, 4, 1);
        try (Catalogue shop = Catalogue.open(root, SMALL)) {
            // Some rows are copies, whose slots follow the nodes'.
            shop.putAll(
                    range(0, items),
                    Vectors.of(Data.map(vectors, (row, column, _) -> vectors[row % 500][column])),
                    Attributes.of(items, Map.of("a", type), row -> Map.of("a", expected.get("" + row))));
            for (int round = 0; round < 4; round++) {
                Batch batch = new Batch();
                random.ints(150, 0, items).mapToObj(Integer::toString).forEach(id -> {
                    expected.put(id, random.nextInt(8) == 0 ? null : valueOf.apply(random.nextInt(-300, 300)));
                    batch.update(id, Collections.singletonMap("a", expected.get(id)));
                });
                shop.write(batch);
                shop.awaitMerges();
                assertThat(Data.fileIn(root, ".columns")).exists();
                contents(shop)
                        .forEach((id, values) ->
                                assertThat(values.get("a")).as(id).isEqualTo(expected.get(id)));
                expected.values().stream()
                        .filter(Objects::nonNull)
                        .collect(Collectors.groupingBy(value -> value, Collectors.counting()))
                        .forEach((value, count) -> assertThat(shop.count(Condition.equal("a", (Comparable<?>) value)))
                                .isEqualTo(count));
                assertThat(shop.count(Condition.isNull("a"))).isEqualTo(Collections.frequency(expected.values(), null));
            }
            shop.verify();
        }
    }
}
