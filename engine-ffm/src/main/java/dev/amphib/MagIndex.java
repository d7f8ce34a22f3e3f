package dev.amphib;

import static dev.amphib.ImmutableCondition.expressionOf;

import dev.amphib.internal.build.graph.Invariants;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Limits;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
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
public final class MagIndex implements AutoCloseable, Searchable {
    private final IndexFile file;
    private final @Nullable Route chosenEdges;

    private final Snapshot snapshot;
    private final Monitor monitor;
    private final SharedSearcher shared;

    private MagIndex(IndexFile file, @Nullable Route chosenEdges, Monitor monitor) {
        this.monitor = monitor;
        this.shared = new SharedSearcher(monitor);
        this.file = file;
        this.chosenEdges = chosenEdges;
        this.snapshot = Snapshot.of(file, chosenEdges);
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
        return open(path, new Monitor());
    }

    /** The files of a {@link LiveIndex} share its monitor. */
    static MagIndex open(Path path, Monitor monitor) {
        return new MagIndex(IndexFile.open(path), null, monitor);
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
                new Route(
                        Math.min(dominators, shape.dominatorSlots()),
                        Math.min(degree - dominators, shape.euclideanSlots())),
                new Monitor());
    }

    /** The number of rows. */
    public int size() {
        return file.header().shape().rows();
    }

    @Override
    public int dimension() {
        return file.header().shape().dimension();
    }

    @Override
    public Metric metric() {
        return file.header().shape().metric();
    }

    @Override
    public long count() {
        return size();
    }

    @Override
    public long count(Condition condition) {
        return snapshot.count(expressionOf(condition));
    }

    @Override
    public Stream<Item> items(Condition condition) {
        return items(condition, () -> {});
    }

    Stream<Item> items(Condition condition, Runnable release) {
        return Item.streamOf(snapshot, condition, release);
    }

    @Override
    public Map<String, AttributeType> attributeTypes() {
        return snapshot.types();
    }

    /** The rest of what the file says about itself. */
    public IndexInfo info() {
        return new IndexInfo(file);
    }

    /** A searcher for one thread, which allocates nothing for each query. */
    public Searcher searcher() {
        file.checkOpen();
        return new Searcher(file, chosenEdges, monitor);
    }

    @Override
    public Hits search(float[] query, int k) {
        return search(query, k, SearchOptions.defaults());
    }

    @Override
    public Hits search(float[] query, int k, SearchOptions options) {
        return shared.search(snapshot, query, k, options, NodeTable.NO_ROW);
    }

    @Override
    public Hits searchLike(String id, int k, SearchOptions options) {
        return shared.searchLike(snapshot, id, k, options);
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, SearchOptions options) {
        return searchAll(queries, k, _ -> options);
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery) {
        return searchAll(queries, k, optionsOfQuery, SharedSearcher.cores());
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery, int threads) {
        return shared.searchAll(snapshot, queries, k, optionsOfQuery, threads);
    }

    /** A stored vector, under every metric exactly as it was given, unless its {@link Storage} rounded it. */
    public float[] vector(int row) {
        return file.readVector(Objects.checkIndex(row, size()), new float[dimension()]);
    }

    @Override
    public Optional<float[]> vectorOf(String id) {
        int row = rowOf(id);
        return row < 0 ? Optional.empty() : Optional.of(vector(row));
    }

    /** The stored vector with an integer id, as {@link #vector} gives it. */
    public Optional<float[]> vectorOf(long id) {
        return vectorOf(Long.toString(id));
    }

    /** The attributes that a row has. */
    public Map<String, Object> attributes(int row) {
        return Collections.unmodifiableMap(file.attributesOf(Objects.checkIndex(row, size()), null));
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

    @Override
    public void warmUp() {
        WarmUp.warmUp(snapshot, unseen -> new Searcher(file, chosenEdges, unseen));
    }

    @Override
    public void verify() {
        Invariants.verify(file);
    }

    @Override
    public Statistics statistics() {
        return new Statistics(monitor, Backlog.ONE_FILE, null);
    }

    @Override
    public RecallAudit auditRecall(double coreShare) {
        file.checkOpen();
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

    /** Leaves the monitor to the next file. */
    void unmap() {
        file.close();
    }

    /** Unmaps the file. Closing again does nothing. */
    @Override
    public void close() {
        monitor.stopAudit();
        unmap();
    }
}
