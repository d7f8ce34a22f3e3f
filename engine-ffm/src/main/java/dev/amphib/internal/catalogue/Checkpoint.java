package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.folder.Disk;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.LogWriter;
import dev.amphib.internal.folder.WriteLock;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.ChangeCodec;
import dev.amphib.internal.view.Sample;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Saves a view whole: a new log of its buffer's live rows, and then the manifest that names it. Its segments must be in place. */
public final class Checkpoint {
    private Checkpoint() {}

    /** Returns the log, open for more. After a failure, the folder may hold the old state or the new. */
    static LogWriter write(Folder folder, View view, long identity, long logNumber, long nextNumber)
            throws IOException {
        Disk disk = folder.disk();
        LogWriter log = new LogWriter(disk.create(folder.log(logNumber)), logNumber);
        boolean mayBeListed = false;
        try {
            for (Iterator<Change.Put> items = view.bufferedItems().iterator(); items.hasNext(); ) {
                log.append(ChangeCodec.encode(List.of(items.next())));
            }
            log.sync();
            Sample sample = view.sample();
            byte[] manifest = new Manifest(
                            identity,
                            logNumber,
                            log.length(),
                            sample == null ? 0 : sample.number(),
                            nextNumber,
                            view.schema(),
                            view.segments().stream()
                                    .map(slice -> new Manifest.Entry(
                                            ((Segment) slice.leaf()).number, slice.rows(), slice.deleted()))
                                    .toList())
                    .encode();
            try (Disk.Output out = disk.create(folder.nextManifest())) {
                out.write(manifest, 0, manifest.length);
                out.sync();
            }
            disk.syncFolder(folder.path());
            mayBeListed = true;
            disk.rename(folder.nextManifest(), folder.manifest());
            disk.syncFolder(folder.path());
            return log;
        } catch (IOException | RuntimeException e) {
            log.close();
            if (!mayBeListed) {
                folder.remove(folder.log(logNumber));
                folder.remove(folder.nextManifest());
            }
            throw e;
        }
    }

    /** The files that a view's manifest lists, but for its log. */
    static Set<Path> filesOf(Folder folder, View view) {
        Set<Path> files = view.files().stream().map(IndexFile::path).collect(Collectors.toCollection(HashSet::new));
        Sample sample = view.sample();
        if (sample != null) {
            files.add(folder.sample(sample.number()));
        }
        return files;
    }

    /** Copies a view to a new folder, which is a catalogue only once all of it is there. */
    public static void backUp(View view, Path target) {
        Folder folder = new Folder(target, Disk.REAL);
        try {
            folder.requireUnused();
            try (WriteLock _ = new WriteLock(folder)) {
                folder.requireUnused();
                copy(view, folder);
            }
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        }
    }

    private static void copy(View view, Folder folder) throws IOException {
        try {
            Sample sample = view.sample();
            long last = sample == null ? 0 : sample.number();
            if (sample != null) {
                sample.write(folder);
            }
            for (Slice slice : view.segments()) {
                Segment segment = (Segment) slice.leaf();
                segment.file.verifyChecksums();
                folder.copy(segment.file, folder.segment(segment.number));
                last = Math.max(last, segment.number);
            }
            write(folder, view, new SecureRandom().nextLong(), last + 1, last + 2)
                    .close();
        } finally {
            if (!Files.exists(folder.manifest())) {
                folder.removeAllBut(_ -> false, false);
            }
        }
    }
}
