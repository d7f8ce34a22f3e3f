package dev.amphib.internal.catalogue.manifest;

import dev.amphib.internal.catalogue.folder.Disk;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.catalogue.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** Saves a view whole: a new log of its patches and its buffer's live rows, and then the manifest that names it. Its segments must be in place. */
public final class Checkpoint {
    private static final int UPDATES_PER_RECORD = 64;

    private Checkpoint() {}

    /** Returns the log, open for more. After a failure, the folder may hold the old state or the new. */
    public static LogWriter write(Folder folder, View view, Manifest manifest) throws IOException {
        Disk disk = folder.disk();
        Path staged = folder.stagedManifest(manifest.log());
        LogWriter log = new LogWriter(disk.create(folder.log(manifest.log())), manifest.log());
        boolean mayBeListed = false;
        try {
            appendAll(view, log);
            log.sync();
            byte[] bytes = ManifestCodec.encode(manifest.withLogBytes(log.length()));
            try (Disk.Output out = disk.create(staged)) {
                out.write(bytes, 0, bytes.length);
                out.sync();
            }
            disk.syncFolder(folder.path());
            mayBeListed = true;
            disk.rename(staged, folder.manifest());
            disk.syncFolder(folder.path());
            return log;
        } catch (IOException | RuntimeException | Error e) {
            log.close();
            if (!mayBeListed) {
                folder.remove(folder.log(manifest.log()));
                folder.remove(staged);
            }
            throw e;
        }
    }

    /** A put is a record of its own, so that damage costs little. Updates are small, and share theirs. */
    private static void appendAll(View view, LogWriter log) throws IOException {
        List<Change> record = new ArrayList<>();
        for (Iterator<Change> changes = view.logged().iterator(); changes.hasNext(); ) {
            record.add(changes.next());
            if (record.getLast() instanceof Change.Put || record.size() == UPDATES_PER_RECORD || !changes.hasNext()) {
                log.append(ChangeCodec.encode(record));
                record.clear();
            }
        }
    }

    /** Removes every file that the folder's manifest does not list, once that is durable. No build may be under way. */
    public static void tidy(Folder folder) throws IOException {
        folder.disk().syncFolder(folder.path());
        Set<Path> needed =
                Files.exists(folder.manifest()) ? Manifest.read(folder).files(folder) : Set.of();
        folder.removeAllBut(needed::contains, true);
    }
}
