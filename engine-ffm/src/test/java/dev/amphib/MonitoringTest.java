package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.amphib.examples.Examples;
import dev.amphib.internal.catalogue.folder.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
@Tag("slow")
class MonitoringTest {
    private static final int ROWS = 12_000;

    /** The items trail off to one side. Sparse queries for the other miss their target once the index is calibrated on a sample. */
    private static final float[][] VECTORS = trailing(ROWS, 1);

    private static final float[][] USUAL = trailing(1_000, 2);
    private static final float[][] DRIFTED = sparse(3);
    private static final SearchOptions RARE = SearchOptions.defaults().where(Condition.lessThan("n", 50));

    @TempDir
    static Path root;

    private static Path index;

    private static float[][] trailing(int rows, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return Data.map(new float[rows][32], (_, _, _) -> 0.3 + 1 + Math.log(1 - random.nextDouble()));
    }

    private static float[][] sparse(long seed) {
        return Data.map(
                Data.gaussian(1_000, 32, seed),
                (row, column, value) -> (row + column) % (row % 4 == 0 ? 32 : 16) == 0 ? Math.abs(value) : 0);
    }

    @BeforeAll
    static void build() {
        index = Data.build(
                root,
                MagIndex.builder()
                        .ids(Ids.of(ROWS, Integer::toString))
                        .attributes(Attributes.of(IntStream.range(0, ROWS)
                                .mapToObj(row -> Map.of("n", row))
                                .toList())),
                VECTORS);
    }

    private static Searchable open(String kind) {
        return switch (kind) {
            case "file" -> MagIndex.open(index);
            case "live" -> LiveIndex.open(index);
            default -> Catalogue.readIndexes(List.of(index));
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"file", "live", "catalogue"})
    void statisticsAddUpWhatTheHitsSay(String kind) {
        Searchable items = open(kind);
        List<Long> latencies = new ArrayList<>();
        LongConsumer listener = latencies::add;
        items.addLatencyListener(listener);
        Statistics before = items.statistics();
        List<Hits> all =
                new ArrayList<>(items.searchAll(Vectors.of(Arrays.copyOf(USUAL, 30)), 10, SearchOptions.exact()));
        all.add(items.search(USUAL[0], 10));
        all.add(items.searchLike("7", 10, SearchOptions.ef(20)));
        all.add(items.search(USUAL[0], 10, RARE));
        items.removeLatencyListener(listener);
        all.add(items.search(USUAL[0], 10, SearchOptions.defaults().maxScored(100)));
        assertThatThrownBy(() -> items.search(new float[3], 10)).isInstanceOf(AmphibException.class);
        items.close();

        Statistics after = items.statistics();
        assertThat(List.of(
                        after.searches(),
                        after.searches(PlanKind.WALK),
                        after.searches(PlanKind.SCAN),
                        after.searchesCutShort(),
                        after.searchFailures()))
                .containsExactly(34L, 3L, 31L, 1L, 1L);
        assertThat(after.vectorsScored())
                .isEqualTo(all.stream().mapToLong(Hits::vectorsScored).sum());
        assertThat(before.searches()).isZero();
        assertThat(before.segments()).isOne();
        assertThat(after.auditedRecall()).isEmpty();
        assertThat(latencies).hasSize(3).allMatch(nanos -> nanos > 0);
    }

    @Test
    void anExplanationSaysWhichPlanRanOnEachSegmentAndWhy() {
        try (Catalogue shop = Catalogue.open(root.resolve("explained"))) {
            shop.adopt(index);
            shop.put("new", USUAL[1], Map.of("n", 3));
            shop.put("other", USUAL[2], Map.of("n", 99));
            Hits walked = shop.search(USUAL[0], 10, SearchOptions.defaults().explaining());
            assertThat(walked).hasToString(shop.search(USUAL[0], 10).toString());
            assertThat(walked.explanation())
                    .containsSubsequence(
                            ".mag has 12,000 rows, of which all qualify",
                            "A walk was expected",
                            "so it is walked",
                            "The walk from the best cells",
                            "recall was probably met",
                            "The write buffer has 2 rows",
                            "must beat",
                            "no graph");
            assertThat(Pattern.compile("scored ([\\d,]+) vectors")
                            .matcher(walked.explanation())
                            .results()
                            .mapToLong(found -> Long.parseLong(found.group(1).replace(",", "")))
                            .sum())
                    .isEqualTo(walked.vectorsScored());
            assertThat(shop.search(USUAL[0], 10, RARE.explaining()).explanation())
                    .containsSubsequence(
                            "50 are live and pass",
                            "so it is scanned",
                            "scored 50 vectors",
                            "of which 1 are live and pass");
            assertThat(shop.search(
                                    USUAL[0],
                                    10,
                                    SearchOptions.defaults().explaining().maxScored(30))
                            .explanation())
                    .contains("so it is walked", "cut short");
            assertThat(shop.searchAll(
                            Vectors.of(Arrays.copyOf(USUAL, 30)),
                            10,
                            SearchOptions.exact().explaining()))
                    .allSatisfy(hits -> assertThat(hits.explanation()).contains("An exact search was asked for"));
            assertThatThrownBy(() -> shop.search(USUAL[0], 10).explanation()).isInstanceOf(IllegalStateException.class);
        }
    }

    /** Searches until the audit has seen only these queries, each about as often as the others. */
    private static AuditedRecall audit(Searchable items, RecallAudit audit, float[][] queries, SearchOptions options) {
        for (float[] query : queries) {
            for (boolean isAudited = false; !isAudited; ) {
                items.search(query, 10, options);
                Vectors sample = audit.sample();
                isAudited = sample.size() > 0 && Arrays.equals(sample.get(sample.size() - 1), query);
                Thread.onSpinWait();
            }
        }
        return items.statistics().auditedRecall().orElseThrow();
    }

    @Test
    void theAuditFollowsADriftAndItsSampleRestoresTheTarget() throws IOException {
        Path own = Files.copy(index, root.resolve("audited.mag"));
        MagIndex.builder().recalibrate(own, Vectors.of(trailing(2_000, 6)));
        Oracle oracle = new Oracle(VECTORS, Metric.DOT);
        SearchOptions target = SearchOptions.recall(0.95);
        try (LiveIndex live = LiveIndex.open(own);
                RecallAudit audit = live.auditRecall(1)) {
            ToDoubleFunction<float[][]> truth = queries -> oracle.recall(queries, 10, query -> {
                try (MagIndex unaudited = MagIndex.open(own)) {
                    return unaudited.search(query, 10, target);
                }
            });
            AuditedRecall before = audit(live, audit, USUAL, target);
            assertThat(truth.applyAsDouble(trailing(1_000, 4)))
                    .isBetween(before.low(), before.high())
                    .isGreaterThan(0.94);

            float[][] unseen = sparse(5);
            AuditedRecall after = audit(live, audit, DRIFTED, target);
            assertThat(truth.applyAsDouble(unseen)).isBetween(after.low(), after.high());
            assertThat(after.queries()).isEqualTo(1_000);
            assertThat(after.high()).isLessThan(after.asked());

            Examples.recalibrate(live, own, audit);
            assertThat(truth.applyAsDouble(unseen)).isGreaterThan(0.94);
            assertThat(live.statistics().swaps()).isOne();
        }
    }

    @Test
    void theAuditAppliesEachQuerysFilterAndLeavesTheCountsAlone() {
        try (Searchable items = open("catalogue")) {
            assertThatThrownBy(() -> items.auditRecall(0)).isInstanceOf(IllegalArgumentException.class);
            try (RecallAudit audit = items.auditRecall(1)) {
                assertThatThrownBy(() -> items.auditRecall(1)).isInstanceOf(IllegalStateException.class);
                assertThat(audit(items, audit, Arrays.copyOf(USUAL, 20), RARE).delivered())
                        .isOne();
                assertThat(items.statistics().vectorsScored())
                        .isEqualTo(50 * items.statistics().searches());
            }
            assertThat(items.statistics().auditedRecall()).isEmpty();
        }
    }

    @Test
    @SuppressWarnings("try") // The reader outlives the writer.
    void aCatalogueCountsItsWritesMergesAndFailuresAndTellsTheRecorder() throws IOException, InterruptedException {
        Path folder = root.resolve("recorded");
        FaultyDisk disk = new FaultyDisk(folder);
        CompletableFuture<?> release = new CompletableFuture<>();
        Path dump = root.resolve("recording.jfr");
        try (Recording recording = new Recording()) {
            recording.enable("dev.amphib.SlowSearch").withThreshold(Duration.ZERO);
            recording.start();
            try (Catalogue shop = Catalogue.open(new Folder(folder, disk), Model.small(CatalogueOptions.defaults()));
                    Catalogue replica = Catalogue.read(folder);
                    LiveIndex live = LiveIndex.open(index)) {
                disk.beforeEachBuild = release::join;
                Thread writer = Thread.ofPlatform()
                        .start(() -> IntStream.range(0, 40).forEach(id -> shop.put("" + id, VECTORS[id])));
                while (shop.statistics().writes() < 24
                        || shop.statistics().writersWaited().isZero()) {
                    Thread.sleep(1);
                }
                assertThat(shop.statistics().mergesUnderWay()).isOne();
                release.complete(null);
                writer.join();
                shop.merge();
                shop.search(USUAL[0], 3);
                assertThat(catchThrowable(() -> shop.put("short", new float[2])))
                        .isNotNull();
                assertThat(catchThrowable(() -> live.swap(folder))).isNotNull();
                live.swap(index);
                Statistics done = shop.statistics();
                assertThat(List.of(
                                done.writes(),
                                done.writeFailures(),
                                live.statistics().swaps(),
                                live.statistics().swapFailures()))
                        .containsExactly(40L, 1L, 1L, 1L);
                assertThat(List.of(done.segments(), done.mergesUnderWay(), done.mergesDue()))
                        .containsExactly(1, 0, 0);
                assertThat(done.syncs()).isGreaterThan(40);
                assertThat(done.merges()).isGreaterThan(1);
                assertThat(done.followerLag()).isEmpty();

                shop.delete(Ids.of(IntStream.range(0, 20).toArray()));
                shop.close();
                replica.refresh();
                assertThat(replica.statistics().mergesDue())
                        .isEqualTo(replica.info().deletedRows() > 0 ? 1 : 0);
                Files.writeString(folder.resolve("manifest"), "ruined");
                assertThat(catchThrowable(replica::refresh)).isNotNull();
                Duration lag = replica.statistics().followerLag().orElseThrow();
                Thread.sleep(60);
                assertThat(replica.statistics().followerLag().orElseThrow().minus(lag))
                        .isGreaterThanOrEqualTo(Duration.ofMillis(60));
                assertThat(replica.statistics().refreshFailures()).isPositive();
            }
            recording.dump(dump);
        }
        Map<String, List<RecordedEvent>> events = RecordingFile.readAllEvents(dump).stream()
                .filter(event ->
                        event.hasField("path") && event.getString("path").startsWith(root.toString()))
                .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
        assertThat(events).containsKeys("dev.amphib.Flush", "dev.amphib.Merge", "dev.amphib.WriteStall");
        assertThat(events.get("dev.amphib.Merge")).anyMatch(event -> event.getLong("rows") == 40);
        assertThat(events.get("dev.amphib.Swap"))
                .extracting(event -> event.getString("failure") == null)
                .containsExactlyInAnyOrder(false, true);
        assertThat(events.get("dev.amphib.SlowSearch"))
                .singleElement()
                .extracting(
                        event -> event.getInt("k"),
                        event -> event.getString("plan"),
                        event -> event.getLong("vectorsScored"))
                .containsExactly(3, "SCAN", 40L);
    }

    static final class WithoutRecorder {
        public static void main(String[] arguments) {
            try (Catalogue shop = Catalogue.open(Path.of(arguments[0]))) {
                shop.put("a", new float[] {1});
                shop.merge();
                System.out.println(shop.search(new float[] {1}, 1) + " "
                        + shop.statistics().merges() + " " + ModuleLayer.boot().modules());
            }
        }
    }

    @Test
    void theEngineRunsOnAJdkWithoutFlightRecorder() throws IOException {
        assertThat(Data.outputOf(Data.fork(
                        "true",
                        "--limit-modules java.base -XX:TieredStopAtLevel=1",
                        WithoutRecorder.class,
                        root.resolve("bare"))))
                .contains("[a=1.0] 1 [module java.base]");
    }
}
