package dev.amphib.langchain4j;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.Metric;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    private static final Embedding ONE = Embedding.from(new float[] {1, 0});

    @TempDir
    Path folder;

    private AmphibEmbeddingStore open() {
        return AmphibEmbeddingStore.builder().directory(folder.resolve("store")).build();
    }

    private static List<EmbeddingMatch<TextSegment>> all(AmphibEmbeddingStore store, Filter filter) {
        return store.search(new EmbeddingSearchRequest(ONE, Integer.MAX_VALUE, 0.0, filter))
                .matches();
    }

    @Test
    void textAndMetadataComeBackAsGivenAfterARestartAndAMerge() {
        List<Object> values = List.of(
                1,
                1L,
                1f,
                1.0,
                "1",
                "",
                UUID.randomUUID(),
                Double.NaN,
                Float.NaN,
                -0.0,
                -0f,
                7.038531e-26f,
                Long.MIN_VALUE,
                Double.NEGATIVE_INFINITY,
                "half \uD83D");
        List<TextSegment> segments = values.stream()
                .map(value -> TextSegment.from(
                        value.equals(1) ? "é".repeat(3_000_000) : "a " + value,
                        Metadata.from(Map.of("key", value, "exact:" + values.indexOf(value), 2, "text", "mine"))))
                .toList();
        try (AmphibEmbeddingStore store = open()) {
            segments.forEach(segment -> store.add(ONE, segment));
        }
        for (int round = 0; round < 2; round++) {
            try (AmphibEmbeddingStore store = open()) {
                assertThat(all(store, null))
                        .map(EmbeddingMatch::embedded)
                        .containsExactlyInAnyOrderElementsOf(segments);
                assertThat(all(store, metadataKey("key").isEqualTo(1))).hasSize(4);
                assertThat(all(store, metadataKey("key").isNotEqualTo("1"))).hasSize(values.size() - 1);
                store.catalogue().merge();
            }
        }
    }

    private static Filter randomFilter(SplittableRandom random, int depth) {
        var number = metadataKey(random.nextInt(8) == 0 ? "absent" : "n");
        UUID id = new UUID(random.nextInt(-2, 3), random.nextInt(-1, 2));
        return switch (random.nextInt(depth > 0 ? 14 : 8)) {
            case 0 -> number.isNotEqualTo(random.nextInt(5));
            case 1 -> number.isLessThan(random.nextInt(50) / 10f);
            case 2 -> number.isGreaterThanOrEqualTo(random.nextInt(50) / 10.0);
            case 3 -> number.isNotIn(1L, 3L);
            case 4 -> metadataKey("s").containsString("%" + random.nextInt(3));
            case 5 -> metadataKey("s").isGreaterThan("a%1");
            case 6 -> new IsLessThanOrEqualTo("u", id);
            case 7 -> metadataKey("u").isIn(id);
            case 8, 9 -> Filter.not(randomFilter(random, depth - 1));
            case 10, 11 -> randomFilter(random, depth - 1).and(randomFilter(random, depth - 1));
            default -> randomFilter(random, depth - 1).or(randomFilter(random, depth - 1));
        };
    }

    @Test
    void randomFiltersAgreeWithTheirOwnTest() {
        SplittableRandom random = new SplittableRandom(1);
        List<TextSegment> segments = IntStream.range(0, 200)
                .mapToObj(row -> {
                    int n = random.nextInt(50);
                    Metadata metadata = Metadata.from(Map.of(
                            "n",
                            List.<Object>of(n / 10, n / 10L, n / 10f, n / 10.0).get(row % 4),
                            "s",
                            "a%" + random.nextInt(3),
                            "u",
                            new UUID(random.nextInt(-2, 3), random.nextInt(-1, 2))));
                    return TextSegment.from(
                            "row " + row,
                            metadata.remove(List.of("n", "s", "u", "none").get(random.nextInt(4))));
                })
                .toList();
        try (AmphibEmbeddingStore store = open()) {
            store.addAll(Collections.nCopies(150, ONE), segments.subList(0, 150));
            store.catalogue().merge();
            store.add(ONE);
            store.addAll(Collections.nCopies(50, ONE), segments.subList(150, 200));
            for (int trial = 0; trial < 300; trial++) {
                Filter filter = randomFilter(random, 3);
                assertThat(all(store, filter).stream()
                                .map(match -> match.embedded().text())
                                .sorted()
                                .toList())
                        .as(filter.toString())
                        .isEqualTo(segments.stream()
                                .filter(segment -> filter.test(segment.metadata()))
                                .map(TextSegment::text)
                                .sorted()
                                .toList());
            }
        }
    }

    @Test
    void innerProductIsAnOptionThatTheFolderRemembers() {
        try (AmphibEmbeddingStore store = AmphibEmbeddingStore.builder()
                .directory(folder.resolve("store"))
                .metric(Metric.DOT)
                .recall(1)
                .build()) {
            store.addAll(List.of(ONE, Embedding.from(new float[] {5, 5}), Embedding.from(new float[] {-9, 0})));
        }
        try (AmphibEmbeddingStore store = open()) {
            assertThat(all(store, null)).map(EmbeddingMatch::score).containsExactly(3.0, 1.0, -4.0);
        }
    }

    @Test
    void theExampleRuns() throws IOException {
        Path documents = Files.createDirectory(folder.resolve("documents"));
        Files.writeString(documents.resolve("frogs.md"), "frogs eat flies");
        Files.writeString(documents.resolve("newts.md"), "newts sleep all winter");
        Files.writeString(documents.resolve("frogs.txt"), "what frogs eat");
        for (int run = 0; run < 2; run++) {
            assertThat(Example.answer(documents, folder.resolve("store"), new HashingModel(), "what frogs eat"))
                    .containsExactly("frogs eat flies", "newts sleep all winter");
        }
    }

    @Test
    void textThatLooksLikeADateIsTextAndAReaderFollowsTheWriter() {
        try (AmphibEmbeddingStore store = open();
                AmphibEmbeddingStore reader = AmphibEmbeddingStore.builder()
                        .directory(folder.resolve("store"))
                        .readOnly()
                        .build()) {
            List.of("2026-01-05", "5 Jan 2026", "2026-01-05T00:00:00Z", "01/02/2026")
                    .forEach(day -> store.add(ONE, TextSegment.from(day, Metadata.from("day", day))));
            store.removeAll(metadataKey("day").isEqualTo("2026-01-05"));
            reader.catalogue().refresh();
            assertThat(all(reader, metadataKey("day").isGreaterThan("2026-01-01")))
                    .map(match -> match.embedded().text())
                    .containsExactlyInAnyOrder("5 Jan 2026", "2026-01-05T00:00:00Z");
            assertThatThrownBy(() -> reader.add(ONE)).hasMessageContaining("reading only");
        }
    }
}
