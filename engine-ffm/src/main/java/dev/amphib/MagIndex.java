package dev.amphib;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.graph.Invariants;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.QueryBatch;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A memory-mapped index. Opening one reads a few pages whatever its size, and processes that open the same file share
 * its memory. Any number of threads may use it at once, virtual ones too.
 *
 * <p>Closing unmaps the file at once: searches under way, and later ones, fail with {@link
 * AmphibException.Reason#CLOSED}. To replace an index while serving, use {@link LiveIndex}.
 *
 * {@snippet class=dev.amphib.examples.Examples region=index}
 */
public final class MagIndex implements AutoCloseable {
    private final IndexFile file;
    private final @Nullable Route chosenEdges;

    /** A search never blocks, so few run at once however many virtual threads there are. */
    private final AtomicReferenceArray<@Nullable Searcher> idle =
            new AtomicReferenceArray<>(4 * Runtime.getRuntime().availableProcessors());

    private MagIndex(IndexFile file, @Nullable Route chosenEdges) {
        this.file = file;
        this.chosenEdges = chosenEdges;
    }

    /** Starts to describe a build. */
    public static IndexBuilder builder() {
        return new IndexBuilder();
    }

    /**
     * Opens an index.
     *
     * @throws AmphibException if the file is missing, foreign, cut short, damaged in its frame or too new
     */
    public static MagIndex open(Path path) {
        return new MagIndex(IndexFile.open(path), null);
    }

    /**
     * Opens an index whose searches follow only some of each node's edges, the best of each kind, up to those stored.
     * Calibration did not measure this choice, so give such searches an {@link SearchOptions#ef}.
     *
     * @param degree the paper's R: how many edges to follow
     * @param dominatorShare the paper's α: the share of them that are dominator edges, from 0 to 1
     */
    public static MagIndex open(Path path, int degree, double dominatorShare) {
        Limits.inRange("the degree", degree, 1, Integer.MAX_VALUE);
        if (!(dominatorShare >= 0 && dominatorShare <= 1)) {
            throw new IllegalArgumentException("alpha must be from 0 to 1, not " + dominatorShare);
        }
        IndexFile file = IndexFile.open(path);
        Shape shape = file.header().shape();
        int dominators = (int) Math.round(degree * dominatorShare);
        return new MagIndex(
                file,
                file.calibration()
                        .standard()
                        .withEdges(
                                Math.min(dominators, shape.dominatorSlots()),
                                Math.min(degree - dominators, shape.euclideanSlots())));
    }

    /** The number of rows. */
    public int size() {
        return file.header().shape().rows();
    }

    /** The number of values in a row. */
    public int dimension() {
        return file.header().shape().dimension();
    }

    /** The metric that the index was built for. */
    public Metric metric() {
        return file.header().shape().metric();
    }

    /** The rest of what the file says about itself. */
    public IndexInfo info() {
        return new IndexInfo(file);
    }

    /** A searcher for one thread, which allocates nothing for each query. */
    public Searcher searcher() {
        file.checkOpen();
        return new Searcher(file, chosenEdges);
    }

    /** Searches with {@link SearchOptions#defaults()}. */
    public Hits search(float[] query, int k) {
        return search(query, k, SearchOptions.defaults());
    }

    /** As {@link Searcher#search(float[], int, SearchOptions)}, from any thread. The hits are the caller's to keep. */
    public Hits search(float[] query, int k, SearchOptions options) {
        return withSearcher(searcher -> searcher.search(query, k, options));
    }

    /** As {@link Searcher#searchLike}, from any thread. The hits are the caller's to keep. */
    public Hits searchLike(String id, int k, SearchOptions options) {
        return withSearcher(searcher -> searcher.searchLike(id, k, options));
    }

    /** As {@link Searcher#searchAll}, on all cores. */
    public List<Hits> searchAll(Vectors queries, int k, SearchOptions options) {
        if (queries.size() == 0) {
            return List.of();
        }
        Hits[] results = new Hits[queries.size()];
        try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors(), _ -> {}, () -> false)) {
            int block = QueryBatch.blockSize(results.length, workers.count(), dimension(), k);
            workers.forEach(results.length, block, (_, from, to) -> {
                Searcher searcher = borrow();
                System.arraycopy(
                        searcher.searchRange(queries, from, to, k, options).toArray(), 0, results, from, to - from);
                giveBack(searcher);
            });
        }
        return List.of(results);
    }

    private Hits withSearcher(Function<Searcher, Hits> search) {
        Searcher searcher = borrow();
        Hits hits = search.apply(searcher).copy();
        giveBack(searcher);
        return hits;
    }

    private int home() {
        return (int) (Thread.currentThread().threadId() % idle.length());
    }

    private Searcher borrow() {
        Searcher searcher = null;
        for (int i = 0, home = home(); searcher == null && i < idle.length(); i++) {
            searcher = idle.getAndSet((home + i) % idle.length(), null);
        }
        return searcher == null ? searcher() : searcher;
    }

    private void giveBack(Searcher searcher) {
        for (int i = 0, home = home(); i < idle.length(); i++) {
            if (idle.compareAndSet((home + i) % idle.length(), null, searcher)) {
                return;
            }
        }
    }

    /** A stored vector, under every metric exactly as it was given, unless its {@link Storage} rounded it. */
    public float[] vector(int row) {
        return file.readVector(Objects.checkIndex(row, size()), new float[dimension()]);
    }

    /** The stored vector with an id, as {@link #vector} gives it. */
    public Optional<float[]> vectorOf(String id) {
        int row = rowOf(id);
        return row < 0 ? Optional.empty() : Optional.of(vector(row));
    }

    /** The stored vector with an integer id, as {@link #vector} gives it. */
    public Optional<float[]> vectorOf(long id) {
        return vectorOf(Long.toString(id));
    }

    /** The id of a row, or its number in an index without ids. */
    public String id(int row) {
        return file.id(Objects.checkIndex(row, size()));
    }

    /** The row with an id, or -1 if there is none. */
    public int rowOf(String id) {
        return file.rowOf(id);
    }

    /** The row with an integer id, or -1 if there is none. */
    public int rowOf(long id) {
        return rowOf(Long.toString(id));
    }

    /**
     * Readies the index for its first queries. It reads the whole file into memory, and then searches until the JIT has
     * compiled the search, which takes a few seconds for the first index of a JVM.
     */
    public void warmUp() {
        file.guarded(() -> {
            file.warmUp();
            return this;
        });
        new Rehearsal(this).run();
    }

    /**
     * Checks every byte of the file against its checksums, then the graph's invariants.
     *
     * @throws AmphibException naming the first damage found
     */
    public void verify() {
        file.guarded(() -> {
            file.verifyChecksums();
            new Invariants(file).check();
            return this;
        });
    }

    /** Unmaps the file. Closing again does nothing. */
    @Override
    public void close() {
        file.close();
    }
}
