package dev.amphib.langchain4j;

import dev.amphib.Vectors;
import dev.amphib.io.VectorFile;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.inmemory.InMemoryEmbeddingStore;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Loads a set, reopens it, and times searches beside LangChain4j's own store. See docs/langchain4j.md. */
final class StoreBenchmark {
    private static final int BATCH = 500;
    private static final int ROUNDS = 7;
    private static final int SLOW_QUERIES = 20;

    private StoreBenchmark() {}

    /** Takes "load" or "race", the folder that "bench/run data" prints, and the store's folder. */
    public static void main(String[] arguments) {
        Path folder = Path.of(arguments[2]);
        try (VectorFile base = VectorFile.open(Path.of(arguments[1], "base.fbin"));
                VectorFile queries = VectorFile.open(Path.of(arguments[1], "queries.fbin"))) {
            long started = System.nanoTime();
            try (AmphibEmbeddingStore store =
                    AmphibEmbeddingStore.builder().directory(folder).build()) {
                System.out.printf("opened in %.0f ms%n", (System.nanoTime() - started) / 1e6);
                if (arguments[0].equals("load")) {
                    load(store, base);
                    store.catalogue().awaitMerges();
                    System.out.printf(
                            "loaded in %.0f s: %s; a search takes %.0f us%n",
                            (System.nanoTime() - started) / 1e9,
                            store.catalogue().info(),
                            micros(store, queries, 5 * queries.size()));
                } else {
                    race(store, base, queries);
                }
            }
        }
    }

    private static void load(EmbeddingStore<TextSegment> store, Vectors base) {
        for (int from = 0; from < base.size(); from += BATCH) {
            List<Integer> rows = IntStream.range(from, Math.min(base.size(), from + BATCH))
                    .boxed()
                    .toList();
            store.addAll(
                    rows.stream().map(String::valueOf).toList(),
                    rows.stream().map(row -> Embedding.from(base.get(row))).toList(),
                    rows.stream()
                            .map(row -> TextSegment.from(
                                    ("the text of entry " + row + ". ").repeat(10),
                                    Metadata.from(Map.of("file", "part-" + row / 100, "index", row % 100))))
                            .toList());
        }
    }

    private static List<String> search(EmbeddingStore<TextSegment> store, Vectors queries, int query) {
        return store
                .search(new EmbeddingSearchRequest(Embedding.from(queries.get(query % queries.size())), 10, 0.0, null))
                .matches()
                .stream()
                .map(EmbeddingMatch::embeddingId)
                .toList();
    }

    private static double micros(EmbeddingStore<TextSegment> store, Vectors queries, int count) {
        long started = System.nanoTime();
        IntStream.range(0, count).forEach(query -> search(store, queries, query));
        return (System.nanoTime() - started) / 1e3 / count;
    }

    private static void race(AmphibEmbeddingStore store, Vectors base, Vectors queries) {
        EmbeddingStore<TextSegment> memory = new InMemoryEmbeddingStore<>();
        load(memory, base);
        double recall = IntStream.range(0, queries.size())
                .parallel()
                .mapToDouble(query -> search(store, queries, query).stream()
                                .filter(search(memory, queries, query)::contains)
                                .count()
                        / 10.0)
                .average()
                .orElseThrow();
        store.catalogue().warmUp();
        double[][] rounds = IntStream.range(0, ROUNDS)
                .mapToObj(_ ->
                        new double[] {micros(store, queries, 3 * queries.size()), micros(memory, queries, SLOW_QUERIES)
                        })
                .sorted(Comparator.comparingDouble(round -> round[1] / round[0]))
                .toArray(double[][]::new);
        double[] median = rounds[ROUNDS / 2];
        System.out.printf(
                "recall %.4f; %.0f us against %.0f us: %.0f times as fast%n",
                recall, median[0], median[1], median[1] / median[0]);
    }
}
