package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static dev.amphib.AmphibException.Reason.CANCELLED;
import static dev.amphib.AmphibException.Reason.CORRUPT;
import static dev.amphib.AmphibException.Reason.IO;
import static dev.amphib.AmphibException.Reason.LOCKED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.amphib.internal.catalogue.folder.Folder;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary accidents around an open catalogue. Each must end with nothing lost, or with a refusal before the write is acknowledged. */
@Timeout(120)
@Tag("slow")
class CatalogueMishapTest {
    private static final float[] VECTOR = {1, 2};

    @TempDir
    Path root;

    private static void putRange(Catalogue catalogue, String prefix, int count) {
        IntStream.range(0, count).forEach(id -> catalogue.put(prefix + id, VECTOR));
    }

    private static long sizeOf(Path folder) {
        try (Catalogue catalogue = Catalogue.read(folder)) {
            catalogue.verify();
            return catalogue.size();
        }
    }

    static final class SecondWriter {
        public static void main(String[] arguments) {
            try (Catalogue catalogue = Catalogue.open(Path.of(arguments[0]))) {
                putRange(catalogue, "second", 5);
                catalogue.merge();
                System.out.println("wrote");
            } catch (AmphibException e) {
                System.out.println(e.reason());
            }
        }
    }

    private static String secondWriter(Path folder) throws IOException {
        return Data.outputOf(Data.fork("true", "-XX:TieredStopAtLevel=1", SecondWriter.class, folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"copied", "opened by another class loader", "lock deleted"})
    void aWriterThatHasLostItsLockStillKeepsOthersOut(String mishap) throws Exception {
        Path shop = root.resolve("shop");
        try (Catalogue catalogue = Catalogue.open(shop)) {
            putRange(catalogue, "early", 5);
            switch (mishap) {
                case "copied" -> {
                    try (Catalogue copy = Catalogue.open(Data.copy(shop, root.resolve("copy")))) {
                        assertThat(copy.size()).isEqualTo(5);
                    }
                }
                case "lock deleted" -> Files.delete(shop.resolve("lock"));
                default -> {
                    URL[] jars = Stream.of(Catalogue.class, org.agrona.BitUtil.class)
                            .map(type ->
                                    type.getProtectionDomain().getCodeSource().getLocation())
                            .toArray(URL[]::new);
                    try (URLClassLoader loader = new URLClassLoader(jars, ClassLoader.getPlatformClassLoader())) {
                        assertThat(catchThrowable(() -> loader.loadClass(Catalogue.class.getName())
                                        .getMethod("open", Path.class)
                                        .invoke(null, shop)))
                                .cause()
                                .hasMessageContaining("this process has the catalogue open");
                    }
                }
            }
            assertThat(secondWriter(shop)).contains("LOCKED");
            putRange(catalogue, "late", 50);
        }
        assertThat(sizeOf(shop)).isEqualTo(55);
    }

    /** As a process of another container or machine would be, which cannot see that the first is alive. */
    @Test
    void aSecondWriterThatIsLetInFencesOffTheFirst() throws IOException {
        try (Catalogue first = Catalogue.open(root)) {
            putRange(first, "early", 5);
            Files.delete(root.resolve("lock"));
            Files.write(root.resolve("writer.mark"), new byte[0]);
            assertThat(secondWriter(root)).contains("wrote");
            List<String> files = Data.filesIn(root);
            for (Runnable write : List.<Runnable>of(
                    () -> first.put("late", VECTOR),
                    () -> first.delete("early0"),
                    first::merge,
                    () -> first.putAll(Ids.of(2_000, Integer::toString), Vectors.of(Data.gaussian(2_000, 2, 1))))) {
                Data.assertFails(LOCKED, write, "no longer has the catalogue");
            }
            assertThat(first.size()).isEqualTo(5);
            assertThat(Data.filesIn(root)).containsExactlyInAnyOrderElementsOf(files);
        }
        assertThat(sizeOf(root)).isEqualTo(10);
    }

    @Test
    void aMovedFolderRefusesWritesAndLeavesItsSuccessorAlone() throws IOException {
        Path shop = root.resolve("shop");
        try (Catalogue other = Catalogue.open(root.resolve("other"))) {
            putRange(other, "other", 7);
            other.merge();
        }
        AtomicBoolean isSwapped = new AtomicBoolean();
        float[][] rows = Data.gaussian(2_000, 2, 1);
        try (Catalogue catalogue = Catalogue.open(shop)) {
            putRange(catalogue, "own", 5);
            // The folders change places in the middle of a build.
            Vectors swapping = Vectors.of(rows.length, 2, (row, into) -> {
                if (!isSwapped.getAndSet(true)) {
                    assertThat(shop.toFile().renameTo(root.resolve("moved").toFile()))
                            .isTrue();
                    assertThat(root.resolve("other").toFile().renameTo(shop.toFile()))
                            .isTrue();
                }
                System.arraycopy(rows[row], 0, into, 0, 2);
            });
            assertThat(catchThrowable(() -> catalogue.putAll(Ids.of(rows.length, Integer::toString), swapping)))
                    .isInstanceOf(AmphibException.class);
            Data.assertFails(LOCKED, () -> catalogue.put("late", VECTOR), "moved or replaced");
            Data.assertFails(LOCKED, catalogue::merge, "moved or replaced");
        }
        assertThat(sizeOf(shop)).isEqualTo(7);
        try (Catalogue moved = Catalogue.open(root.resolve("moved"))) {
            assertThat(moved.size()).isEqualTo(5);
        }
    }

    @Test
    void aWriterStaysWithItsFolderWhenALinkIsPointedElsewhere() throws IOException {
        for (String name : List.of("blue", "green")) {
            try (Catalogue catalogue = Catalogue.open(root.resolve(name))) {
                putRange(catalogue, name, 3);
            }
        }
        Path link = Files.createSymbolicLink(root.resolve("shop"), root.resolve("blue"));
        try (Catalogue catalogue = Catalogue.open(link)) {
            Files.delete(link);
            Files.createSymbolicLink(link, root.resolve("green"));
            putRange(catalogue, "late", 4);
            catalogue.merge();
            catalogue.verify();
        }
        assertThat(sizeOf(root.resolve("blue"))).isEqualTo(7);
        assertThat(sizeOf(root.resolve("green"))).isEqualTo(3);
    }

    static final class KilledWriter {
        public static void main(String[] arguments) {
            putRange(Catalogue.open(Path.of(arguments[0])), "item", 20);
            Runtime.getRuntime().halt(0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"closed", "closed after syncing by interval", "killed"})
    void aLogThatIsCutOrZeroedIsReported(String end) throws IOException {
        if (end.equals("killed")) {
            Data.outputOf(Data.fork("true", "-XX:TieredStopAtLevel=1", KilledWriter.class, root));
        } else {
            CatalogueOptions options = CatalogueOptions.defaults();
            try (Catalogue catalogue =
                    Catalogue.open(root, end.equals("closed") ? options : options.syncEvery(Duration.ofDays(1)))) {
                putRange(catalogue, "item", 20);
            }
        }
        Path log = Data.fileIn(root, ".log");
        byte[] whole = Files.readAllBytes(log);
        for (int kept = 0; kept < whole.length - 40; kept += 7) {
            for (byte[] damaged :
                    List.of(Arrays.copyOf(whole, kept), Arrays.copyOf(Arrays.copyOf(whole, kept), whole.length))) {
                Files.write(log, damaged);
                Data.assertFails(CORRUPT, () -> Catalogue.read(root).close(), log.toString(), "was saved");
                Data.assertFails(CORRUPT, () -> Catalogue.open(root).close(), log.toString(), "was saved");
            }
        }
        Files.write(log, whole);
        assertThat(sizeOf(root)).isEqualTo(20);
    }

    static final class OutOfHeap {
        public static void main(String[] arguments) throws InterruptedException {
            Path folder = Path.of(arguments[0]);
            try (Catalogue writer = Catalogue.open(
                            folder,
                            Model.small(CatalogueOptions.defaults().syncEvery(Duration.ofMillis(10)))
                                    .threads(2));
                    Catalogue reader = Catalogue.read(folder)) {
                putRange(writer, "early", 300);
                writer.awaitMerges();
                putRange(writer, "due", 20);
                List<byte[]> hog = new ArrayList<>(1 << 18);
                for (long until = System.nanoTime() + 1_500_000_000; System.nanoTime() < until; ) {
                    try {
                        hog.add(new byte[hog.size() < 300 ? 1 << 16 : 1 << 7]);
                    } catch (OutOfMemoryError e) {
                        // The heap stays full.
                    }
                }
                hog.clear();
                putRange(writer, "late", 300);
                while (reader.size() < 620 || writer.info().unflushedRows() >= 12) {
                    Thread.sleep(10);
                }
                writer.awaitMerges();
                System.out.println("survived with " + writer.size());
            }
        }
    }

    @Test
    void mergingAndFollowingOutliveAFullHeap() throws IOException {
        assertThat(Data.outputOf(
                        Data.fork("true", "-Xmx32m -XX:+UseSerialGC -XX:TieredStopAtLevel=1", OutOfHeap.class, root)))
                .contains("survived with 620");
        assertThat(sizeOf(root)).isEqualTo(620);
    }

    /** Options under which the first large build stands still until it is released. */
    private static CatalogueOptions pausing(CountDownLatch isBuilding, CompletableFuture<?> release) {
        return CatalogueOptions.defaults().onProgress(_ -> {
            if (isBuilding.getCount() > 0) {
                isBuilding.countDown();
                release.join();
            }
        });
    }

    @Test
    void smallWritesGoOnWhileALargeBatchIsBuiltAndItComesAfterThem() throws InterruptedException {
        CountDownLatch isBuilding = new CountDownLatch(1);
        CompletableFuture<?> release = new CompletableFuture<>();
        try (Catalogue catalogue = Catalogue.open(root, pausing(isBuilding, release))) {
            Batch batch = new Batch();
            IntStream.range(0, 2_000).forEach(id -> batch.put("" + id, new float[] {id, 0}));
            for (String id : List.of("calm", "changed", "deleted")) {
                catalogue.put(id, VECTOR, Map.of("price", 1));
                batch.update(id, Map.of("stock", 9));
            }
            batch.update("arrives", Map.of("stock", 9)).delete("doomed");
            CompletableFuture<?> large =
                    CompletableFuture.runAsync(() -> catalogue.write(batch), task -> new Thread(task).start());
            isBuilding.await();
            catalogue.put("changed", new float[] {3, 4}, Map.of("price", 2));
            catalogue.delete("deleted");
            List.of("arrives", "doomed", "7", "bystander").forEach(id -> catalogue.put(id, VECTOR));
            release.complete(null);
            large.join();
        }
        try (Catalogue catalogue = Catalogue.read(root)) {
            catalogue.verify();
            assertThat(catalogue.size()).isEqualTo(2_004);
            assertThat(catalogue.get("calm").orElseThrow().attributes()).isEqualTo(Map.of("price", 1L, "stock", 9L));
            assertThat(catalogue.get("changed").orElseThrow().attributes()).isEqualTo(Map.of("price", 2L, "stock", 9L));
            assertThat(catalogue.vectorOf("changed").orElseThrow()).containsExactly(3, 4);
            assertThat(catalogue.get("arrives").orElseThrow().attributes()).isEqualTo(Map.of("stock", 9L));
            assertThat(catalogue.vectorOf("7").orElseThrow()).containsExactly(7, 0);
            assertThat(catalogue.get("deleted")).isEmpty();
            assertThat(catalogue.get("doomed")).isEmpty();
        }
    }

    @Test
    void aLargeBatchLandsEvenIfOthersKeepRewritingItsItems() {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue catalogue = Catalogue.open(new Folder(root, disk), Model.small(CatalogueOptions.defaults()))) {
            putRange(catalogue, "", 60);
            catalogue.merge();
            Thread caller = Thread.currentThread();
            AtomicInteger rounds = new AtomicInteger();
            disk.beforeEachBuild = () -> {
                if (Thread.currentThread().equals(caller)) {
                    int round = rounds.incrementAndGet();
                    IntStream.range(0, 60).forEach(id -> catalogue.update("" + id, Map.of("round", round, "stock", 1)));
                }
            };
            Batch batch = new Batch();
            IntStream.range(0, 60).forEach(id -> batch.update("" + id, Map.of("stock", 9)));
            catalogue.write(batch);
            assertThat(rounds).hasValue(1);
            assertThat(IntStream.range(0, 60)
                            .mapToObj(id -> catalogue.get("" + id).orElseThrow().attributes()))
                    .containsOnly(Map.of("round", 1L, "stock", 9L));
        }
    }

    @Test
    void writesOfAnySizeGoOnDuringAMerge() throws InterruptedException {
        CountDownLatch isBuilding = new CountDownLatch(1);
        CompletableFuture<?> release = new CompletableFuture<>();
        try (Catalogue catalogue = Catalogue.open(root, pausing(isBuilding, release))) {
            putRange(catalogue, "early", 5);
            CompletableFuture<?> merge = CompletableFuture.runAsync(catalogue::merge, task -> new Thread(task).start());
            isBuilding.await();
            Batch batch = new Batch();
            IntStream.range(0, 2_000).forEach(id -> batch.put("" + id, new float[] {id, 0}));
            catalogue.write(batch);
            catalogue.put("late", VECTOR);
            release.complete(null);
            merge.join();
        }
        assertThat(sizeOf(root)).isEqualTo(2_006);
    }

    @Test
    void aWriterThatMustWaitCanBeInterrupted() throws InterruptedException {
        FaultyDisk disk = new FaultyDisk(root);
        CountDownLatch isStuck = new CountDownLatch(1);
        CompletableFuture<?> release = new CompletableFuture<>();
        try (Catalogue catalogue = Catalogue.open(new Folder(root, disk), CatalogueOptions.defaults())) {
            catalogue.put("early", VECTOR, Map.of("stock", 0));
            disk.beforeEachCall = () -> {
                isStuck.countDown();
                release.join();
            };
            Thread slow = Thread.ofPlatform().start(() -> catalogue.put("slow", VECTOR));
            isStuck.await();
            for (Runnable write : List.<Runnable>of(
                    () -> catalogue.put("refused", VECTOR),
                    () -> catalogue.deleteWhere(Condition.equal("stock", 0)),
                    catalogue::sync)) {
                AtomicReference<Throwable> failure = new AtomicReference<>();
                Thread waiting = Thread.ofPlatform().start(() -> failure.set(catchThrowable(write::run)));
                while (waiting.getState() == Thread.State.RUNNABLE) {
                    Thread.onSpinWait();
                }
                waiting.interrupt();
                waiting.join();
                assertThat(failure.get())
                        .isInstanceOfSatisfying(
                                AmphibException.class,
                                e -> assertThat(e.reason()).isEqualTo(CANCELLED));
            }
            release.complete(null);
            slow.join();
        }
        assertThat(sizeOf(root)).isEqualTo(2);
    }

    static final class Tenants {
        public static void main(String[] arguments) throws IOException {
            List<Catalogue> open = new ArrayList<>();
            for (int tenant = 0; tenant < 100; tenant++) {
                Path folder = Path.of(arguments[0], "tenant-" + tenant);
                open.add(Catalogue.open(
                        folder,
                        tenant % 2 == 0
                                ? CatalogueOptions.defaults()
                                : CatalogueOptions.defaults().syncEvery(Duration.ofSeconds(1))));
                open.getLast().put("only", new float[384]);
                open.add(Catalogue.read(folder));
            }
            Files.readAllLines(Path.of("/proc/self/status"), UTF_8).forEach(System.out::println);
            open.forEach(Catalogue::close);
        }
    }

    @Test
    @org.junit.jupiter.api.condition.EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
    void aHundredSmallCataloguesShareTheirThreadsAndTakeLittleMemory() throws IOException {
        String status = Data.outputOf(Data.fork(
                "true", "-XX:ActiveProcessorCount=2 --add-modules jdk.incubator.vector", Tenants.class, root));
        ToLongFunction<String> field = name -> Long.parseLong(status.lines()
                .filter(line -> line.startsWith(name))
                .findFirst()
                .orElseThrow()
                .replaceAll("\\D", ""));
        assertThat(field.applyAsLong("Threads:")).isLessThan(40);
        assertThat(field.applyAsLong("VmRSS:")).isLessThan(250_000);
    }

    @Test
    void aLargeWriteThatLosesARaceForTheMetricIsRefused() {
        Path index = Data.build(
                root,
                MagIndex.builder().metric(Metric.COSINE).withoutGraph().ids(Ids.of("a", "b")),
                Data.gaussian(2, 2, 1));
        Path shop = root.resolve("shop");
        AtomicBoolean hasRaced = new AtomicBoolean();
        try (Catalogue catalogue = Catalogue.open(shop)) {
            Vectors racing = Vectors.of(2_000, 2, (row, into) -> {
                if (!hasRaced.getAndSet(true)) {
                    catalogue.adopt(index);
                }
                Arrays.fill(into, row);
            });
            Data.assertFails(
                    BAD_INPUT, () -> catalogue.putAll(Ids.of(2_000, Integer::toString), racing), "DOT", "COSINE");
        }
        assertThat(sizeOf(shop)).isEqualTo(2);
    }

    @Test
    void anAdoptedIndexIsRoundedToTheCataloguesStorage() {
        IndexBuilder builder =
                MagIndex.builder().withoutGraph().ids(Ids.of("a")).attributes(Attributes.of(List.of(Map.of("n", 1))));
        try (Catalogue catalogue =
                Catalogue.open(root.resolve("shop"), CatalogueOptions.defaults().store(Storage.FLOAT16))) {
            Data.assertFails(
                    BAD_INPUT, () -> catalogue.adopt(Data.build(root, builder, new float[][] {{1e9f, 0}})), "float16");
            catalogue.adopt(Data.build(root, builder, new float[][] {{0.1f, 0}}));
            assertThat(catalogue.vectorOf("a").orElseThrow())
                    .containsExactly(Float.float16ToFloat(Float.floatToFloat16(0.1f)), 0);
            assertThat(catalogue.get("a").orElseThrow().attributes()).isEqualTo(Map.of("n", 1L));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFollowerNeverSeesAWriteThatFailsAtAnyCall(boolean isCheckpoint) {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue writer = Catalogue.open(new Folder(root, disk), CatalogueOptions.defaults());
                Catalogue follower = Catalogue.read(root)) {
            boolean hasFailed = true;
            for (int call = 0; hasFailed; call++) {
                disk.beforeEachCall = () -> {};
                writer.put("kept", VECTOR, Map.of("stock", 0));
                follower.refresh();
                Set<Long> seen = new HashSet<>();
                int failing = disk.calls() + call;
                disk.fails = number -> number == failing;
                disk.beforeEachCall = () -> {
                    follower.refresh();
                    seen.add(follower.size());
                };
                hasFailed = catchThrowable(() -> Data.assertFails(
                                IO,
                                isCheckpoint
                                        ? () -> writer.deleteWhere(Condition.equal("stock", 0))
                                        : () -> writer.put("new", VECTOR)))
                        == null;
                disk.beforeEachCall.run();
                assertThat(hasFailed ? seen : Set.of(follower.size()))
                        .as("call %d", call)
                        .containsOnly(hasFailed ? 1L : isCheckpoint ? 0L : 2L);
                assertThat(hasFailed || call >= 3).isTrue();
            }
            disk.fails = _ -> false;
            disk.beforeEachCall = () -> {};
        }
    }

    @Test
    void aFolderWithOnlyLitterIsEmptyAndLeftoversOfAKillAreRemoved() throws IOException {
        List<String> litter = List.of(".DS_Store", ".gitkeep", "Thumbs.db", "desktop.ini");
        for (String name : litter) {
            Files.writeString(root.resolve(name), "");
        }
        try (Catalogue catalogue = Catalogue.open(root)) {
            putRange(catalogue, "item", 3);
            catalogue.merge();
        }
        List<String> files = Data.filesIn(root);
        for (String orphan : List.of(
                "segment-000099.mag",
                "segment-000100-1f.new",
                "manifest-000101.new",
                "manifest.new",
                "writes-000101.log")) {
            Files.writeString(root.resolve(orphan), "left by a kill");
        }
        Catalogue.open(root).close();
        assertThat(Data.filesIn(root)).containsAll(litter).containsExactlyInAnyOrderElementsOf(files);
    }
}
