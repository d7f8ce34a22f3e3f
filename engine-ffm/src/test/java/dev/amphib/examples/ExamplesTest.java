package dev.amphib.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Catalogue;
import dev.amphib.Data;
import dev.amphib.Hits;
import dev.amphib.MagIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
    @Test
    void theExamplesRun(@TempDir Path folder) {
        float[][] items = Data.varied(500, 8, 1);
        float[][] users = Data.gaussian(20, 8, 2);
        Path plain = folder.resolve("plain.mag");
        Path named = folder.resolve("named.mag");
        Examples.quickStart(items, users[0], plain);
        Examples.build(items, LongStream.range(1000, 1500).toArray(), named);
        try (MagIndex index = MagIndex.open(named)) {
            Hits hits = Examples.recommend(index, users[0], new long[] {1001}, Set.of(1001L, 1002L));
            assertThat(Data.rows(hits)).containsExactly(2);
            assertThat(Data.rows(Examples.related(index, users).getFirst()))
                    .hasSize(10)
                    .doesNotContain(42);
            List<Long> shown = new ArrayList<>();
            Examples.serve(index, users, shown::add);
            assertThat(shown).hasSize(200).allMatch(id -> id >= 1000);
        }
        List<Hits> served = new ArrayList<>();
        Examples.swap(plain, named, users[0], served::add);
        assertThat(served.getLast().longId(0)).isEqualTo(served.getFirst().longId(0) + 1000);
        assertThat(Examples.profile(items)).isNotEmpty();
        Examples.buildWithAttributes(
                items,
                IntStream.range(0, 500)
                        .mapToObj(row ->
                                Map.<String, Object>of("country", row % 2 == 0 ? "DE" : "FR", "price", row + 18.5))
                        .toList(),
                plain);
        try (MagIndex index = MagIndex.open(plain)) {
            assertThat(Examples.cheapest(index, users[0], "FR")).isEqualTo(19.5);
            assertThat(Examples.inStock(index, users[0])).hasSize(10);
            List<String> log = new ArrayList<>();
            assertThat(Examples.watch(index, users[0], log::add)).isFalse();
            assertThat(log).singleElement().asString().startsWith("plain.mag has 500 rows");
        }
        assertThat(Examples.shop(folder.resolve("shop"), items[0], users[0]).ids())
                .containsExactly("boots");
        try (Catalogue shop = Catalogue.open(folder.resolve("shop"))) {
            Examples.restock(shop, items[1]);
            assertThat(shop.search(users[0], 10).ids()).containsExactly("sandals");
        }
    }

    @Test
    void everyJavaBlockInTheDocsIsCompiledCode() throws IOException {
        String compiled = Files.readString(
                        Data.ROOT.resolve("engine-ffm/src/test/java/dev/amphib/examples/Examples.java"))
                + Files.readString(Data.ROOT.resolve("io/src/test/java/dev/amphib/io/VectorFileTest.java"))
                + Files.readString(Data.ROOT.resolve("integrations/spark/src/test/java/dev/amphib/spark/Example.java"))
                + Files.readString(
                        Data.ROOT.resolve("integrations/langchain4j/src/test/java/dev/amphib/langchain4j/Example.java"))
                + Files.readString(
                        Data.ROOT.resolve("integrations/micrometer/src/test/java/dev/amphib/micrometer/Example.java"))
                + Files.readString(
                        Data.ROOT.resolve("integrations/spring-ai/src/test/java/dev/amphib/springai/Example.java"));
        StringBuilder docs = new StringBuilder(Files.readString(Data.ROOT.resolve("README.md")));
        for (String page : Data.filesIn(Data.ROOT.resolve("docs"))) {
            docs.append(
                    page.endsWith(".md")
                            ? Files.readString(Data.ROOT.resolve("docs").resolve(page))
                            : "");
        }
        assertThat(Pattern.compile("(?s)```java\n(.*?)```")
                        .matcher(docs)
                        .results()
                        .map(block -> block.group(1)))
                .isNotEmpty()
                .allSatisfy(block -> assertThat(compiled).containsIgnoringWhitespaces(block));
    }
}
