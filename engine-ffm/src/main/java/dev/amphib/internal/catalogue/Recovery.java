package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.WriteLock;
import dev.amphib.internal.catalogue.manifest.Checkpoint;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.agrona.CloseHelper;

/** Takes a folder for writing: locks it, starts it if it is new, and clears away what the last writer left undone. */
final class Recovery {
    private Recovery() {}

    /** The lock and the journal pass to {@code owner}, and are released if it throws. */
    static Store open(Folder named, Store.Options options, BiFunction<WriteLock, Journal, Store> owner) {
        WriteLock lock = null;
        Follower loaded = null;
        try {
            if (Files.exists(named.manifest())) {
                // No lock file is put in a folder that is not ours.
                Manifest.read(named);
            } else {
                named.requireUnused("is not a catalogue, and", "Name a new or empty folder");
            }
            lock = WriteLock.take(named);
            Folder folder = lock.folder();
            // The last writer may be running still. Its files' numbers are not used again, and what it has staged
            // cannot land.
            long highest = folder.highestNumber();
            folder.removeStaged();
            if (!Files.exists(folder.manifest())) {
                start(folder, options);
            }
            loaded = new Follower(folder);
            loaded.stop();
            Checkpoint.tidy(folder);
            long next = Math.max(loaded.manifest().nextNumber(), highest + 1);
            Store store = owner.apply(
                    lock,
                    new Journal(
                            lock,
                            loaded.current(),
                            loaded.history(),
                            next,
                            options.syncInterval().isZero()));
            lock = null;
            loaded = null;
            return store;
        } catch (IOException e) {
            throw AmphibException.of(named.path(), e);
        } finally {
            CloseHelper.quietCloseAll(loaded, lock);
        }
    }

    private static void start(Folder folder, Store.Options options) throws IOException {
        Schema schema = new Schema(
                Manifest.newIdentity(),
                options.settings().apply(Settings.DEFAULTS),
                0,
                Map.of(),
                options.policy().bufferRows());
        folder.disk().delete(folder.log(1));
        try (View empty = View.withEmptyBuffer(folder.path(), schema, null, List.of())) {
            Checkpoint.write(folder, empty, Manifest.of(empty, 1, 2, History.UNNAMED))
                    .close();
        }
    }
}
