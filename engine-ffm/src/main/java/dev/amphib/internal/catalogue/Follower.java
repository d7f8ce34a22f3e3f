package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Metric;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogReader;
import dev.amphib.internal.catalogue.folder.WriterMark;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.PeriodicTask;
import dev.amphib.internal.util.RefCount;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Reads a folder's state, and keeps up with the process that writes it. */
public final class Follower implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(20);

    /** A writer that died within a checkpoint leaves its old log in place, so every so many polls read the manifest. */
    private static final int POLLS_PER_REFRESH = 50;

    private final Folder folder;
    private final CurrentView current;
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable Manifest manifest;
    private volatile @Nullable LogReader log;
    private @Nullable PeriodicTask poller;
    private volatile long currentAt = System.nanoTime();
    private volatile boolean isFailing;
    private int polls;
    private volatile History history = History.UNNAMED;
    private boolean isClosed;

    public Follower(Folder folder) {
        this.folder = folder;
        this.current = new CurrentView(
                folder.path(),
                View.withEmptyBuffer(folder.path(), new Schema(0, Settings.DEFAULTS, 0, Map.of(), 1), null, List.of()));
        try {
            refresh();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A view of index files that no folder lists. */
    public static CurrentView ofIndexes(List<Path> files) {
        List<Segment> segments = new ArrayList<>();
        try {
            files.forEach(file -> segments.add(Segment.open(segments.size(), file)));
            Path name = files.getFirst().resolveSibling("");
            Metric metric = segments.getFirst().file.header().shape().metric();
            // A later backup of the files in the same folder may replace an earlier one.
            long identity = (long) name.toAbsolutePath().normalize().hashCode() << 1 | 1;
            Schema schema = new Schema(
                            identity, Settings.DEFAULTS.with(metric), 0, Map.of(), MergePolicy.USUAL.bufferRows())
                    .withModel(
                            segments.stream()
                                    .mapToLong(segment -> segment.file.fingerprint())
                                    .sum(),
                            0);
            for (Segment segment : segments) {
                Adoption.checkAdoptable(segment.file, metric);
                try (View empty = View.withEmptyBuffer(name, schema, null, List.of())) {
                    schema = new ViewEdit(empty)
                            .schemaCheck()
                            .of(
                                    segment.file.header().shape().dimension(),
                                    segment.columns().types(),
                                    segment.file.path().toString());
                }
            }
            Limits.inRange(
                    "the number of rows",
                    (int) Math.min(
                            Integer.MAX_VALUE,
                            segments.stream().mapToLong(Segment::rows).sum()),
                    1,
                    Limits.MAX_ROWS);
            return new CurrentView(
                    name,
                    View.withEmptyBuffer(
                            name,
                            schema,
                            null,
                            segments.stream()
                                    .map(segment -> new LeafReader(segment, segment.rows(), Bitmap.NONE))
                                    .toList()));
        } finally {
            segments.forEach(segment -> segment.refCount().release());
        }
    }

    public CurrentView current() {
        return current;
    }

    /** How far the writers had got at the state that it shows, or a little further. */
    public History history() {
        return history;
    }

    Manifest manifest() {
        return Objects.requireNonNull(manifest);
    }

    /** Refreshes in the background from now on. While that fails, the last state goes on serving. */
    public void follow() {
        poller = PeriodicTask.every(
                POLL,
                "Cannot follow the catalogue",
                () -> {
                    LogReader reader = log;
                    long now = System.nanoTime();
                    boolean isNeeded =
                            ++polls % POLLS_PER_REFRESH == 0 || isFailing || reader == null || reader.mayHaveChanged();
                    if (!isNeeded) {
                        currentAt = now;
                    }
                    return isNeeded;
                },
                this::refresh);
    }

    /** Takes in every write that was acknowledged before the call. */
    public void refresh() {
        lock.lock();
        try {
            if (isClosed) {
                throw CurrentView.closed(folder.path());
            }
            long started = System.nanoTime();
            isFailing = true;
            try {
                catchUp();
                isFailing = false;
                currentAt = started;
            } finally {
                current.monitor().add(Counter.REFRESH_FAILURES, isFailing ? 1 : 0);
            }
        } finally {
            lock.unlock();
        }
    }

    /** The time since it was last known to have every write. */
    public Duration lag() {
        return Duration.ofNanos(Math.max(0, System.nanoTime() - currentAt));
    }

    private void catchUp() {
        try {
            if (manifest != null && log != null && (manifest.isCurrent(folder) || isLastAcknowledged(manifest))) {
                publish(replay(current.peek(), log, manifest), log, manifest);
                return;
            }
            while (!load(Manifest.read(folder))) {
                Faults.checkInterrupt();
            }
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        }
    }

    private void publish(View view, LogReader reader, Manifest listed) {
        History stored = listed.history();
        history = stored.advanced(stored.position().writer(), listed.log(), reader.records());
        current.publish(view);
    }

    /** Whether the manifest that has replaced one may yet fail, as the writer has not finished its checkpoint. */
    private boolean isLastAcknowledged(Manifest replaced) throws IOException {
        return WriterMark.read(folder).isAppendingTo(replaced.schema().identity(), replaced.log())
                && Files.exists(folder.log(replaced.log()));
    }

    /**
     * Whether a writer has yet to commit the last records of a log. A crash of the machine may have lost the empty record after an
     * acknowledged write, and left the mark, so an opening believes the mark only if that writer is alive.
     */
    private boolean isUnderWay(Manifest listed) {
        try {
            WriterMark mark = WriterMark.read(folder);
            return mark.isAppendingTo(listed.schema().identity(), listed.log())
                    && (manifest != null || mark.isOwnerAlive());
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        }
    }

    /** Returns false if the writer replaced the manifest, and removed a file, meanwhile. */
    private boolean load(Manifest next) throws IOException {
        List<LeafReader> readers = new ArrayList<>();
        List<RefCount> held = new ArrayList<>();
        LogReader reader = null;
        View bare = null;
        try {
            long synced = WriterMark.read(folder).syncedBytes(next.schema().identity(), next.log());
            reader = new LogReader(folder.log(next.log()), next.log(), Math.max(next.logBytes(), synced));
            for (Manifest.Entry entry : next.segments()) {
                Segment segment = segment(entry, next);
                held.add(segment.refCount());
                check(segment, entry, next.schema());
                readers.add(entry.open(segment, number -> {
                    ColumnFile file = columnFile(segment, number);
                    held.add(file.refCount());
                    return file;
                }));
            }
            bare = View.withEmptyBuffer(
                    folder.path(),
                    next.schema(),
                    next.sample() == 0 ? null : Sample.read(folder, next.sample(), next.schema()),
                    readers);
            View whole = replay(bare, reader, next);
            bare = whole.refCount().equals(bare.refCount()) ? null : bare;
            publish(whole, reader, next);
            CloseHelper.quietClose(log);
            log = reader;
            reader = null;
            manifest = next;
            return true;
        } catch (IOException | AmphibException e) {
            if (!next.isCurrent(folder)) {
                return false;
            }
            if ((e instanceof NoSuchFileException ? e : e.getCause()) instanceof NoSuchFileException missing) {
                throw Folder.damaged(folder.path(), "its manifest lists " + missing.getFile() + ", which is missing");
            }
            throw e;
        } finally {
            CloseHelper.quietClose(reader);
            if (bare != null) {
                bare.refCount().release();
            }
            held.forEach(RefCount::release);
        }
    }

    /** One that the caller holds. */
    private Segment segment(Manifest.Entry entry, Manifest next) {
        for (LeafReader reader : manifest == null
                        || manifest.schema().identity() != next.schema().identity()
                ? List.<LeafReader>of()
                : current.peek().segments()) {
            if (reader.leaf() instanceof Segment open
                    && open.number == entry.number()
                    && open.refCount().retain()) {
                return open;
            }
        }
        return Segment.open(entry.number(), folder.segment(entry.number()));
    }

    /** The same. */
    private ColumnFile columnFile(Segment segment, long number) {
        return current.peek().segments().stream()
                .filter(reader -> reader.leaf().equals(segment))
                .flatMap(reader -> reader.columns().files().stream())
                .filter(file -> file.number == number && file.refCount().retain())
                .findFirst()
                .orElseGet(() -> ColumnFile.open(number, folder.columns(number), segment.file));
    }

    private static void check(Segment segment, Manifest.Entry entry, Schema schema) {
        Shape shape = segment.file.header().shape();
        if (shape.rows() != entry.rows()
                || shape.dimension() != schema.dimension()
                || shape.metric() != schema.settings().metric()
                || segment.file.ids() == null) {
            throw Folder.damaged(segment.file.path(), "it is not the segment that the manifest lists");
        }
    }

    private View replay(View from, LogReader reader, Manifest listed) throws IOException {
        Path path = folder.log(listed.log());
        boolean isRead = false;
        try (ViewEdit edit = new ViewEdit(from)) {
            reader.read(
                    record -> {
                        List<Change> changes = ChangeCodec.decode(record);
                        edit.apply(changes, edit.schemaCheck().of(changes, _ -> path.toString()));
                    },
                    () -> isUnderWay(listed));
            isRead = true;
            return edit.finish();
        } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException e) {
            throw Folder.damaged(path, "a record is malformed (" + e + ")");
        } finally {
            if (!isRead && reader.equals(log)) {
                // The records that it did read are in no view, so the next refresh must start over.
                reader.close();
                log = null;
            }
        }
    }

    /** Stops following, and leaves the view open. */
    void stop() {
        if (poller != null) {
            poller.close();
        }
        lock.lock();
        try {
            isClosed = true;
            CloseHelper.quietClose(log);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void close() {
        stop();
        current.close();
    }
}
