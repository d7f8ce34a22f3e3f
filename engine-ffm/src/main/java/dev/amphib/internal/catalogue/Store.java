package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Progress;
import dev.amphib.Vectors;
import dev.amphib.internal.build.IndexMaker;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.WriteLock;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.PeriodicTask;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A catalogue that is open for writing.  Thread-safe. */
public final class Store implements AutoCloseable {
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
    private final Writes writes;
    /** Writes share it, and closing holds it alone. */
    private final ReentrantReadWriteLock gate = new ReentrantReadWriteLock();

    private final AtomicBoolean isClosed = new AtomicBoolean();
    private final List<PeriodicTask> tasks = new ArrayList<>();

    private Store(WriteLock lock, Journal journal, Options options) {
        this.lock = lock;
        this.options = options;
        this.journal = journal;
        this.merger = new Merger(journal, options);
        this.maker = new SegmentMaker(
                journal, options.policy(), options.callerThreads(), options.listener(), merger::isClosed);
        this.writes = new Writes(journal, merger, maker, options);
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
        tasks.add(merger.reviewRegularly());
        // Even where each write is synced, a checkpoint that failed may have left its manifest, which must be taken
        // back.
        Duration interval = options.syncInterval().isZero() ? Duration.ofSeconds(1) : options.syncInterval();
        tasks.add(PeriodicTask.every(
                interval, "Cannot sync; writes will fail until it can", journal::isUnsaved, journal::sync));
    }

    public Folder folder() {
        return journal.folder;
    }

    public History history() {
        return journal.history();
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

    /** Makes a write, unless the catalogue is closed. */
    public <T> T write(Function<Writes, T> write) {
        return gated(() -> write.apply(writes));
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
                                            .anyMatch(
                                                    reader -> reader.deleted().count() > 0 || hasUnusedColumns(reader)),
                            view,
                            inputs));
        });
    }

    /** Whether its file still holds an attribute that has been dropped. */
    private static boolean hasUnusedColumns(LeafReader reader) {
        return !reader.columns()
                .types()
                .keySet()
                .containsAll(reader.leaf().columns().types().keySet());
    }

    private boolean mergeIf(boolean isNeeded, View view, List<LeafReader> inputs) {
        return !isNeeded || maker.merge(view, inputs);
    }

    public void calibrate(@Nullable Vectors queries) {
        shared(() -> {
            int dimension = current().peek().schema().dimension();
            new IndexMaker(1, _ -> {}, () -> false, queries).checkSample(dimension);
            replaceSample(queries);
            merger.runOwn(
                    View::segments,
                    (view, inputs) -> inputs.stream().allMatch(input -> maker.recalibrate(view, input)));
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
        tasks.forEach(PeriodicTask::close);
        merger.close();
        gate.writeLock().lock();
        try (lock) {
            journal.close();
        } finally {
            gate.writeLock().unlock();
        }
    }
}
