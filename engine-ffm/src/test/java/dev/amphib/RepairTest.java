package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static dev.amphib.AmphibException.Reason.CORRUPT;
import static dev.amphib.AmphibException.Reason.NOT_AN_INDEX;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
@Tag("slow")
class RepairTest {
    private static final int ROWS = 1_200;
    private static final float[][] VECTORS = Data.gaussian(ROWS + 30, 6, 1);
    private static final CatalogueOptions OPTIONS = CatalogueOptions.defaults().threads(1);
    private static final Map<String, String> ITEMS = new HashMap<>();

    @TempDir
    static Path root;

    private static Path shop;
    private static int copies;

    private static Map<String, Object> attributesOf(int row) {
        Map<String, Object> values =
                new HashMap<>(Map.of("price", row * 0.5, "brand", "brand " + row % 3, "tags", List.of("t" + row % 7)));
        if (row % 200 == 0) {
            values.put("rare", (long) row);
        }
        return values;
    }

    private static Map<String, String> itemsOf(Searchable catalogue) {
        Hits hits = catalogue.search(
                new float[catalogue.dimension()],
                10_000,
                SearchOptions.exact().showingAll().showingVectors());
        return IntStream.range(0, hits.size())
                .boxed()
                .collect(Collectors.toMap(
                        hits::id, rank -> Arrays.toString(hits.vector(rank)) + new TreeMap<>(hits.attributes(rank))));
    }

    /** A segment with deletes, and a log of puts, updates and deletes. */
    @BeforeAll
    static void write() {
        shop = root.resolve("shop");
        try (Catalogue catalogue = Catalogue.open(shop)) {
            catalogue.putAll(
                    Ids.of(ROWS, row -> "item " + row),
                    Vectors.of(Arrays.copyOf(VECTORS, ROWS)),
                    Attributes.of(IntStream.range(0, ROWS)
                            .mapToObj(RepairTest::attributesOf)
                            .toList()));
            catalogue.deleteWhere(Condition.lessThan("price", 5));
            for (int row = ROWS; row < VECTORS.length; row++) {
                catalogue.put("item " + row, VECTORS[row], attributesOf(row));
                catalogue.update("item " + (row - 500), Map.of("brand", "new"));
                catalogue.delete("item " + (row - 1_000));
            }
            ITEMS.putAll(itemsOf(catalogue));
        }
    }

    private record Repaired(RepairReport report, Map<String, String> items) {}

    private static Repaired repaired(Path damaged) {
        Path saved = root.resolve("saved-" + copies++);
        RepairReport report = Catalogue.repair(damaged, saved, OPTIONS);
        try (Catalogue catalogue = Catalogue.open(saved)) {
            catalogue.verify();
            assertThat(catalogue.size()).isEqualTo(report.savedItems());
            return new Repaired(report, itemsOf(catalogue));
        }
    }

    private static Repaired after(String file, UnaryOperator<byte[]> damage) throws IOException {
        Path copy = Data.copy(shop, root.resolve("copy-" + copies++));
        Path path = Data.fileIn(copy, file);
        byte[] damaged = damage.apply(Files.readAllBytes(path));
        Files.write(path, damaged);
        Repaired repaired = repaired(copy);
        assertThat(path).hasBinaryContent(damaged);
        assertThat(Data.filesIn(copy)).containsExactlyInAnyOrderElementsOf(Data.filesIn(shop));
        return repaired;
    }

    @ParameterizedTest
    @CsvSource({".mag, 8209", "manifest, 7", ".log, 311"})
    void aFlippedBitAnywhereCostsNothing(String file, int stride) throws IOException {
        for (int at = 0; at < Files.size(Data.fileIn(shop, file)); at += at < 24 ? 4 : stride) {
            int place = at;
            Repaired repaired = after(file, bytes -> {
                bytes[place] ^= (byte) (1 << place % 8);
                return bytes;
            });
            assertThat(repaired.items()).as("byte %d", at).isEqualTo(ITEMS);
            assertThat(repaired.report().isComplete()).isTrue();
            assertThat(repaired.report().findings()).as("byte %d", at).isNotEmpty();
        }
    }

    @Test
    void aRuinedPageCostsOnlyItsItemsAndPassesOnNoWrongValue() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Set<Boolean> outcomes = new HashSet<>();
        long vectorsAt;
        try (MagIndex segment = MagIndex.open(Data.fileIn(shop, ".mag"))) {
            vectorsAt = 4096
                    + segment.info().sectionBytes().entrySet().stream()
                            .takeWhile(section -> !section.getKey().equals("vectors"))
                            .mapToLong(section -> Math.ceilDiv(section.getValue(), 4096) * 4096)
                            .sum();
        }
        for (int at = 4096; at < Files.size(Data.fileIn(shop, ".mag")); at += 4096) {
            int page = at;
            Repaired repaired = after(".mag", bytes -> {
                IntStream.range(page, page + 4096)
                        .forEach(place -> bytes[place] = page % 8192 == 0 ? 0 : (byte) random.nextInt());
                return bytes;
            });
            assertThat(ITEMS.entrySet().containsAll(repaired.items().entrySet()))
                    .as("page at %d", at)
                    .isTrue();
            assertThat(repaired.report().lostItems())
                    .isGreaterThanOrEqualTo(ITEMS.size() - repaired.items().size());
            assertThat(repaired.report().lostIds())
                    .noneMatch(repaired.items()::containsKey)
                    .allMatch(ITEMS::containsKey);
            if (at >= vectorsAt && at < vectorsAt + ROWS * 64) {
                // These pages hold 64 vectors each.
                assertThat(repaired.report().lostIds())
                        .hasSizeBetween(1, 64)
                        .hasSize(ITEMS.size() - repaired.items().size());
            }
            outcomes.add(repaired.report().isComplete());
        }
        assertThat(outcomes).containsExactlyInAnyOrder(true, false);
    }

    @Test
    void aDamagedLogGivesUpItsOtherWritesAndSaysThatSomeAreLost() throws IOException {
        Repaired holed = after(".log", bytes -> {
            Arrays.fill(bytes, 1_000, 1_100, (byte) 0);
            return bytes;
        });
        assertThat(holed.report().isComplete()).isFalse();
        assertThat(holed.items())
                .containsEntry("item 1229", ITEMS.get("item 1229"))
                .doesNotContainKey("item 229");
        assertThat(ITEMS.entrySet().stream()
                        .filter(item -> !item.getValue().equals(holed.items().get(item.getKey()))))
                .hasSizeLessThan(3);

        Repaired cut = after(".log", bytes -> Arrays.copyOf(bytes, bytes.length / 2));
        assertThat(cut.report().isComplete()).isFalse();
        assertThat(cut.report().findings()).singleElement().asString().contains(".log", "missing");
        assertThat(cut.items()).containsKey("item 1200").doesNotContainKey("item 1229");
    }

    @Test
    void aFlippedBitInALongWriteCostsItsItemsAndBringsNoOldValueBack() throws IOException {
        Path folder = root.resolve("long");
        try (Catalogue catalogue = Catalogue.open(folder)) {
            catalogue.put("0", new float[6]);
            catalogue.putAll(
                    Ids.of(120, Integer::toString),
                    Vectors.of(Arrays.copyOf(VECTORS, 120)),
                    Attributes.of(IntStream.range(0, 120)
                            .mapToObj(RepairTest::attributesOf)
                            .toList()));
            catalogue.put("later", new float[6]);
        }
        Path log = Data.fileIn(folder, ".log");
        byte[] whole = Files.readAllBytes(log);
        for (int at = 100; at < 130; at += 3) {
            byte[] bytes = whole.clone();
            bytes[at] ^= 64;
            Files.write(log, bytes);
            Repaired repaired = repaired(folder);
            assertThat(repaired.items()).containsOnlyKeys("later");
            assertThat(repaired.report().lostIds()).hasSize(120);
        }
    }

    @Test
    void aSegmentThatIsCutOrGoneLosesOnlyWhatIsMissing() throws IOException {
        assertThat(after(".mag", bytes -> Arrays.copyOf(bytes, bytes.length - 3 * 4096))
                        .items())
                .isEqualTo(ITEMS);
        Repaired gone = after(".mag", _ -> new byte[0]);
        // The log has the puts whole, but only the new values of the items that were updated.
        assertThat(gone.items()).hasSize(VECTORS.length - ROWS);
        assertThat(gone.report().lostItems()).isEqualTo(ROWS);
    }

    @Test
    void anIndexWithoutIdsGivesItsRowNumbers() throws IOException {
        Path index =
                Data.build(root, MagIndex.builder().metric(Metric.COSINE).withoutGraph(), Arrays.copyOf(VECTORS, 50));
        Map<String, String> items;
        try (MagIndex whole = MagIndex.open(index)) {
            items = itemsOf(whole);
        }
        byte[] bytes = Files.readAllBytes(index);
        bytes[4096 + 9] ^= 4;
        assertThat(repaired(Files.write(index, bytes)).items()).isEqualTo(items);
    }

    /** Its sections have one checksum each, so its vectors cannot be trusted in part. */
    @Test
    void aCatalogueOfTheFirstReleaseKeepsAllWhoseSectionsAreSound() throws IOException {
        Path old = Data.copy(Data.ROOT.resolve("engine-ffm/src/test/resources/catalogue-1"), root.resolve("old"));
        Map<String, String> items;
        try (Catalogue catalogue = Catalogue.read(old)) {
            items = itemsOf(catalogue);
        }
        Path segment = Data.fileIn(old, ".mag");
        byte[] bytes = Files.readAllBytes(segment);
        bytes[bytes.length - 4096] ^= 1;
        Files.write(segment, bytes);
        assertThat(repaired(old).items()).isEqualTo(items);
        bytes[4096] ^= 1;
        Files.write(segment, bytes);
        assertThat(repaired(old).items()).containsOnlyKeys("new", "98");
    }

    @Test
    void aRepairThatCannotBeMadeSaysWhyAndWritesNothing() throws IOException {
        Data.assertFails(BAD_INPUT, () -> Catalogue.repair(shop, shop.resolve("inside"), OPTIONS), "never changes");
        Data.assertFails(NOT_AN_INDEX, () -> Catalogue.repair(shop, root, OPTIONS), "cannot take a repair");
        Path copy = Data.copy(shop, root.resolve("no-manifest"));
        byte[] bytes = Files.readAllBytes(copy.resolve("manifest"));
        Files.write(copy.resolve("manifest"), Arrays.copyOf(bytes, 60));
        Data.assertFails(
                CORRUPT, () -> Catalogue.repair(copy, root.resolve("never"), OPTIONS), "beyond repair", "as an index");
        assertThat(root.resolve("never")).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", ".mag"})
    void aLabelIsNeverNewerThanTheItems(String file, @TempDir Path own) throws IOException {
        Path queue = own.resolve("queue");
        try (Catalogue catalogue = Catalogue.open(queue)) {
            catalogue.putAll(Ids.of(ROWS, row -> "item " + row), Vectors.of(Arrays.copyOf(VECTORS, ROWS)));
            IntStream.range(0, 30)
                    .forEach(offset -> catalogue.write(new Batch()
                            .put("message " + offset, VECTORS[offset])
                            .label("offset", "" + offset)));
        }
        byte[] bytes = Files.readAllBytes(Data.fileIn(queue, file));
        int from = file.equals(".log") ? bytes.length / 2 : 0;
        Arrays.fill(bytes, from, from + 200, (byte) 7);
        Files.write(Data.fileIn(queue, file), bytes);
        assertThat(Catalogue.repair(queue, own.resolve("saved"), OPTIONS).isComplete())
                .isFalse();
        try (Catalogue saved = Catalogue.read(own.resolve("saved"))) {
            int firstLost = IntStream.range(0, 31)
                    .filter(offset -> saved.get("message " + offset).isEmpty())
                    .findFirst()
                    .orElseThrow();
            assertThat(saved.get("message 29")).isPresent();
            assertThat(saved.labels())
                    .isEqualTo(file.equals(".log") ? Map.of("offset", "" + (firstLost - 1)) : Map.of());
        }
    }
}
