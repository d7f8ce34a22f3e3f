package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.AmphibException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
@Tag("slow")
class BuildFaultsTest {
    private static final String SIMD = "--add-modules jdk.incubator.vector";
    private static final float[][] OLD = Data.gaussian(50, 8, 1);
    private static final float[][] NEW = Data.gaussian(2000, 8, 2);

    @TempDir
    Path folder;

    private Path path;
    private byte[] old;

    @BeforeEach
    void buildOld() throws IOException {
        path = Data.build(folder, MagIndex.builder(), OLD);
        old = Files.readAllBytes(path);
    }

    private void assertOnlyTheOldIndexRemains() {
        assertThat(path).hasBinaryContent(old);
        assertThat(Data.filesIn(folder)).hasSize(1);
    }

    static final class Stalls {
        public static void main(String[] arguments) {
            MagIndex.builder()
                    .onProgress(progress -> {
                        while (progress.stage().equals("repair")) {
                            System.out.println("stalled");
                            LockSupport.parkNanos(60_000_000_000L);
                        }
                    })
                    .build(Vectors.of(NEW), Path.of(arguments[0]));
        }
    }

    @Test
    void aKilledBuildLeavesTheOldIndexAndTheNextClearsUp() throws IOException {
        Process build = Data.fork("true", SIMD, Stalls.class, path);
        try {
            assertThat(build.inputReader().lines().anyMatch("stalled"::equals)).isTrue();
            MagIndex.builder().build(Vectors.of(OLD), path);
            assertThat(Data.filesIn(folder))
                    .as("a running build's file is left alone")
                    .hasSize(2);
        } finally {
            build.destroyForcibly().onExit().join();
        }
        assertThat(path).hasBinaryContent(old);
        MagIndex.builder().build(Vectors.of(OLD), path);
        assertOnlyTheOldIndexRemains();
    }

    static final class Builds {
        public static void main(String[] arguments) {
            try {
                MagIndex.builder().build(Vectors.of(NEW), Path.of(arguments[0]));
            } catch (AmphibException e) {
                System.out.println(e.reason() + " " + e.getMessage());
            }
        }
    }

    @Test
    void aFailedWriteLeavesTheOldIndex() throws IOException {
        // A limit on file size fails a write midway, as a full disk does.
        assertThat(Data.outputOf(Data.fork("ulimit -f 300", SIMD, Builds.class, path)))
                .contains("IO " + folder);
        assertOnlyTheOldIndexRemains();
    }

    @Test
    void withoutTheIncubatorModuleThereIsOneWarning() throws IOException {
        assertThat(Data.outputOf(Data.fork("true", "", Builds.class, path)))
                .containsOnlyOnce("--add-modules jdk.incubator.vector");
    }

    @Test
    void diskSpaceIsCheckedBeforeAnyRowIsRead() {
        Vectors huge = Vectors.of(2_000_000_000, 65_536, (_, _) -> {
            throw new AssertionError();
        });
        Data.assertFails(Reason.IO, () -> MagIndex.builder().build(huge, path), "not enough disk space");
        assertOnlyTheOldIndexRemains();
    }

    @Test
    void aBuildCanBeCancelledOrInterruptedAtEveryStage() {
        Set<String> stages = new LinkedHashSet<>();
        MagIndex.builder().onProgress(progress -> stages.add(progress.stage())).build(Vectors.of(OLD), path);
        assertThat(stages).contains("reading", "Euclidean edges", "calibration", "saving");
        for (String stage : stages) {
            AtomicBoolean reached = new AtomicBoolean();
            IndexBuilder builder = MagIndex.builder()
                    .onProgress(progress ->
                            reached.compareAndSet(false, progress.stage().equals(stage)));
            Data.assertFails(
                    Reason.CANCELLED,
                    () -> builder.cancelWhen(reached::get).build(Vectors.of(Data.gaussian(60, 8, 3)), path));
            assertOnlyTheOldIndexRemains();
        }
        Data.assertFails(
                Reason.CANCELLED,
                () -> MagIndex.builder()
                        .onProgress(_ -> Thread.currentThread().interrupt())
                        .build(Vectors.of(NEW), path));
        assertThat(Thread.interrupted()).isTrue();
        assertOnlyTheOldIndexRemains();
    }

    @Test
    void twoBuildsToOnePathLeaveOneWholeIndex() {
        try (MagIndex before = MagIndex.open(path)) {
            MagIndex.builder()
                    .onProgress(progress -> {
                        if (progress.stage().equals("repair") && progress.done() == 0) {
                            MagIndex.builder().build(Vectors.of(Data.gaussian(70, 8, 3)), path);
                        }
                    })
                    .build(Vectors.of(NEW), path);
            before.verify();
        }
        try (MagIndex after = MagIndex.open(path)) {
            after.verify();
            assertThat(after.size()).isEqualTo(NEW.length);
        }
        assertThat(Data.filesIn(folder)).hasSize(1);
    }

    static final class Streams {
        public static void main(String[] arguments) {
            Vectors vectors = Vectors.of(150_000, 64, (row, into) -> {
                SplittableRandom random = new SplittableRandom(row);
                IntStream.range(0, 8).forEach(j -> into[j] = (float) random.nextGaussian());
            });
            MagIndex.builder()
                    .threads(2)
                    .buildPool(16)
                    .ids(Ids.of(vectors.size(), row -> "item-" + row))
                    .build(vectors, Path.of(arguments[0]));
            try (MagIndex index = MagIndex.open(Path.of(arguments[0]))) {
                List<Searcher> searchers =
                        Stream.generate(index::searcher).limit(200).toList();
                System.out.println("hits: "
                        + searchers.stream()
                                .mapToInt(searcher ->
                                        searcher.search(vectors.get(0), 10).size())
                                .sum());
            }
        }
    }

    @Test
    void vectorsLargerThanTheHeapBuildAndServeHundredsOfSearchers() throws IOException {
        assertThat(Data.outputOf(Data.fork("true", SIMD + " -Xmx32m", Streams.class, path)))
                .contains("hits: 2000");
    }
}
