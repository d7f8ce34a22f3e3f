package dev.amphib.springai;

import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.document.Document;
import org.springframework.ai.document.DocumentMetadata;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.observation.conventions.VectorStoreSimilarityMetric;
import org.springframework.ai.vectorstore.AbstractVectorStoreBuilder;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.filter.Filter;
import org.springframework.ai.vectorstore.observation.AbstractObservationVectorStore;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationContext;

/**
 * A vector store in a folder, which is a {@link Catalogue}. Each call is all or nothing, and is on disk when it returns.
 * Adding an id again replaces its document. Thread-safe. One store at a time may have a folder open for writing, so close it when done.
 *
 * {@snippet class=dev.amphib.springai.Example region=builder}
 */
public final class AmphibVectorStore extends AbstractObservationVectorStore implements AutoCloseable {
    private final Catalogue catalogue;
    private final String name;
    private final SearchOptions options;

    /** Adds share it. A deletion by filter takes it alone, so that the filter is translated for the keys that it will meet. */
    private final StampedLock adding = new StampedLock();

    private AmphibVectorStore(Builder builder, Path directory) {
        super(builder);
        this.options = builder.effort.showing(Records.DOCUMENT);
        this.name = String.valueOf(directory.toAbsolutePath().normalize().getFileName());
        this.catalogue = builder.isReadOnly ? Catalogue.read(directory) : open(directory, builder.metric);
        try {
            if (builder.metric != null && builder.metric != catalogue.metric()) {
                throw new IllegalArgumentException(
                        directory + ": has the metric " + catalogue.metric() + ", not " + builder.metric);
            }
            Members.addToOlderDocuments(catalogue, builder.isReadOnly);
        } catch (RuntimeException e) {
            catalogue.close();
            throw e;
        }
    }

    /** With no metric given, a folder that has had vectors keeps its own, and any other takes cosine. */
    private static Catalogue open(Path directory, @Nullable Metric metric) {
        Catalogue opened = Catalogue.open(
                directory,
                metric == null
                        ? CatalogueOptions.defaults()
                        : CatalogueOptions.defaults().metric(metric));
        if (metric != null || opened.dimension() > 0) {
            return opened;
        }
        opened.close();
        return open(directory, Metric.COSINE);
    }

    /** Starts to describe a store whose documents and queries a model embeds. */
    public static Builder builder(EmbeddingModel model) {
        return new Builder(model);
    }

    /** Describes a store. */
    public static final class Builder extends AbstractVectorStoreBuilder<Builder> {
        private @Nullable Path directory;
        private @Nullable Metric metric;
        private SearchOptions effort = SearchOptions.recall(0.99);

        private boolean isReadOnly;

        private Builder(EmbeddingModel model) {
            super(model);
        }

        /** Sets the folder, which is made if it is absent. Required. */
        public Builder directory(Path folder) {
            directory = folder;
            return this;
        }

        /** Sets the metric of a new store, which is otherwise cosine. A score is the cosine, the inner product, or 1 / (1 + distance). */
        public Builder metric(Metric chosen) {
            metric = Objects.requireNonNull(chosen);
            return this;
        }

        /** Sets the recall that searches ask for. The default is 0.99, and 1 makes them exact. */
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
         * @throws dev.amphib.AmphibException if another store has the folder, it holds other things, or its metric is not the one set
         */
        @Override
        public AmphibVectorStore build() {
            if (directory == null) {
                throw new IllegalArgumentException("an Amphib vector store needs a directory");
            }
            return new AmphibVectorStore(this, directory);
        }
    }

    @Override
    public void doAdd(List<Document> documents) {
        if (documents.isEmpty()) {
            return;
        }
        List<float[]> vectors =
                embeddingModel.embed(documents, EmbeddingOptions.builder().build(), batchingStrategy);
        Batch batch = new Batch();
        int place = 0;
        for (Document document : documents) {
            batch.put(document.getId(), vectors.get(place++), Records.attributesOf(document));
        }
        long stamp = adding.readLock();
        try {
            catalogue.write(batch);
        } finally {
            adding.unlockRead(stamp);
        }
    }

    @Override
    public void doDelete(List<String> ids) {
        catalogue.delete(Ids.of(ids));
    }

    @Override
    protected void doDelete(Filter.Expression filter) {
        long stamp = adding.writeLock();
        try {
            if (catalogue.count() > 0) {
                catalogue.deleteWhere(new Conditions(catalogue.attributeTypes().keySet()).of(filter));
            }
        } finally {
            adding.unlockWrite(stamp);
        }
    }

    @Override
    public List<Document> doSimilaritySearch(SearchRequest request) {
        if (request.getTopK() == 0) {
            return List.of();
        }
        Hits hits = search(embeddingModel.embed(request.getQuery()), request.getTopK(), request.getFilterExpression());
        // Inner products have no lower bound, so only a threshold that was set applies to them.
        boolean takesAll = catalogue.metric() == Metric.DOT && request.getSimilarityThreshold() == 0;
        List<Document> documents = new ArrayList<>();
        for (int rank = 0; rank < hits.size(); rank++) {
            boolean isDistance = catalogue.metric() == Metric.EUCLIDEAN;
            double score = isDistance ? 1 / (1.0 + hits.score(rank)) : hits.score(rank);
            if (takesAll || score >= request.getSimilarityThreshold()) {
                documents.add(Records.documentOf(
                        hits.id(rank),
                        (String) hits.attribute(rank, Records.DOCUMENT),
                        Map.of(DocumentMetadata.DISTANCE.value(), isDistance ? hits.score(rank) : 1 - score),
                        score));
            }
        }
        return documents;
    }

    /** A key that first arrives during a search was taken for absent everywhere, so the search is then made again. */
    private Hits search(float[] query, int k, Filter.@Nullable Expression filter) {
        Set<String> names = catalogue.attributeTypes().keySet();
        Hits hits =
                catalogue.search(query, k, filter == null ? options : options.where(new Conditions(names).of(filter)));
        return filter == null || names.size() == catalogue.attributeTypes().size() ? hits : search(query, k, filter);
    }

    @Override
    public VectorStoreObservationContext.Builder createObservationContextBuilder(String operation) {
        VectorStoreSimilarityMetric metric = switch (catalogue.metric()) {
            case COSINE -> VectorStoreSimilarityMetric.COSINE;
            case DOT -> VectorStoreSimilarityMetric.DOT;
            case EUCLIDEAN -> VectorStoreSimilarityMetric.EUCLIDEAN;
        };
        VectorStoreObservationContext.Builder context = VectorStoreObservationContext.builder("amphib", operation)
                .collectionName(name)
                .similarityMetric(metric.value());
        // Asking the model for its dimension can cost a call to it.
        return catalogue.dimension() == 0 ? context : context.dimensions(catalogue.dimension());
    }

    /** The folder as a catalogue, to back it up, warm it up or read its statistics. The store closes it. */
    public Catalogue catalogue() {
        return catalogue;
    }

    /** Gives the {@link #catalogue}. */
    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The interface's own signature.
    public <T> Optional<T> getNativeClient() {
        return Optional.of((T) catalogue);
    }

    @Override
    public void close() {
        catalogue.close();
    }
}
