package dev.amphib;

import dev.amphib.AmphibException.Reason;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.monitor.Span;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.RefCount;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An index that can be replaced while searches run. No search waits or fails for a swap, each sees one index wholly,
 * and a replaced file is unmapped when its last search ends. Thread-safe.
 *
 * {@snippet class=dev.amphib.examples.Examples region=live}
 */
public final class LiveIndex implements AutoCloseable, Searchable {
    private final Monitor monitor = new Monitor();
    private final AtomicReference<@Nullable Generation> current;

    private LiveIndex(Path path) {
        current = new AtomicReference<>(new Generation(MagIndex.open(path, monitor)));
    }

    /** Serves a file, opened as {@link MagIndex#open(Path)} does. */
    public static LiveIndex open(Path path) {
        return new LiveIndex(path);
    }

    @Override
    public Hits search(float[] query, int k) {
        return search(query, k, SearchOptions.defaults());
    }

    /** Searches the current index. The hits carry their ids, which unlike row numbers mean the same after a swap. */
    @Override
    public Hits search(float[] query, int k, SearchOptions options) {
        return use(index -> index.search(query, k, options));
    }

    @Override
    public Hits searchLike(String id, int k, SearchOptions options) {
        return use(index -> index.searchLike(id, k, options));
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, SearchOptions options) {
        return use(index -> index.searchAll(queries, k, options));
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery) {
        return use(index -> index.searchAll(queries, k, optionsOfQuery));
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery, int threads) {
        return use(index -> index.searchAll(queries, k, optionsOfQuery, threads));
    }

    @Override
    public long count() {
        return use(MagIndex::count);
    }

    @Override
    public long count(Condition condition) {
        return use(index -> index.count(condition));
    }

    @Override
    public Stream<Item> items(Condition condition) {
        Generation generation = hold();
        return generation.index.items(condition, generation.refCount::release);
    }

    private Generation hold() {
        Generation generation;
        do {
            generation = requireOpen(current.get());
        } while (!generation.refCount.retain());
        return generation;
    }

    @Override
    public int dimension() {
        return use(MagIndex::dimension);
    }

    @Override
    public Metric metric() {
        return use(MagIndex::metric);
    }

    @Override
    public Map<String, AttributeType> attributeTypes() {
        return use(MagIndex::attributeTypes);
    }

    @Override
    public Optional<float[]> vectorOf(String id) {
        return use(index -> index.vectorOf(id));
    }

    @Override
    public void warmUp() {
        use(index -> {
            index.warmUp();
            return index;
        });
    }

    @Override
    public void verify() {
        use(index -> {
            index.verify();
            return index;
        });
    }

    /** Runs several operations on one index, which stays open until they return. They must not close or keep it. */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public <T extends @Nullable Object> T use(Function<MagIndex, T> operations) {
        Generation generation = hold();
        try {
            return operations.apply(generation.index);
        } finally {
            generation.refCount.releaseAfterSearch();
        }
    }

    /**
     * Moves to another file, or to a new file at the same path. It is first verified in full on the calling thread,
     * which also brings it into memory.
     *
     * @throws AmphibException if the file is bad, or its dimension, metric or kind of id differs; the old index keeps
     *     serving. Row numbers may give way to integer ids.
     */
    public void swap(Path path) {
        swap(path, _ -> true);
    }

    /**
     * As {@link #swap(Path)}, but only if the new index passes the caller's own check, such as of its size or a known
     * query. The check runs once the file is verified and before it serves, and must not close or keep the index.
     *
     * @throws AmphibException also if the check returns false. What the check throws is passed on.
     */
    public void swap(Path path, Predicate<MagIndex> check) {
        swap(path, true, check);
    }

    /**
     * As {@link #swap(Path, Predicate)}, but reads only the few pages that opening a file does. It suits a file that is larger than
     * memory, and was verified where it was made. The check may {@link MagIndex#warmUp} the new index.
     */
    public void swapUnverified(Path path, Predicate<MagIndex> check) {
        swap(path, false, check);
    }

    private void swap(Path path, boolean verifies, Predicate<MagIndex> check) {
        Span span = Span.start(Span.Kind.SWAP);
        try {
            span.finish(
                    path,
                    monitor.counting(Counter.SWAPS, Counter.SWAP_FAILURES, () -> moveTo(path, verifies, check)),
                    null);
        } catch (RuntimeException e) {
            span.finish(path, 0, e);
            throw e;
        }
    }

    /** Returns the new index's rows. */
    private int moveTo(Path path, boolean verifies, Predicate<MagIndex> check) {
        Generation next = new Generation(MagIndex.open(path, monitor));
        Generation unused = next;
        try {
            use(old -> requireAlike(path, old, next.index));
            if (verifies) {
                next.index.verify();
            }
            if (!check.test(next.index)) {
                throw Faults.badInput(path + ": did not pass the caller's check");
            }
            unused = requireOpen(current.getAndUpdate(old -> old == null ? null : next));
            return next.index.size();
        } finally {
            unused.refCount.release();
        }
    }

    private static MagIndex requireAlike(Path path, MagIndex old, MagIndex next) {
        if (old.dimension() != next.dimension() || old.metric() != next.metric()) {
            throw Faults.badInput(path + ": has dimension " + next.dimension() + " and metric " + next.metric()
                    + ", unlike the index being served");
        }
        IndexInfo was = old.info();
        IndexInfo now = next.info();
        if (was.hasIntegerIds() != now.hasIntegerIds() || (was.hasIds() && !now.hasIds())) {
            throw Faults.badInput(
                    path + ": has " + now.describeIds() + ", but the index being served has " + was.describeIds());
        }
        return next;
    }

    private static Generation requireOpen(@Nullable Generation generation) {
        if (generation == null) {
            throw new AmphibException(Reason.CLOSED, "the live index is closed");
        }
        return generation;
    }

    @Override
    public Statistics statistics() {
        return new Statistics(monitor, Backlog.ONE_FILE, null);
    }

    @Override
    public RecallAudit auditRecall(double coreShare) {
        requireOpen(current.get());
        return new RecallAudit(monitor.startAudit(coreShare));
    }

    @Override
    public void addLatencyListener(LongConsumer listener) {
        monitor.addListener(listener);
    }

    @Override
    public void removeLatencyListener(LongConsumer listener) {
        monitor.removeListener(listener);
    }

    /** Refuses new searches, and unmaps the file once those under way end. Closing again does nothing. */
    @Override
    public void close() {
        monitor.stopAudit();
        Generation last = current.getAndSet(null);
        if (last != null) {
            last.refCount.release();
        }
    }

    /** An index, which the searches under way hold, and the live index too while it is current. */
    private record Generation(MagIndex index, RefCount refCount) {
        Generation(MagIndex index) {
            this(index, new RefCount(index::unmap));
        }
    }
}
