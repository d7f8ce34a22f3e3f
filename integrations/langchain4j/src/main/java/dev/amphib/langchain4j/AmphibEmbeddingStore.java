package dev.amphib.langchain4j;

import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Condition;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingSearchResult;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.filter.Filter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * An embedding store in a folder, which is a {@link Catalogue}. Each call is all or nothing, and is on disk when it returns.
 * Adding an id again replaces it. Thread-safe; one store at a time may have a folder open for writing, so close it when done.
 *
 * {@snippet class=dev.amphib.langchain4j.Example region=store}
 */
public final class AmphibEmbeddingStore implements EmbeddingStore<TextSegment>, AutoCloseable {
    private final Catalogue catalogue;
    private final SearchOptions effort;
    /** Removing by filter holds it alone, so that no key arrives between translating the filter and using it. */
    private final ReentrantReadWriteLock keys = new ReentrantReadWriteLock();

    private AmphibEmbeddingStore(Catalogue catalogue, SearchOptions effort) {
        this.catalogue = catalogue;
        this.effort = effort.showingAll().showingVectors();
    }

    /** Starts to describe a store. */
    public static Builder builder() {
        return new Builder();
    }

    /** Describes a store. */
    public static final class Builder {
        private @Nullable Path directory;
        private @Nullable Metric metric;
        private SearchOptions effort = SearchOptions.recall(0.99);

        private boolean isReadOnly;

        private Builder() {}

        /** Sets the folder, which is made if it is absent. Required. */
        public Builder directory(Path directory) {
            this.directory = directory;
            return this;
        }

        /**
         * Sets the metric of a new store, which is otherwise cosine. The relevance score is (cosine + 1) / 2, (inner product + 1)
         * / 2, or 1 / (1 + distance). The second may lie outside 0 to 1, and a {@code minScore} of 0 drops nothing.
         */
        public Builder metric(Metric metric) {
            this.metric = ensureNotNull(metric, "metric");
            return this;
        }

        /** Sets the recall to search for, up to 1 for an exact search. The default is 0.99. */
        public Builder recall(double target) {
            effort = SearchOptions.recall(target);
            return this;
        }

        /** Opens a folder that exists for searches alone. Any number of such stores can follow the one that writes to it. */
        public Builder readOnly() {
            isReadOnly = true;
            return this;
        }

        /**
         * Opens the store.
         *
         * @throws dev.amphib.AmphibException if the folder is in use, holds other things, or has another metric than the one set
         */
        public AmphibEmbeddingStore build() {
            Path folder = ensureNotNull(directory, "directory");
            if (isReadOnly) {
                return new AmphibEmbeddingStore(read(folder), effort);
            }
            if (metric == null) {
                Catalogue stored = Catalogue.open(folder);
                if (stored.dimension() > 0) {
                    return new AmphibEmbeddingStore(stored, effort);
                }
                stored.close();
            }
            return new AmphibEmbeddingStore(
                    Catalogue.open(folder, CatalogueOptions.defaults().metric(metric == null ? Metric.COSINE : metric)),
                    effort);
        }

        private Catalogue read(Path folder) {
            Catalogue stored = Catalogue.read(folder);
            Metric own = stored.metric();
            if (metric != null && metric != own) {
                stored.close();
                throw new IllegalArgumentException(folder + ": has the metric " + own + ", not " + metric);
            }
            return stored;
        }
    }

    @Override
    public String add(Embedding embedding) {
        return add(embedding, null);
    }

    @Override
    public void add(String id, Embedding embedding) {
        addAll(Collections.singletonList(id), Collections.singletonList(embedding), null);
    }

    @Override
    public String add(Embedding embedding, @Nullable TextSegment segment) {
        return addAll(Collections.singletonList(embedding), Collections.singletonList(segment))
                .getFirst();
    }

    @Override
    public List<String> addAll(List<Embedding> embeddings) {
        return addAll(embeddings, null);
    }

    @Override
    public List<String> addAll(@Nullable List<Embedding> embeddings, @Nullable List<TextSegment> segments) {
        List<String> ids = generateIds(embeddings == null ? 0 : embeddings.size());
        addAll(ids, embeddings, segments);
        return ids;
    }

    @Override
    public void addAll(
            @Nullable List<String> ids, @Nullable List<Embedding> embeddings, @Nullable List<TextSegment> segments) {
        int count = embeddings == null ? 0 : embeddings.size();
        ensureEqualSizes("ids", ids == null ? 0 : ids.size(), "embeddings", count);
        ensureEqualSizes("embeddings", count, "embedded", segments == null ? count : segments.size());
        if (ids == null || embeddings == null || ids.isEmpty()) {
            return;
        }
        Batch batch = new Batch();
        Iterator<Embedding> vectors = embeddings.iterator();
        Iterator<TextSegment> texts = segments == null ? Collections.emptyIterator() : segments.iterator();
        for (String id : ids) {
            batch.put(
                    ensureNotBlank(id, "id"),
                    ensureNotNull(vectors.next(), "embedding").vector(),
                    Fields.of(texts.hasNext() ? texts.next() : null));
        }
        holding(keys.readLock(), () -> catalogue.write(batch));
    }

    /** The wording is that of LangChain4j's own stores, which its tests expect. */
    private static <T> T ensureNotNull(@Nullable T value, String name) {
        if (value == null) {
            throw new IllegalArgumentException(name + " cannot be null");
        }
        return value;
    }

    private static String ensureNotBlank(@Nullable String text, String name) {
        if (text == null || text.isBlank()) {
            throw new IllegalArgumentException(name + " cannot be null or blank");
        }
        return text;
    }

    private static void ensureEqualSizes(String name, int size, String other, int otherSize) {
        if (size != otherSize) {
            throw new IllegalArgumentException(
                    name + " size (" + size + ") is not equal to " + other + " size (" + otherSize + ")");
        }
    }

    private static void holding(Lock lock, Runnable write) {
        lock.lock();
        try {
            write.run();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void remove(String id) {
        catalogue.delete(ensureNotBlank(id, "id"));
    }

    @Override
    public void removeAll(@Nullable Collection<String> ids) {
        if (ids != null) {
            catalogue.delete(Ids.of(ids));
        }
    }

    @Override
    public void removeAll(Filter filter) {
        ensureNotNull(filter, "filter");
        holding(
                keys.writeLock(),
                () -> catalogue.deleteWhere(new Filters(catalogue.attributes().keySet()).of(filter)));
    }

    @Override
    public void removeAll() {
        catalogue.deleteWhere(Condition.allOf(List.of()));
    }

    @Override
    public EmbeddingSearchResult<TextSegment> search(EmbeddingSearchRequest request) {
        Filter filter = request.filter();
        Set<String> names;
        Hits hits;
        do {
            names = catalogue.attributes().keySet();
            hits = catalogue.search(
                    request.queryEmbedding().vector(),
                    request.maxResults(),
                    filter == null ? effort : effort.where(new Filters(names).of(filter)));
            // The filter took a key that has arrived since for one that no segment has.
        } while (filter != null && names.size() != catalogue.attributes().size());
        List<EmbeddingMatch<TextSegment>> matches = new ArrayList<>();
        for (int rank = 0; rank < hits.size(); rank++) {
            double score = relevance(hits.score(rank));
            if (score >= request.minScore() || request.minScore() == 0) {
                matches.add(new EmbeddingMatch<>(
                        score,
                        hits.id(rank),
                        Embedding.from(hits.vector(rank)),
                        Fields.toSegment(hits.attributes(rank))));
            }
        }
        return new EmbeddingSearchResult<>(matches);
    }

    /** Searches on the calling thread, as a search waits for nothing. */
    @Override
    public CompletableFuture<EmbeddingSearchResult<TextSegment>> searchAsync(EmbeddingSearchRequest request) {
        try {
            return CompletableFuture.completedFuture(search(request));
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private double relevance(double score) {
        return catalogue.metric() == Metric.EUCLIDEAN ? 1 / (1 + score) : (score + 1) / 2;
    }

    /** The folder as a catalogue, to back it up, merge it or warm it up. The store closes it. */
    public Catalogue catalogue() {
        return catalogue;
    }

    @Override
    public void close() {
        catalogue.close();
    }
}
