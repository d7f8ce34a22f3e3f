package dev.amphib;

import dev.amphib.internal.build.IndexMaker;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.util.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds index files. The same input and settings give the same bytes on any number of threads. The heap needed does
 * not grow with the rows. A builder may be reused, by one thread at a time.
 *
 * {@snippet class=dev.amphib.examples.Examples region=build}
 */
public final class IndexBuilder {
    private Metric metric = Metric.DOT;
    private int euclideanEdges = Settings.DEFAULTS.euclideanSlots();
    private int dominatorEdges = Settings.DEFAULTS.dominatorSlots();
    private int buildPool = Settings.DEFAULTS.pool();
    private boolean hasGraph = true;
    private int threads = Math.min(Limits.MAX_THREADS, Runtime.getRuntime().availableProcessors());
    private @Nullable Storage storage;
    private @Nullable Ids ids;
    private @Nullable Attributes attributes;
    private @Nullable Vectors sampleQueries;
    private Consumer<Progress> listener = _ -> {};
    private BooleanSupplier cancelled = () -> false;

    IndexBuilder() {}

    /** Sets the metric. The default is {@link Metric#DOT}. */
    public IndexBuilder metric(Metric metric) {
        this.metric = Objects.requireNonNull(metric);
        return this;
    }

    /**
     * Sets how the vectors are kept. A 16-bit storage rounds them, and the build refuses values that do not fit. By
     * default they are kept exactly: in 16 bits if that loses nothing, and otherwise in float32.
     */
    public IndexBuilder store(Storage storage) {
        this.storage = Objects.requireNonNull(storage);
        return this;
    }

    /** Sets the most Euclidean edges that a node stores, from 2 to 256. The default is 32. */
    public IndexBuilder euclideanEdges(int count) {
        euclideanEdges = Limits.inRange("the number of Euclidean edges", count, 2, Limits.MAX_SLOTS);
        return this;
    }

    /** Sets the most dominator edges that a node stores, from 0 to 256. The default is 16. */
    public IndexBuilder dominatorEdges(int count) {
        dominatorEdges = Limits.inRange("the number of dominator edges", count, 0, Limits.MAX_SLOTS);
        return this;
    }

    /** Sets how many candidates a node picks its edges from, from 2 to 512. The default is 96. */
    public IndexBuilder buildPool(int size) {
        buildPool = Limits.inRange("the build pool", size, 2, Settings.MAX_POOL);
        return this;
    }

    /** Sets the number of threads. The default is one for each core. */
    public IndexBuilder threads(int count) {
        threads = Limits.inRange("the number of threads", count, 1, Limits.MAX_THREADS);
        return this;
    }

    /** Stores an id for each row. They must all differ, and each have from 1 to 4,096 bytes in UTF-8. */
    public IndexBuilder ids(Ids ids) {
        this.ids = Objects.requireNonNull(ids);
        return this;
    }

    /** Stores attributes for each row, for {@link SearchOptions#where} and {@link SearchOptions#showing}. */
    public IndexBuilder attributes(Attributes attributes) {
        this.attributes = Objects.requireNonNull(attributes);
        return this;
    }

    /** Builds no graph, so that every search scans. That takes a small part of the time, and suits an index with few queries. */
    public IndexBuilder withoutGraph() {
        hasGraph = false;
        return this;
    }

    /**
     * Calibrates on real queries; about a thousand are enough. Searches for such queries are then faster, and the recall
     * of other kinds is no longer provided for.
     */
    public IndexBuilder sampleQueries(Vectors queries) {
        sampleQueries = Objects.requireNonNull(queries);
        return this;
    }

    /** Reports progress, on the thread that builds. */
    public IndexBuilder onProgress(Consumer<Progress> listener) {
        this.listener = Objects.requireNonNull(listener);
        return this;
    }

    /** Cancels the build once a condition holds. It is polled on the thread that builds; interrupting that works too. */
    public IndexBuilder cancelWhen(BooleanSupplier condition) {
        cancelled = Objects.requireNonNull(condition);
        return this;
    }

    /**
     * Builds an index. The file is written beside the target and renamed over it once whole, so any failure leaves an
     * old index as it was, and programs that have the old one open are not disturbed.
     *
     * @throws AmphibException if the input is bad, the file cannot be written or the build is cancelled
     */
    public void build(Vectors vectors, Path target) {
        Settings settings = new Settings(metric, storage, euclideanEdges, dominatorEdges, buildPool);
        maker(sampleQueries).build(hasGraph ? settings : settings.withoutEdges(), vectors, ids, attributes, target);
    }

    /**
     * Calibrates an existing index on real queries, and replaces its file as safely as a build does. A file of an older
     * format is upgraded too. Only the threads, the listener and the cancellation of this builder apply.
     *
     * @throws AmphibException if the queries or the index are bad, the file cannot be written or the work is cancelled
     */
    public void recalibrate(Path index, Vectors queries) {
        calibrate(index, Objects.requireNonNull(queries));
    }

    /** As {@link #recalibrate(Path, Vectors)}, but for queries of any kind, as a build with no sample does. */
    public void recalibrate(Path index) {
        calibrate(index, null);
    }

    /**
     * Rewrites an index in the current format, by building it again from the vectors, ids, attributes, metric and edge counts that it
     * holds. The file is replaced as safely as by a build. The storage, sample queries, threads, listener and
     * cancellation of this builder apply.
     *
     * @throws AmphibException if the index is bad, the file cannot be written or the work is cancelled
     */
    public void upgrade(Path index) {
        try (IndexFile file = IndexFile.open(index)) {
            maker(sampleQueries).rebuild(file, storage, followed(index));
        }
    }

    private void calibrate(Path index, @Nullable Vectors queries) {
        try (IndexFile file = IndexFile.open(index)) {
            maker(queries).recalibrate(file, followed(index));
        }
    }

    /** Rewriting an index changes the file that a link names, and keeps the link. */
    private static Path followed(Path index) {
        try {
            return Files.isSymbolicLink(index) ? index.toRealPath() : index;
        } catch (IOException e) {
            throw AmphibException.of(index, e);
        }
    }

    private IndexMaker maker(@Nullable Vectors sample) {
        return new IndexMaker(threads, listener, cancelled, sample);
    }
}
