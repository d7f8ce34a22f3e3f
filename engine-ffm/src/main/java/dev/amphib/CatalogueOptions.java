package dev.amphib;

import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.Store;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import dev.amphib.internal.util.Limits;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** How a {@link Catalogue} is opened for writing. What is not set stays as the catalogue has it. Immutable. */
public final class CatalogueOptions {
    private static final int CORES =
            Math.min(Limits.MAX_THREADS, Runtime.getRuntime().availableProcessors());
    private static final CatalogueOptions DEFAULTS = new CatalogueOptions(new Store.Options(
            settings -> settings, Duration.ZERO, Math.max(1, CORES / 2), CORES, _ -> {}, MergePolicy.USUAL));

    final Store.Options options;

    CatalogueOptions(Store.Options options) {
        this.options = options;
    }

    /** For a new catalogue: inner product, vectors kept exactly, and a sync for every write. */
    public static CatalogueOptions defaults() {
        return DEFAULTS;
    }

    private CatalogueOptions with(UnaryOperator<Settings> change) {
        return new CatalogueOptions(new Store.Options(
                settings -> change.apply(options.settings().apply(settings)),
                options.syncInterval(),
                options.mergeThreads(),
                options.callerThreads(),
                options.listener(),
                options.policy()));
    }

    private CatalogueOptions with(
            Duration syncInterval, int mergeThreads, int callerThreads, Consumer<Progress> listener) {
        return new CatalogueOptions(new Store.Options(
                options.settings(), syncInterval, mergeThreads, callerThreads, listener, options.policy()));
    }

    /** Sets the metric. Opening fails if the catalogue has had vectors under another. */
    public CatalogueOptions metric(Metric metric) {
        Objects.requireNonNull(metric);
        return with(settings -> settings.with(metric));
    }

    /** As {@link IndexBuilder#store}. Opening fails if the catalogue has had vectors under another. */
    public CatalogueOptions store(Storage storage) {
        Objects.requireNonNull(storage);
        return with(old -> new Settings(old.metric(), storage, old.euclideanSlots(), old.dominatorSlots(), old.pool()));
    }

    /** As {@link IndexBuilder#euclideanEdges}, for new segments. */
    public CatalogueOptions euclideanEdges(int count) {
        return with(old -> new Settings(old.metric(), old.storage(), count, old.dominatorSlots(), old.pool()).checked())
                .tried();
    }

    /** As {@link IndexBuilder#dominatorEdges}, for new segments. */
    public CatalogueOptions dominatorEdges(int count) {
        return with(old -> new Settings(old.metric(), old.storage(), old.euclideanSlots(), count, old.pool()).checked())
                .tried();
    }

    /** As {@link IndexBuilder#buildPool}, for new segments. */
    public CatalogueOptions buildPool(int size) {
        return with(old -> new Settings(old.metric(), old.storage(), old.euclideanSlots(), old.dominatorSlots(), size)
                        .checked())
                .tried();
    }

    /** Refuses a bad number now, and not at the opening. */
    private CatalogueOptions tried() {
        var _ = options.settings().apply(Settings.DEFAULTS);
        return this;
    }

    /**
     * Syncs at an interval, and not for each write. A write then outlives the process once its call returns, but a crash of
     * the machine may lose those of the last interval. What is left is still all the writes up to some point.
     */
    public CatalogueOptions syncEvery(Duration interval) {
        if (!interval.isPositive()) {
            throw new IllegalArgumentException("the interval must be above zero, not " + interval);
        }
        return with(interval, options.mergeThreads(), options.callerThreads(), options.listener());
    }

    /**
     * Sets the threads of one large build. By default a merge in the background has half of the cores, and a build that a
     * caller waits for has all. Flushes and the smaller merges beside it have one thread each.
     */
    public CatalogueOptions threads(int count) {
        Limits.inRange("the number of threads", count, 1, Limits.MAX_THREADS);
        return with(options.syncInterval(), count, count, options.listener());
    }

    /** Reports the progress of large builds, on the threads that run them. */
    public CatalogueOptions onProgress(Consumer<Progress> listener) {
        return with(
                options.syncInterval(),
                options.mergeThreads(),
                options.callerThreads(),
                Objects.requireNonNull(listener));
    }
}
