package dev.amphib;

import static dev.amphib.AmphibException.Reason.CORRUPT;
import static dev.amphib.AmphibException.Reason.IO;
import static dev.amphib.AmphibException.Reason.LOCKED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.amphib.internal.catalogue.folder.Folder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class CatalogueCrashTest {
    private static final CatalogueOptions SMALL = Model.small(CatalogueOptions.defaults());
    private static final int STEPS = 14;

    @TempDir
    Path root;

    private final AtomicInteger images = new AtomicInteger();

    /** A crash before the first manifest leaves a folder that opens as a new catalogue. */
    private Model afterCrash(FaultyDisk disk, double lasting) {
        Path image = root.resolve("image-" + images.incrementAndGet());
        try {
            disk.crashInto(image, new SplittableRandom(images.get()), lasting);
            Files.write(image.resolve("lock"), new byte[0]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        try (Catalogue catalogue =
                Files.exists(image.resolve("manifest")) ? Catalogue.read(image) : Catalogue.open(image)) {
            return Model.of(catalogue);
        }
    }

    @Test
    void aCrashAtAnyCallKeepsWhatWasAcknowledged() {
        FaultyDisk disk = new FaultyDisk(root.resolve("shop"));
        AtomicReference<List<Model>> possible = new AtomicReference<>(List.of(Model.EMPTY));
        List<Throwable> faults = Collections.synchronizedList(new ArrayList<>());
        disk.beforeEachCall = () -> {
            List<Model> allowed = possible.get();
            Stream.of(0.0, 0.5, 1.0)
                    .map(lasting -> catchThrowable(
                            () -> assertThat(afterCrash(disk, lasting)).isIn(allowed)))
                    .filter(Objects::nonNull)
                    .forEach(faults::add);
        };
        SplittableRandom random = new SplittableRandom(1);
        try (Catalogue catalogue = Catalogue.open(new Folder(root.resolve("shop"), disk), SMALL)) {
            for (int count = 0; count < 3 * STEPS; count++) {
                Model before = possible.get().getLast();
                Model.Step step = before.randomStep(random, 60);
                synchronized (disk) {
                    possible.set(List.of(before, step.next()));
                }
                step.action().accept(catalogue);
                possible.set(List.of(step.next()));
            }
            catalogue.merge();
        }
        assertThat(faults).isEmpty();
        assertThat(disk.calls()).isGreaterThan(200);
    }

    @Test
    void eachCallMayFailAndWritesGoOn() {
        for (int failing = 0, calls = 1; failing < calls; failing++) {
            Path folder = root.resolve("shop-" + failing);
            FaultyDisk disk = new FaultyDisk(folder);
            int chosen = failing;
            disk.fails = call -> call == chosen;
            SplittableRandom random = new SplittableRandom(3);
            Model model = Model.EMPTY;
            Throwable opening = catchThrowable(
                    () -> Catalogue.open(new Folder(folder, disk), SMALL).close());
            int opened = disk.calls();
            assertThat(opening == null || opening instanceof AmphibException).isTrue();
            disk.fails = call -> call == chosen && opening == null && call > opened + 1;
            try (Catalogue catalogue = Catalogue.open(new Folder(folder, disk), SMALL)) {
                for (int count = 0; count < STEPS && disk.calls() < failing + 20; count++) {
                    Model.Step step = model.randomStep(random, 60);
                    Throwable failure = catchThrowable(() -> step.action().accept(catalogue));
                    if (failure != null) {
                        assertThat(failure).isInstanceOf(AmphibException.class).hasMessageContaining("No space");
                        assertThat(Model.of(catalogue)).isEqualTo(model);
                        assertThat(afterCrash(disk, 0.5)).isIn(model, step.next());
                        step.action().accept(catalogue);
                    }
                    model = step.next();
                    if (count % 4 == 3) {
                        var _ = catchThrowable(catalogue::awaitMerges);
                    }
                    if (disk.calls() > failing) {
                        assertThat(afterCrash(disk, count % 2))
                                .as("call %d", failing)
                                .isEqualTo(model);
                    }
                }
            }
            assertThat(afterCrash(disk, 0)).isEqualTo(model);
            calls = disk.calls();
        }
    }

    @Test
    void afterAFullDiskSearchesGoOnAndWritesResume() {
        FaultyDisk disk = new FaultyDisk(root);
        try (Catalogue catalogue = Catalogue.open(new Folder(root, disk), SMALL)) {
            IntStream.range(0, 8).forEach(id -> catalogue.put("" + id, new float[] {id}));
            disk.fails = _ -> true;
            for (int attempt = 0; attempt < 3; attempt++) {
                Data.assertFails(IO, () -> catalogue.put("9", new float[] {9}), "No space");
            }
            Data.assertFails(IO, catalogue::awaitMerges, "a merge failed", "No space");
            assertThat(catalogue.info().mergeFailure()).isPresent();
            assertThat(catalogue.search(new float[] {1}, 1).ids()).containsExactly("7");
            disk.fails = _ -> false;
            IntStream.range(8, 60).forEach(id -> catalogue.put("" + id, new float[] {id}));
            catalogue.awaitMerges();
            assertThat(catalogue.search(new float[] {1}, 1).ids()).containsExactly("59");
        }
    }

    @Test
    void syncingByIntervalLosesOnlyTheLastWrites() {
        FaultyDisk disk = new FaultyDisk(root.resolve("shop"));
        List<Model> states = new ArrayList<>(List.of(Model.EMPTY));
        SplittableRandom random = new SplittableRandom(4);
        try (Catalogue catalogue = Catalogue.open(
                new Folder(root.resolve("shop"), disk),
                CatalogueOptions.defaults().syncEvery(Duration.ofDays(1)))) {
            for (int count = 0; count < STEPS; count++) {
                Model.Step step = states.getLast().randomStep(random, 30);
                step.action().accept(catalogue);
                states.add(step.next());
                assertThat(afterCrash(disk, 0.9)).isIn(states);
            }
            int next = disk.calls();
            disk.fails = call -> call == next;
            catalogue.sync();
            assertThat(afterCrash(disk, 0)).isEqualTo(states.getLast());
        }
    }

    @Test
    void aTornEndIsRecoveredAndEarlierDamageIsReported() throws IOException {
        try (Catalogue catalogue = Catalogue.open(root)) {
            IntStream.range(0, 3)
                    .forEach(id -> catalogue.write(
                            new Batch().put("a" + id, new float[] {id}).put("b" + id, new float[] {id})));
        }
        // A crash of the machine may take the mark with it.
        Files.delete(root.resolve("writer.mark"));
        Path log = Data.fileIn(root, ".log");
        byte[] whole = Files.readAllBytes(log);
        int marker = 20;
        for (int at = 0; at < whole.length; at++) {
            Files.write(log, Arrays.copyOf(whole, at));
            try (Catalogue catalogue = Catalogue.read(root)) {
                assertThat(catalogue.size()).isEqualTo(2L * ((at + marker) / (whole.length / 3)));
            }
            byte[] damaged = whole.clone();
            damaged[at] ^= 1;
            Files.write(log, damaged);
            if (at < whole.length - marker) {
                Data.assertFails(CORRUPT, () -> Catalogue.open(root).close(), log.toString(), "byte");
            }
        }
    }

    /** Makes steps that follow from their numbers, from the one that its argument names, and prints each number once it is done. */
    static final class Writer {
        static Model.Step step(Model model, int number) {
            return model.randomStep(new SplittableRandom(number), 300);
        }

        public static void main(String[] arguments) {
            String[] parts = arguments[0].split("#", -1);
            try (Catalogue catalogue = Catalogue.open(Path.of(parts[0]), SMALL)) {
                Model model = Model.of(catalogue);
                for (int number = Integer.parseInt(parts[1]); number < Integer.MAX_VALUE; number++) {
                    Model.Step step = step(model, number);
                    step.action().accept(catalogue);
                    model = step.next();
                    System.out.println("done " + number);
                }
            }
        }
    }

    /** -Damphib.kills=200 gives the full trial. */
    @Test
    void aKilledWriterLosesNothing() throws IOException {
        SplittableRandom random = new SplittableRandom(5);
        Model model = Model.EMPTY;
        for (int kill = 0, number = 0; kill < Integer.getInteger("amphib.kills", 6); kill++) {
            Process writer = Data.fork("true", "-XX:TieredStopAtLevel=1", Writer.class, root + "#" + number);
            try (var lines = writer.inputReader(UTF_8)) {
                int last = number + random.nextInt(60);
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    if (line.equals("done " + last)) {
                        Data.assertFails(LOCKED, () -> Catalogue.open(root).close(), "another process");
                        LockSupport.parkNanos(random.nextLong(30_000_000));
                        writer.toHandle().destroyForcibly();
                    }
                    model = line.equals("done " + number)
                            ? Writer.step(model, number++).next()
                            : model;
                }
                assertThat(number).isGreaterThan(last);
            }
            writer.onExit().join();
            try (Catalogue catalogue = Catalogue.open(root, SMALL)) {
                assertThat(Model.of(catalogue))
                        .isIn(model, Writer.step(model, number++).next());
                model = Model.of(catalogue);
                catalogue.verify();
            }
        }
    }
}
