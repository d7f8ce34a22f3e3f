package dev.amphib.langchain4j;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;

import dev.langchain4j.data.document.loader.FileSystemDocumentLoader;
import dev.langchain4j.data.document.splitter.DocumentSplitters;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingStoreIngestor;
import java.nio.file.Path;
import java.util.List;

/** The code that the docs and the Javadoc show. */
final class Example {
    private Example() {}

    static List<String> answer(Path documents, Path folder, EmbeddingModel model, String question) {
        // @start region=store
        try (AmphibEmbeddingStore store =
                AmphibEmbeddingStore.builder().directory(folder).build()) {
            if (store.catalogue().size() == 0) {
                EmbeddingStoreIngestor.builder()
                        .documentSplitter(DocumentSplitters.recursive(500, 50))
                        .embeddingModel(model)
                        .embeddingStore(store)
                        .build()
                        .ingest(FileSystemDocumentLoader.loadDocumentsRecursively(documents));
            }
            EmbeddingSearchRequest request = EmbeddingSearchRequest.builder()
                    .queryEmbedding(model.embed(question).content())
                    .filter(metadataKey("file_name").containsString(".md"))
                    .maxResults(3)
                    .build();
            return store.search(request).matches().stream()
                    .map(match -> match.embedded().text())
                    .toList();
        }
        // @end
    }
}
