package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.build.IndexMaker;
import dev.amphib.internal.build.graph.Invariants;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Disk;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogSalvage;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.catalogue.folder.WriteLock;
import dev.amphib.internal.catalogue.folder.WriterMark;
import dev.amphib.internal.catalogue.manifest.Checkpoint;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.Salvage;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.RefCount;
import dev.amphib.internal.util.Scratch;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a new catalogue of all that can be trusted in a damaged one, or in an index file. It only reads the original. */
public final class CatalogueRepair {
    static final Set<AmphibException.Reason> DAMAGE = Set.of(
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
    private final List<LeafReader> readers = new ArrayList<>();
    private final List<RefCount> held = new ArrayList<>();
    private final RepairLog losses = new RepairLog();

    /** Number 1 is the sample's. */
    private long nextNumber = 2;

    private CatalogueRepair(Folder target, Store.Options options) {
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
                CatalogueRepair repair = new CatalogueRepair(lock.folder(), options);
                try {
                    Checkpoint.tidy(repair.target);
                    return manifest == null ? repair.saveIndex(damaged) : repair.saveCatalogue(source, manifest);
                } finally {
                    repair.held.forEach(RefCount::release);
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
            Manifest.Entry whole = new Manifest.Entry(0, rows.shape().rows(), Bitmap.NONE, null);
            if (!copyIfWhole(index, target, whole, schema)) {
                rebuild(
                        index,
                        rows,
                        new SalvagedColumns(rows, null, target, scratch, losses),
                        schema,
                        Bitmap.NONE,
                        null);
            }
        }
        try (View view = View.withEmptyBuffer(target.path(), schema, null, readers)) {
            return commit(view);
        }
    }

    private Outcome saveCatalogue(Folder source, Manifest manifest) throws IOException {
        Schema old = manifest.schema();
        Schema schema = old.withIdentity(Manifest.newIdentity());
        try {
            Manifest.read(source);
        } catch (AmphibException e) {
            losses.note(source.manifest() + ": a flipped bit was mended");
        }
        long certain =
                Math.max(manifest.logBytes(), WriterMark.read(source).syncedBytes(old.identity(), manifest.log()));
        Path logPath = source.log(manifest.log());
        byte[] log = Files.exists(logPath) ? Files.readAllBytes(logPath) : null;
        Sample sample = sampleOf(source, manifest);
        for (Manifest.Entry entry : manifest.segments()) {
            saveSegment(source, entry, schema, sample);
        }
        if (Manifest.mended(source).log() != manifest.log()) {
            throw new AmphibException(
                    AmphibException.Reason.LOCKED,
                    source.path() + ": changed during the repair. Close its writer, and repair it again");
        }
        try (View bare = View.withEmptyBuffer(target.path(), schema, sample, readers);
                ViewEdit edit = new ViewEdit(bare)) {
            boolean hasLostSegmentRows = losses.hasLosses();
            if (log == null) {
                losses.loseWrites(logPath + ": is missing, and with it the latest writes");
            } else {
                new LogSalvage(log, manifest.log()).read(certain, losses.replaying(edit, logPath));
            }
            // The start of the log holds writes from before the manifest.
            if (hasLostSegmentRows
                    || (log == null
                            ? manifest.logBytes() > LogWriter.HEADER_BYTES
                            : losses.hasLostBefore(manifest.logBytes()))) {
                dropLabels(edit);
            }
            View whole = edit.finish();
            try {
                return commit(whole);
            } finally {
                edit.discard(whole);
            }
        }
    }

    /** Nothing says when the lost items were written, so any label may be newer than they are. */
    private void dropLabels(ViewEdit edit) {
        edit.schema().labels().forEach((name, value) -> {
            losses.note("the label " + Faults.quote(name) + ", which was " + Faults.quote(value)
                    + ", is removed, as items from before it are lost");
            edit.apply(List.of(new Change.Label(name, null)));
        });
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
            losses.note(source.sample(manifest.sample())
                    + ": the sample queries are damaged or missing. Calibrate again to use some");
        }
        if (sample != null) {
            sample.write(target);
        }
        return sample;
    }

    private void saveSegment(Folder source, Manifest.Entry entry, Schema schema, @Nullable Sample sample)
            throws IOException {
        Path path = source.segment(entry.number());
        if (copyIfWhole(path, source, entry, schema)) {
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
                losses.loseUnnamed(entry.rows() - entry.deleted().count());
                losses.note(path + ": is " + (e instanceof NoSuchFileException ? "missing" : "beyond repair")
                        + ", and its " + (entry.rows() - entry.deleted().count()) + " items are lost");
                return;
            }
            rebuild(
                    path,
                    rows,
                    new SalvagedColumns(rows, entry.columns(), source, scratch, losses),
                    schema,
                    entry.deleted(),
                    sample);
        }
    }

    /** Takes the folder that has any newer columns. */
    private boolean copyIfWhole(Path path, Folder source, Manifest.Entry entry, Schema schema) throws IOException {
        if (!Files.exists(path)
                || !entry.columnFiles().stream().map(source::columns).allMatch(Files::exists)) {
            return false;
        }
        Map<Long, Long> numbers = new HashMap<>();
        try (IndexFile file = IndexFile.open(path)) {
            Invariants.verify(file);
            Shape shape = file.header().shape();
            if (file.ids() == null
                    || shape.metric() != schema.settings().metric()
                    || shape.rows() != entry.rows()
                    || shape.dimension() != schema.dimension()) {
                return false;
            }
            for (long number : entry.columnFiles()) {
                ColumnFile columns = ColumnFile.open(number, source.columns(number), file);
                held.add(columns.refCount());
                columns.verifyChecksums();
                numbers.put(number, nextNumber);
                target.copy(columns, target.columns(nextNumber++));
            }
            target.copy(file, target.segment(nextNumber));
        } catch (AmphibException e) {
            if (!DAMAGE.contains(e.reason()) && e.reason() != AmphibException.Reason.TOO_NEW) {
                throw e;
            }
            losses.note(e.getMessage().replaceFirst("\\. (Restore or rebuild it|Copy it again)$", ""));
            return false;
        }
        Segment segment = openNext();
        readers.add(entry.open(segment, own -> {
            long number = Objects.requireNonNull(numbers.get(own));
            ColumnFile copy = ColumnFile.open(number, target.columns(number), segment.file);
            held.add(copy.refCount());
            return copy;
        }));
        return true;
    }

    private Segment openNext() {
        Segment segment = Segment.open(nextNumber, target.segment(nextNumber++));
        held.add(segment.refCount());
        return segment;
    }

    private void rebuild(
            Path path,
            Salvage source,
            SalvagedColumns columns,
            Schema schema,
            Bitmap deleted,
            @Nullable Sample sample) {
        try (Scratch scratch = new Scratch(target.path())) {
            IntColumn rows = scratch.ints(source.shape().rows());
            int count = 0;
            for (int row = 0; row < source.shape().rows(); row++) {
                if (!deleted.contains(row) && source.isSound(row) && columns.isSound(row)) {
                    rows.set(count++, row);
                } else if (!deleted.contains(row)) {
                    losses.lose(source.hasSoundId(row) ? source.id(row) : null);
                }
            }
            losses.note(path + ": " + count + " of its " + (source.shape().rows() - deleted.count())
                    + " items are sound, and were built again");
            if (count > 0) {
                Path made = target.segment(nextNumber);
                new IndexMaker(
                                options.callerThreads(),
                                options.listener(),
                                () -> false,
                                sample == null ? null : Vectors.of(sample.queries()))
                        .build(
                                options.policy().settingsFor(schema.settings(), count, count),
                                Vectors.of(
                                        count,
                                        schema.dimension(),
                                        (row, into) -> source.readVector(rows.get(row), into)),
                                Ids.of(count, row -> source.id(rows.get(row))),
                                Attributes.of(count, columns.types(), row -> columns.of(rows.get(row))),
                                made);
                readers.add(new LeafReader(openNext(), count, Bitmap.NONE));
            }
        }
    }

    private Outcome commit(View view) throws IOException {
        Checkpoint.write(target, view, Manifest.of(view, nextNumber, nextNumber + 1, History.UNNAMED))
                .close();
        return losses.outcome(view.live());
    }
}
