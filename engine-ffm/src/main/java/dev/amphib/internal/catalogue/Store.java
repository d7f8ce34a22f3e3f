package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Progress;
import dev.amphib.Vectors;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.WriteLock;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.runtime.Chore;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.tune.IndexMaker;
import dev.amphib.internal.tune.Scope;
import dev.amphib.internal.view.Buffer;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.CurrentView;
import dev.amphib.internal.view.Sample;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A catalogue that is open for writing. It sends each write the way that suits its size. Thread-safe. */
public final class Store implements AutoCloseable {
    /** More deletes than this are saved as a bitmap, and not by their ids. */
    private static final int MOST_LOGGED_DELETES = 1 << 14;

    /** A write is one record of the log, so this is the most that damage to a record can cost. */
    private static final int MOST_LOGGED_PUTS = 1_000;

    /**
     * How a catalogue is opened.
     *
     * @param settings makes the user's choices in the stored settings, or the defaults
     * @param syncInterval zero to sync each write
     */
    public record Options(
            UnaryOperator<Settings> settings,
            Duration syncInterval,
            int mergeThreads,
            int callerThreads,
            Consumer<Progress> listener,
            MergePolicy policy) {}

    private final WriteLock lock;
    private final Options options;
    private final Journal journal;
    private final Merger merger;
    private final SegmentMaker maker;
    /** Writes share it, and closing holds it alone. */
    private final ReentrantReadWriteLock gate = new ReentrantReadWriteLock();

    private final AtomicBoolean isClosed = new AtomicBoolean();
    private final List<Chore> chores = new ArrayList<>();

    private Store(WriteLock lock, Journal journal, Options options) {
        this.lock = lock;
        this.options = options;
        this.journal = journal;
        this.merger = new Merger(journal, options);
        this.maker = new SegmentMaker(
                journal, options.policy(), options.callerThreads(), options.listener(), merger::isClosed);
    }

    public static Store open(Folder folder, Options options) {
        return Recovery.open(folder, options, (lock, journal) -> {
            Store store = new Store(lock, journal, options);
            store.start();
            return store;
        });
    }

    private void start() {
        journal.change(edit -> {
            Settings stored = edit.schema().settings();
            Settings wanted = options.settings().apply(stored);
            if (edit.schema().dimension() > 0
                    && (wanted.metric() != stored.metric() || wanted.storage() != stored.storage())) {
                throw Faults.badInput(
                        journal.folder.path() + ": has the metric " + stored.metric() + " and the storage "
                                + Objects.toString(stored.storage(), "that loses nothing") + ", which cannot change");
            }
            edit.setSettings(wanted);
            // The first release gave a backup of index files room for one row.
            boolean isCramped = edit.schema().bufferRows() == 1;
            if (isCramped) {
                edit.setBufferRows(options.policy().bufferRows());
            }
            return isCramped || !wanted.equals(stored);
        });
        chores.add(merger.reviewRegularly());
        // Even where each write is synced, a checkpoint that failed may have left its manifest, which must be taken
        // back.
        Duration interval = options.syncInterval().isZero() ? Duration.ofSeconds(1) : options.syncInterval();
        chores.add(
                Chore.every(interval, "Cannot sync; writes will fail until it can", journal::isUnsaved, journal::sync));
    }

    public Folder folder() {
        return journal.folder;
    }

    public CurrentView current() {
        return journal.current;
    }

    private <T> T gated(Supplier<T> write) {
        Faults.lock(gate.readLock());
        try {
            if (isClosed.get()) {
                throw CurrentView.closed(journal.folder.path());
            }
            return write.get();
        } finally {
            gate.readLock().unlock();
        }
    }

    private void shared(Runnable write) {
        gated(() -> {
            write.run();
            return this;
        });
    }

    private boolean fitsLog(long puts, int dimension) {
        return puts <= 1
                || puts
                        < Math.min(
                                Math.min(MOST_LOGGED_PUTS + 1, options.policy().flushRows()),
                                Buffer.mostRows(current().peek().schema().bufferRows(), Math.max(1, dimension)));
    }

    /** Makes some steps as one, and returns how many ids they changed. */
    public int write(List<Change> steps) {
        long puts =
                steps.stream().filter(step -> !(step instanceof Change.Remove)).count();
        int dimension = Math.max(
                current().peek().schema().dimension(),
                steps.stream()
                        .mapToInt(step -> step instanceof Change.Put put ? put.vector().length : 0)
                        .max()
                        .orElse(0));
        if (fitsLog(puts, dimension)
                && (steps.size() == 1
                        || steps.stream().mapToLong(Change::weight).sum() <= Imports.MOST_LOGGED_WEIGHT)) {
            List<Change> resolved = new ArrayList<>();
            return gated(() -> log(
                    puts,
                    state -> {
                        resolved.addAll(Imports.resolve(steps, state));
                        return resolved;
                    },
                    at -> Change.placeOf(resolved.get(at).id())));
        }
        return gated(() -> merger.runLargeWrite(new LargeBatch(journal, maker, steps)::write));
    }

    /** As {@link Journal#write}, but waits for room. */
    private int log(long puts, Function<ViewEdit, List<Change>> plan, IntFunction<String> placeOf) {
        int made = journal.write(puts, plan, placeOf);
        while (made == Journal.NO_ROOM) {
            merger.awaitRoom(puts);
            made = journal.write(puts, plan, placeOf);
        }
        return made;
    }

    /** Returns how many items it put. */
    public int putAll(Ids ids, Vectors vectors, @Nullable Attributes attributes) {
        Imports.checkCounts(ids, vectors, attributes);
        if (vectors.size() == 0) {
            return 0;
        }
        Limits.checkShape(vectors);
        current().peek().schema().checkDimension(vectors.dimension(), () -> Imports.placeOf(ids, vectors, 0));
        List<Change> puts =
                fitsLog(vectors.size(), vectors.dimension()) ? Imports.asPuts(ids, vectors, attributes) : null;
        shared(() -> {
            if (puts != null) {
                log(puts.size(), _ -> puts, row -> Imports.placeOf(ids, vectors, row));
                return;
            }
            merger.runLargeWrite(() -> {
                try (View view = current().hold()) {
                    maker.addAlways(
                            maker.writing(view, view.schema().settings(), vectors, ids, attributes),
                            (edit, segment) -> edit.addReplacing(
                                    segment, attributes == null ? vectors.name() : attributes.name()));
                }
                return this;
            });
        });
        return vectors.size();
    }

    public long delete(Ids ids) {
        if (ids.size() <= MOST_LOGGED_DELETES) {
            return write(IntStream.range(0, ids.size())
                    .<Change>mapToObj(position -> new Change.Remove(ids.get(position)))
                    .toList());
        }
        return deleteBy(edit -> IntStream.range(0, ids.size())
                .filter(position -> edit.remove(ids.get(position)))
                .count());
    }

    public long deleteWhere(Expression condition) {
        return deleteBy(edit -> edit.removeWhere(condition));
    }

    private long deleteBy(ToLongFunction<ViewEdit> removal) {
        AtomicLong removed = new AtomicLong();
        shared(() -> journal.change(edit -> removed.addAndGet(removal.applyAsLong(edit)) > 0));
        return removed.get();
    }

    /** Returns how many items it put. */
    public int adopt(Path path) {
        return gated(() -> {
            try (IndexFile index = IndexFile.open(path)) {
                Adoption adoption = new Adoption(index, options.settings());
                adoption.check(current().peek().schema());
                return merger.runLargeWrite(() -> {
                    try (View view = current().hold()) {
                        maker.addAlways(adoption.making(view, maker), adoption::enter);
                    }
                    return index.header().shape().rows();
                });
            }
        });
    }

    public void mergeAll() {
        shared(() -> {
            // First and alone, so that the flushes of later writes need not wait for the long merge.
            merger.runOwn(
                    view -> view.buffered().rows() == 0 ? List.of() : List.of(view.buffered()),
                    (view, inputs) -> mergeIf(!inputs.isEmpty(), view, inputs));
            merger.runOwn(
                    View::segments,
                    (view, inputs) -> mergeIf(
                            inputs.size() > 1
                                    || inputs.stream()
                                            .anyMatch(slice -> slice.deleted().count() > 0),
                            view,
                            inputs));
        });
    }

    private void mergeIf(boolean isNeeded, View view, List<Slice> inputs) {
        if (isNeeded) {
            maker.merge(view, inputs);
        }
    }

    public void calibrate(@Nullable Vectors queries) {
        shared(() -> {
            int dimension = current().peek().schema().dimension();
            new IndexMaker(1, _ -> {}, () -> false, queries, Scope.PART).checkSample(dimension);
            replaceSample(queries);
            merger.runOwn(View::segments, (view, inputs) -> inputs.forEach(input -> maker.recalibrate(view, input)));
        });
    }

    private void replaceSample(@Nullable Vectors queries) {
        long number = journal.reserve();
        try {
            Sample sample = queries == null ? null : Sample.of(number, queries);
            if (sample != null) {
                sample.write(journal.folder);
            }
            journal.change(edit -> {
                edit.setSample(sample);
                return true;
            });
        } catch (IOException e) {
            throw AmphibException.of(journal.folder.sample(number), e);
        } finally {
            journal.giveBack(number);
        }
    }

    public void sync() {
        shared(journal::sync);
    }

    public void awaitMerges() {
        merger.awaitAll();
    }

    public Backlog backlog() {
        return merger.backlog();
    }

    public Optional<AmphibException> mergeFailure() {
        return merger.failure();
    }

    /** Writes under way end first, or are refused. */
    @Override
    public void close() {
        if (!isClosed.compareAndSet(false, true)) {
            return;
        }
        chores.forEach(Chore::close);
        merger.close();
        gate.writeLock().lock();
        try (lock) {
            journal.close();
        } finally {
            gate.writeLock().unlock();
        }
    }
}
