package dev.amphib.langchain4j;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreWithFilteringIT;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

class FilteringSuiteTest extends EmbeddingStoreWithFilteringIT {
    @TempDir
    Path folder;

    private AmphibEmbeddingStore store;

    @Override
    protected EmbeddingStore<TextSegment> embeddingStore() {
        store = store == null ? AmphibEmbeddingStore.builder().directory(folder).build() : store;
        return store;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return new HashingModel();
    }

    @Override
    protected boolean supportsContains() {
        return true;
    }

    @AfterEach
    void close() {
        store.close();
    }
}
