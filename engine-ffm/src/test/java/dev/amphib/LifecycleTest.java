package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.amphib.AmphibException.Reason;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(180)
@Tag("slow")
class LifecycleTest {
    private static final float[][] VECTORS = Data.varied(3000, 16, 1);

    @TempDir
    Path folder;

    private static List<CompletableFuture<Throwable>> untilFailure(
            ExecutorService threads, AtomicLong count, Runnable action) {
        return Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> catchThrowable(() -> {
                            while (count.incrementAndGet() > 0) {
                                action.run();
                            }
                        }),
                        threads))
                .limit(3)
                .toList();
    }

    private static void awaitMore(AtomicLong count, long more, List<CompletableFuture<Throwable>> loops) {
        for (long goal = count.get() + more;
                count.get() < goal && loops.stream().noneMatch(Future::isDone); ) {
            LockSupport.parkNanos(100_000);
        }
    }

    @Test
    void closingEndsSearchesInANamedException() {
        MagIndex index =
                MagIndex.open(Data.build(folder, MagIndex.builder().ids(Ids.of(3000, row -> "n" + row)), VECTORS));
        Searcher searcher = index.searcher();
        Hits borrowed = searcher.search(VECTORS[0], 3);
        Hits kept = borrowed.copy();
        AtomicLong count = new AtomicLong();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            var loops = untilFailure(threads, count, () -> index.search(VECTORS[0], 10, SearchOptions.ef(200)));
            awaitMore(count, 2000, loops);
            index.close();
            loops.forEach(loop -> assertThat(loop.join())
                    .isInstanceOf(AmphibException.class)
                    .hasMessageEndingWith("the index is closed"));
        }
        index.close();
        List.<Runnable>of(
                        () -> searcher.search(VECTORS[0], 1),
                        index::searcher,
                        index::verify,
                        index::warmUp,
                        () -> index.vector(0),
                        () -> index.rowOf("n1"),
                        () -> borrowed.id(0))
                .forEach(action -> Data.assertFails(Reason.CLOSED, action));
        assertThat(kept.id(0)).isEqualTo("n" + kept.row(0));
    }

    @Test
    void anInterruptStopsOneThreadAndHarmsNothing() {
        Path path = Data.build(folder, MagIndex.builder(), VECTORS);
        try (MagIndex index = MagIndex.open(path)) {
            Thread.currentThread().interrupt();
            Data.assertFails(Reason.CANCELLED, () -> index.search(VECTORS[0], 1), "interrupted");
            Data.assertFails(Reason.CANCELLED, () -> MagIndex.open(path), "interrupted");
            assertThat(Thread.interrupted()).isTrue();
            index.warmUp();
            assertThat(index.search(VECTORS[0], 1).size()).isOne();
        }
    }

    static final class CutsWhileSearching {
        public static void main(String[] arguments) throws IOException {
            Path path = Path.of(arguments[0]);
            byte[] whole = Files.readAllBytes(path);
            for (int round = 0; round < 24; round++) {
                try (MagIndex index = MagIndex.open(Files.write(path, whole));
                        ExecutorService threads = Executors.newCachedThreadPool();
                        FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
                    SearchOptions options = round % 2 == 0 ? SearchOptions.ef(100) : SearchOptions.exact();
                    AtomicLong count = new AtomicLong();
                    var loops = untilFailure(threads, count, () -> index.search(VECTORS[0], 10, options));
                    awaitMore(count, round * 200L, loops);
                    file.truncate(round % 3 * (long) whole.length / 3);
                    Stream.concat(
                                    loops.stream().map(CompletableFuture::join),
                                    Stream.of(catchThrowable(index::verify), catchThrowable(() -> index.vector(2999))))
                            .forEach(failure -> System.out.println(
                                    "ended: " + (failure instanceof AmphibException e ? e.reason() : failure)));
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "-XX:MaxVectorSize=32", "-XX:CompileCommand=dontinline,dev.amphib.internal.codec.kernel.*::*"
            })
    void aFileCutShortWhileMappedEndsInANamedException(String flag) throws IOException {
        Process process = Data.fork(
                "true",
                "--add-modules jdk.incubator.vector " + flag,
                CutsWhileSearching.class,
                Data.build(folder, MagIndex.builder(), VECTORS));
        assertThat(Data.outputOf(process).lines().filter(line -> line.startsWith("ended")))
                .hasSize(24 * 5)
                .containsOnly("ended: TRUNCATED");
    }

    @Test
    void everyAnswerDuringSwapsIsWhollyOneIndexs() {
        List<Path> files = Stream.of("a", "b")
                .map(name -> Data.build(
                        folder,
                        MagIndex.builder().ids(Ids.of(3000, row -> name + row)),
                        Data.varied(3000, 16, name.hashCode())))
                .toList();
        SearchOptions options = SearchOptions.ef(30).excluding(Ids.of("a1", "b2"));
        Set<String> expected = new HashSet<>();
        for (Path file : files) {
            try (MagIndex index = MagIndex.open(file)) {
                expected.add(index.search(VECTORS[0], 10, options).toString());
            }
        }
        Set<String> seen = ConcurrentHashMap.newKeySet();
        AtomicLong count = new AtomicLong();
        LiveIndex live = LiveIndex.open(files.getFirst());
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            var loops = untilFailure(
                    threads,
                    count,
                    () -> seen.add(live.search(VECTORS[0], 10, options).toString()));
            for (int swap = 1; swap <= 100; swap++) {
                live.swap(files.get(swap % 2));
                awaitMore(count, 10, loops);
            }
            live.close();
            loops.forEach(loop -> assertThat(loop.join()).hasMessage("the live index is closed"));
        }
        assertThat(seen).isEqualTo(expected);
    }

    @Test
    void aBadSwapKeepsTheOldIndexAndAGoodOneReleasesIt() throws IOException {
        Path good = Data.build(folder, MagIndex.builder(), VECTORS);
        byte[] bytes = Files.readAllBytes(good);
        bytes[9000] ^= 1;
        Path damaged = Files.write(folder.resolve("damaged.mag"), bytes);
        try (LiveIndex live = LiveIndex.open(good)) {
            MagIndex first = live.use(index -> index);
            Data.assertFails(Reason.CORRUPT, () -> live.swap(damaged));
            Data.assertFails(
                    Reason.BAD_INPUT,
                    () -> live.swap(Data.build(folder, MagIndex.builder(), Data.gaussian(5, 3, 1))),
                    "dimension 3");
            int size = live.use(index -> {
                assertThat(index).isSameAs(first);
                live.swap(good);
                return index.search(VECTORS[0], 4).size();
            });
            assertThat(size).isEqualTo(4);
            while (catchThrowable(first::searcher) == null) {
                LockSupport.parkNanos(100_000);
            }
            MagIndex second = live.use(index -> index);
            live.swap(good);
            Data.assertFails(Reason.CLOSED, second::searcher);
            Path cut = Files.write(folder.resolve("cut.mag"), Arrays.copyOf(bytes, 9000));
            Data.assertFails(Reason.TRUNCATED, () -> live.swapUnverified(cut, _ -> true));
            Data.assertFails(Reason.BAD_INPUT, () -> live.swapUnverified(damaged, _ -> false), "check");
            live.verify();
            live.swapUnverified(damaged, _ -> true);
            Data.assertFails(Reason.CORRUPT, live::verify, "damaged.mag");
        }
    }
}
