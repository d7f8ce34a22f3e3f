package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.filter.Deletions;
import dev.amphib.internal.folder.Disk;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.LogSalvage;
import dev.amphib.internal.folder.WriteLock;
import dev.amphib.internal.folder.WriterMark;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.Salvage;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.graph.Invariants;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.tune.IndexMaker;
import dev.amphib.internal.tune.Scope;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.ChangeCodec;
import dev.amphib.internal.view.Sample;
import dev.amphib.internal.view.Schema;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a new catalogue of all that can be trusted in a damaged one, or in an index file. It only reads the original. */
public final class Rescue {
    private static final int MOST_NAMED = 10_000;
    private static final Set<AmphibException.Reason> DAMAGE = Set.of(
            AmphibException.Reason.CORRUPT, AmphibException.Reason.TRUNCATED, AmphibException.Reason.NOT_AN_INDEX);

    /**
     * What a repair found.
     *
     * @param lost the items that are known to be lost
     * @param lostIds some or all of their ids
     * @param lostWrites whether writes were lost whose items are unknown
     */
    public record Outcome(long saved, long lost, List<String> lostIds, boolean lostWrites, List<String> findings) {}

    private final Folder target;
    private final Store.Options options;
    private final List<Slice> slices = new ArrayList<>();
    private final List<String> findings = new ArrayList<>();
    private final Set<String> lostIds = new LinkedHashSet<>();
    private long lostUnnamed;
    private boolean lostWrites;

    private Rescue(Folder target, Store.Options options) {
        this.target = target;
        this.options = options;
    }

    public static Outcome run(Path damaged, Path saved, Store.Options options) {
        Folder named = new Folder(saved, Disk.REAL);
        try {
            requireApart(damaged, saved);
            Folder source = new Folder(damaged, Disk.REAL);
            Manifest manifest = Files.isDirectory(damaged) ? Manifest.mended(source) : null;
            requireUnused(named);
            try (WriteLock lock = WriteLock.take(named)) {
                requireUnused(named);
                Rescue repair = new Rescue(lock.folder(), options);
                try {
                    Checkpoint.tidy(repair.target);
                    return manifest == null ? repair.saveIndex(damaged) : repair.saveCatalogue(source, manifest);
                } finally {
                    repair.slices.forEach(slice -> slice.leaf().refCount().release());
                    Checkpoint.tidy(repair.target);
                }
            }
        } catch (IOException e) {
            throw AmphibException.of(
                    e instanceof FileSystemException known && known.getFile() != null
                            ? Path.of(known.getFile())
                            : saved,
                    e);
        }
    }

    private static void requireUnused(Folder folder) throws IOException {
        folder.requireUnused("cannot take a repair, as it", "Name a new or empty folder");
    }

    private static void requireApart(Path damaged, Path saved) throws IOException {
        Path existing = saved.toAbsolutePath().normalize();
        while (!Files.exists(existing)) {
            existing = Objects.requireNonNull(existing.getParent());
        }
        if (existing.toRealPath().startsWith(damaged.toRealPath())) {
            throw Faults.badInput(saved + ": is or lies within " + damaged
                    + ", which a repair never changes. Name a folder elsewhere");
        }
    }

    private Outcome saveIndex(Path index) throws IOException {
        Schema schema;
        try (Scratch scratch = new Scratch(target.path())) {
            Salvage rows = new Salvage(index, scratch);
            schema = new Schema(
                    Manifest.newIdentity(),
                    Settings.DEFAULTS.with(rows.shape().metric()),
                    rows.shape().dimension(),
                    rows.types(),
                    options.policy().bufferRows());
            if (!copyIfWhole(index, schema, rows.shape().rows(), Deletions.NONE)) {
                rebuild(index, rows, schema, Deletions.NONE, null);
            }
        }
        try (View view = View.withEmptyBuffer(target.path(), schema, null, slices)) {
            return commit(view);
        }
    }

    private Outcome saveCatalogue(Folder source, Manifest manifest) throws IOException {
        Schema old = manifest.schema();
        Schema schema =
                new Schema(Manifest.newIdentity(), old.settings(), old.dimension(), old.types(), old.bufferRows());
        try {
            Manifest.read(source);
        } catch (AmphibException e) {
            findings.add(source.manifest() + ": a flipped bit was mended");
        }
        long certain =
                Math.max(manifest.logBytes(), WriterMark.read(source).syncedBytes(old.identity(), manifest.log()));
        Path logPath = source.log(manifest.log());
        byte[] log = Files.exists(logPath) ? Files.readAllBytes(logPath) : null;
        Sample sample = sampleOf(source, manifest);
        for (Manifest.Entry entry : manifest.segments()) {
            saveSegment(source.segment(entry.number()), entry, schema, sample);
        }
        if (Manifest.mended(source).log() != manifest.log()) {
            throw new AmphibException(
                    AmphibException.Reason.LOCKED,
                    source.path() + ": changed during the repair. Close its writer, and repair it again");
        }
        try (View bare = View.withEmptyBuffer(target.path(), schema, sample, slices);
                ViewEdit edit = new ViewEdit(bare)) {
            if (log == null) {
                loseWrites(logPath + ": is missing, and with it the latest writes");
            } else {
                new LogSalvage(log, manifest.log()).read(certain, new Replay(edit, logPath));
            }
            View whole = edit.finish();
            try {
                return commit(whole);
            } finally {
                edit.discard(whole);
            }
        }
    }

    private @Nullable Sample sampleOf(Folder source, Manifest manifest) throws IOException {
        Sample sample = null;
        try {
            sample = manifest.sample() == 0
                    ? null
                    : new Sample(
                            1,
                            Sample.read(source, manifest.sample(), manifest.schema())
                                    .queries());
        } catch (IOException | AmphibException e) {
            findings.add(source.sample(manifest.sample())
                    + ": the sample queries are damaged or missing. Calibrate again to use some");
        }
        if (sample != null) {
            sample.write(target);
        }
        return sample;
    }

    private void saveSegment(Path path, Manifest.Entry entry, Schema schema, @Nullable Sample sample)
            throws IOException {
        if (copyIfWhole(path, schema, entry.rows(), entry.deleted())) {
            return;
        }
        try (Scratch scratch = new Scratch(target.path())) {
            Salvage rows;
            try {
                rows = new Salvage(path, scratch);
                if (rows.shape().rows() != entry.rows() || rows.shape().dimension() != schema.dimension()) {
                    throw Faults.corrupt(path, "it is not the segment that the manifest lists");
                }
            } catch (NoSuchFileException | AmphibException e) {
                if (e instanceof AmphibException known && !DAMAGE.contains(known.reason())) {
                    throw known;
                }
                lostUnnamed += entry.rows() - entry.deleted().count();
                findings.add(path + ": is " + (e instanceof NoSuchFileException ? "missing" : "beyond repair")
                        + ", and its " + (entry.rows() - entry.deleted().count()) + " items are lost");
                return;
            }
            rebuild(path, rows, schema, entry.deleted(), sample);
        }
    }

    /** Number 1 is the sample's. */
    private long nextNumber() {
        return slices.size() + 2L;
    }

    private boolean copyIfWhole(Path path, Schema schema, int rows, Deletions deleted) throws IOException {
        if (!Files.exists(path)) {
            return false;
        }
        try (IndexFile file = IndexFile.open(path)) {
            Invariants.verify(file);
            Shape shape = file.header().shape();
            if (file.ids() == null
                    || shape.metric() != schema.settings().metric()
                    || shape.rows() != rows
                    || shape.dimension() != schema.dimension()) {
                return false;
            }
            target.copy(file, target.segment(nextNumber()));
        } catch (AmphibException e) {
            if (!DAMAGE.contains(e.reason()) && e.reason() != AmphibException.Reason.TOO_NEW) {
                throw e;
            }
            findings.add(e.getMessage().replaceFirst("\\. (Restore or rebuild it|Copy it again)$", ""));
            return false;
        }
        slices.add(new Slice(Segment.open(nextNumber(), target.segment(nextNumber())), rows, deleted));
        return true;
    }

    private void rebuild(Path path, Salvage source, Schema schema, Deletions deleted, @Nullable Sample sample) {
        try (Scratch scratch = new Scratch(target.path())) {
            IntColumn rows = scratch.ints(source.shape().rows());
            int count = 0;
            for (int row = 0; row < source.shape().rows(); row++) {
                if (!deleted.contains(row) && source.isSound(row)) {
                    rows.set(count++, row);
                } else if (!deleted.contains(row)) {
                    lose(source.hasSoundId(row) ? source.id(row) : null);
                }
            }
            findings.add(path + ": " + count + " of its " + (source.shape().rows() - deleted.count())
                    + " items are sound, and were built again");
            if (count > 0) {
                Path made = target.segment(nextNumber());
                new IndexMaker(
                                options.callerThreads(),
                                options.listener(),
                                () -> false,
                                sample == null ? null : Vectors.of(sample.queries()),
                                Scope.PART)
                        .build(
                                options.policy().settingsFor(schema.settings(), count, count),
                                Vectors.of(
                                        count,
                                        schema.dimension(),
                                        (row, into) -> source.readVector(rows.get(row), into)),
                                Ids.of(count, row -> source.id(rows.get(row))),
                                Attributes.of(count, source.types(), row -> source.attributes(rows.get(row))),
                                made);
                slices.add(new Slice(Segment.open(nextNumber(), made), count, Deletions.NONE));
            }
        }
    }

    private void lose(@Nullable String id) {
        if (id == null || (lostIds.size() == MOST_NAMED && !lostIds.contains(id))) {
            lostUnnamed++;
        } else {
            lostIds.add(id);
        }
    }

    private void loseWrites(String finding) {
        lostWrites = true;
        findings.add(
                finding
                        + ". Items that were changed there may be missing, have their earlier values, or be back after a delete");
    }

    private final class Replay implements LogSalvage.Sink {
        private final ViewEdit edit;
        private final Path path;

        Replay(ViewEdit edit, Path path) {
            this.edit = edit;
            this.path = path;
        }

        @Override
        public void sound(long offset, byte[] payload, boolean wasMended) {
            try {
                List<Change> changes = ChangeCodec.decode(payload);
                edit.apply(changes, edit.admit(changes, _ -> path.toString()));
                changes.forEach(change -> lostIds.remove(change.id()));
                if (wasMended) {
                    findings.add(path + ": a flipped bit was mended in the record at byte " + offset);
                }
            } catch (AmphibException
                    | IllegalArgumentException
                    | IndexOutOfBoundsException
                    | BufferUnderflowException e) {
                damaged(offset, payload);
            }
        }

        /** The ids that the write seems to name are dropped, as their earlier values are no longer right. */
        @Override
        public void damaged(long offset, byte[] payload) {
            loseWrites(path + ": what was written from byte " + offset + " is "
                    + (payload.length == 0 ? "missing or unreadable" : "damaged"));
            try {
                for (Change change : ChangeCodec.decode(payload)) {
                    edit.remove(change.id());
                    if (change instanceof Change.Put) {
                        lose(change.id());
                    }
                }
            } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException unreadable) {
                // The finding says what may follow.
            }
        }
    }

    private Outcome commit(View view) throws IOException {
        Checkpoint.write(target, view, Manifest.of(view, nextNumber(), nextNumber() + 1))
                .close();
        return new Outcome(
                view.live(), lostIds.size() + lostUnnamed, List.copyOf(lostIds), lostWrites, List.copyOf(findings));
    }
}
