package dev.amphib.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.ContainsString;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses only what the oldest supported release of LangChain4j has, and runs on that too. */
class CoreApiTest {
    private static final Embedding ONE = Embedding.from(new float[] {1, 0});

    @TempDir
    Path folder;

    private static List<String> passing(AmphibEmbeddingStore store, Filter filter) {
        return store
                .search(EmbeddingSearchRequest.builder()
                        .queryEmbedding(ONE)
                        .maxResults(100)
                        .filter(filter)
                        .build())
                .matches()
                .stream()
                .map(EmbeddingMatch::embeddingId)
                .toList();
    }

    @Test
    void itRunsOnTheVersionThatWasAskedFor() {
        assertThat(Filter.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .getPath())
                .endsWith("langchain4j-core-" + System.getProperty("langchain4j.version") + ".jar");
    }

    @Test
    void segmentsAreAddedFoundAndRemoved() {
        try (AmphibEmbeddingStore store =
                AmphibEmbeddingStore.builder().directory(folder).build()) {
            String kept = store.add(ONE, TextSegment.from("text", Metadata.from("file", "a.md")));
            store.addAll(List.of("b", "c"), List.of(ONE, ONE), null);
            assertThatThrownBy(() -> store.addAll(List.of("d"), List.of(ONE, ONE), null))
                    .isInstanceOf(IllegalArgumentException.class);
            assertThat(passing(store, new ContainsString("file", ".md"))).containsExactly(kept);
            store.remove("b");
            assertThat(passing(store, null)).containsExactlyInAnyOrder(kept, "c");
            store.removeAll();
            assertThat(passing(store, null)).isEmpty();
        }
    }

    @Test
    void numbersOfManyDigitsCompareByTheirDecimalSpelling() {
        List<Number> stored = List.of(
                1234567890123456788L,
                1234567890123456789L,
                1234567890123456790L,
                1.2345678901234568e18,
                1.234568E+18f,
                0.1,
                0.1f,
                1,
                Double.MAX_VALUE);
        List<Number> asked = List.of(
                new BigDecimal("1234567890123456789"),
                new BigInteger("1234567890123456800"),
                1234567890123456790L,
                new BigDecimal("1234567890123456789.5"),
                new BigDecimal("0.10"),
                new BigDecimal("0.10000000000000000001"),
                new BigDecimal("1e400"));
        try (AmphibEmbeddingStore store =
                AmphibEmbeddingStore.builder().directory(folder).build()) {
            IntStream.range(0, stored.size())
                    .forEach(i -> store.addAll(
                            List.of("" + i),
                            List.of(ONE),
                            List.of(TextSegment.from("text", Metadata.from(Map.of("n", stored.get(i)))))));
            for (boolean isMerged : List.of(false, true)) {
                for (Number number : asked) {
                    Comparable<?> value = (Comparable<?>) number;
                    Map.<Filter, IntPredicate>of(
                                    new IsEqualTo("n", value), sign -> sign == 0,
                                    new IsIn("n", List.of(value)), sign -> sign == 0,
                                    new IsNotEqualTo("n", value), sign -> sign != 0,
                                    new IsLessThan("n", value), sign -> sign < 0,
                                    new IsLessThanOrEqualTo("n", value), sign -> sign <= 0,
                                    new IsGreaterThan("n", value), sign -> sign > 0,
                                    new IsGreaterThanOrEqualTo("n", value), sign -> sign >= 0)
                            .forEach((filter, holds) -> assertThat(passing(store, filter))
                                    .as("%s, merged: %s", filter, isMerged)
                                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, stored.size())
                                            .filter(i -> holds.test(
                                                    new BigDecimal(stored.get(i).toString())
                                                            .compareTo(new BigDecimal(number.toString()))))
                                            .mapToObj(Integer::toString)
                                            .toList()));
                }
                store.catalogue().merge();
            }
            store.removeAll(new IsEqualTo("n", asked.getFirst()));
            assertThat(passing(store, null)).hasSize(stored.size() - 1).doesNotContain("1");
        }
    }
}
