package dev.amphib.springai;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.VectorStore;

final class Example {
    private Example() {}

    static AmphibVectorStore open(EmbeddingModel model, Path folder) {
        // @start region=builder
        AmphibVectorStore store =
                AmphibVectorStore.builder(model).directory(folder).build();
        // @end
        return store;
    }

    static List<Document> ask(VectorStore store) {
        store.add(List.of(new Document("boots", "Boots keep your feet dry", Map.of("year", 2026))));
        List<Document> found = store.similaritySearch(SearchRequest.builder()
                .query("dry feet")
                .filterExpression("year >= 2020")
                .topK(3)
                .build());
        return found;
    }
}
