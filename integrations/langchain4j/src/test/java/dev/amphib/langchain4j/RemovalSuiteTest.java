package dev.amphib.langchain4j;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreAddAllContract;
import dev.langchain4j.store.embedding.EmbeddingStoreRemoveAllContract;
import dev.langchain4j.store.embedding.EmbeddingStoreWithRemovalIT;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class RemovalSuiteTest extends EmbeddingStoreWithRemovalIT
        implements EmbeddingStoreAddAllContract, EmbeddingStoreRemoveAllContract {
    private AmphibEmbeddingStore store;

    @BeforeEach
    void open(@TempDir Path folder) {
        store = AmphibEmbeddingStore.builder().directory(folder).build();
    }

    @Override
    public EmbeddingStore<TextSegment> embeddingStore() {
        return store;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return new HashingModel();
    }

    @AfterEach
    void close() {
        store.close();
    }
}
