package dev.amphib;

import static dev.amphib.AmphibException.Reason.NOT_AN_INDEX;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class BackupTest {
    @TempDir
    Path root;

    private static Object identityOf(Path file) throws IOException {
        return List.of(
                Files.readAttributes(file, BasicFileAttributes.class).fileKey(), Files.getLastModifiedTime(file));
    }

    @Test
    void aLaterBackupCopiesOnlyWhatIsNew() throws IOException {
        Path backup = root.resolve("backup");
        try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
            shop.putAll(Ids.of(2_000, Integer::toString), Vectors.of(Data.gaussian(2_000, 4, 1)));
            shop.calibrate(Vectors.of(Data.gaussian(10, 4, 2)));
            shop.backUp(backup);
            List<Path> kept = List.of(Data.fileIn(backup, ".mag"), Data.fileIn(backup, ".sample"));
            List<Object> before = List.of(identityOf(kept.get(0)), identityOf(kept.get(1)));
            shop.delete("7");
            shop.put("new", new float[4]);
            shop.backUp(backup);
            assertThat(List.of(identityOf(kept.get(0)), identityOf(kept.get(1))))
                    .isEqualTo(before);
            try (Catalogue replica = Catalogue.read(backup)) {
                assertThat(replica.get("7")).isEmpty();
                assertThat(replica.get("new")).isPresent();
            }
            shop.merge();
            shop.backUp(backup);
            assertThat(kept.getFirst()).doesNotExist();
            assertThat(Data.filesIn(backup)).hasSameSizeAs(Data.filesIn(root.resolve("shop")));
        }
    }

    @Test
    void aReplicaSeesOnlyWholeStatesWhileBackupsReplaceEachOther() {
        Path backup = root.resolve("backup");
        Set<Model> states = ConcurrentHashMap.newKeySet();
        states.add(Model.EMPTY);
        AtomicBoolean isOver = new AtomicBoolean();
        SplittableRandom random = new SplittableRandom(1);
        try (Catalogue shop = Catalogue.open(root.resolve("shop"), Model.small(CatalogueOptions.defaults()))) {
            shop.backUp(backup);
            try (Catalogue replica = Catalogue.read(backup)) {
                CompletableFuture<?> watching = CompletableFuture.runAsync(
                        () -> {
                            while (!isOver.get()) {
                                try (Catalogue fresh = Catalogue.read(backup)) {
                                    assertThat(states.containsAll(List.of(Model.of(fresh), Model.of(replica))))
                                            .isTrue();
                                }
                            }
                        },
                        task -> new Thread(task).start());
                Model model = Model.EMPTY;
                for (int count = 0; count < 40; count++) {
                    Model.Step step = model.randomStep(random, 60);
                    step.action().accept(shop);
                    model = step.next();
                    states.add(model);
                    shop.backUp(backup);
                    replica.refresh();
                    assertThat(Model.of(replica)).isEqualTo(model);
                }
                isOver.set(true);
                watching.join();
            }
        }
    }

    @Test
    void noBackupDestroysItemsAndEachRefusalNamesItsCause() throws IOException {
        Path backup = root.resolve("backup");
        try (Catalogue shop = Catalogue.open(root.resolve("shop"));
                Catalogue other = Catalogue.open(root.resolve("other"))) {
            shop.backUp(backup);
            Data.assertFails(NOT_AN_INDEX, () -> other.backUp(backup), "a backup of another catalogue");
            Data.assertFails(NOT_AN_INDEX, () -> other.backUp(root.resolve("shop")), "a catalogue that is no backup");
            Data.assertFails(
                    NOT_AN_INDEX, () -> shop.backUp(root), "cannot take a backup", "other things, such as backup");
            Path file = Files.writeString(root.resolve("file"), "");
            Data.assertFails(NOT_AN_INDEX, () -> shop.backUp(file), "is a file");
            try (Catalogue promoted = Catalogue.open(backup)) {
                promoted.put("its own", new float[2]);
            }
            Data.assertFails(NOT_AN_INDEX, () -> shop.backUp(backup), "written to since");
        }
    }

    @Test
    void aBackupOfIndexFilesTakesWritesAsAnyCatalogueDoes() {
        Path index = Data.build(root, MagIndex.builder().withoutGraph().ids(Ids.of("a")), new float[][] {{1, 0}});
        try (Catalogue shards = Catalogue.readIndexes(List.of(index))) {
            shards.backUp(root.resolve("shop"));
        }
        try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
            IntStream.range(0, 50).forEach(id -> shop.put("" + id, new float[] {id, 0}));
            assertThat(shop.info().unflushedRows()).isEqualTo(50);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 50})
    void aCopyThatLacksWritesCannotTakeTheBackupBack(int ownWrites) throws IOException {
        Path backup = root.resolve("backup");
        try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
            shop.put("old", new float[2]);
        }
        Path copy = Data.copy(root.resolve("shop"), root.resolve("copy"));
        try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
            shop.put("new", new float[2]);
            shop.backUp(backup);
        }
        try (Catalogue older = ownWrites == 0 ? Catalogue.read(copy) : Catalogue.open(copy)) {
            IntStream.range(0, ownWrites).forEach(write -> {
                older.put("own " + write, new float[2]);
                older.alter(new Alteration().label("n", "" + write));
            });
            Data.assertFails(AmphibException.Reason.BAD_INPUT, () -> older.backUp(backup), "writes that this copy");
        }
        for (int writer = 0; writer < 3; writer++) {
            try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
                shop.put("later " + writer, new float[2]);
            }
        }
        try (Catalogue shop = Catalogue.read(root.resolve("shop"));
                Catalogue replica = Catalogue.read(backup)) {
            assertThat(replica.get("new")).isPresent();
            shop.backUp(backup);
            replica.refresh();
            assertThat(replica.count()).isEqualTo(5);
        }
    }

    @Test
    void aBackupMendsWhatIsDamagedInTheLast() throws IOException {
        Path backup = root.resolve("backup");
        try (Catalogue shop = Catalogue.open(root.resolve("shop"))) {
            shop.putAll(Ids.of(2_000, Integer::toString), Vectors.of(Data.gaussian(2_000, 4, 1)));
            shop.backUp(backup);
            byte[] bytes = Files.readAllBytes(Data.fileIn(backup, ".mag"));
            bytes[10_000] ^= 1;
            Files.write(Data.fileIn(backup, ".mag"), bytes);
            shop.backUp(backup);
        }
        try (Catalogue replica = Catalogue.read(backup)) {
            replica.verify();
            assertThat(replica.count()).isEqualTo(2_000);
        }
    }
}
