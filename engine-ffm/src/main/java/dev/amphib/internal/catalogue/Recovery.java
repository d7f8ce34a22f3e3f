package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.WriteLock;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.view.Schema;
import dev.amphib.internal.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.agrona.CloseHelper;

/** Takes a folder for writing: locks it, starts it if it is new, and clears away what the last writer left undone. */
final class Recovery {
    private Recovery() {}

    /** The lock and the journal pass to {@code owner}, and are released if it throws. */
    static Store open(Folder folder, Store.Options options, BiFunction<WriteLock, Journal, Store> owner) {
        WriteLock lock = null;
        Follower loaded = null;
        try {
            if (Files.exists(folder.manifest())) {
                // No lock file is put in a folder that is not ours.
                Manifest.read(folder);
            } else {
                folder.requireUnused();
            }
            lock = new WriteLock(folder);
            if (!Files.exists(folder.manifest())) {
                Schema schema = new Schema(
                        options.settings().apply(Settings.DEFAULTS),
                        0,
                        Map.of(),
                        options.policy().bufferRows());
                try (View empty = View.withEmptyBuffer(folder.path(), schema, null, List.of())) {
                    Checkpoint.write(folder, empty, new SecureRandom().nextLong(), 1, 2)
                            .close();
                }
            }
            loaded = new Follower(folder);
            loaded.stop();
            // The last writer may have died before its manifest was durable.
            folder.disk().syncFolder(folder.path());
            Set<Path> needed = Checkpoint.filesOf(folder, loaded.current().peek());
            needed.add(folder.log(loaded.manifest().log()));
            folder.removeAllBut(needed::contains, true);
            Store store = owner.apply(
                    lock,
                    new Journal(
                            folder,
                            loaded.current(),
                            loaded.manifest(),
                            options.syncInterval().isZero()));
            lock = null;
            loaded = null;
            return store;
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        } finally {
            CloseHelper.quietCloseAll(loaded, lock);
        }
    }
}
