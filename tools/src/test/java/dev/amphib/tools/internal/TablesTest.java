package dev.amphib.tools.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.amphib.Catalogue;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables that other programs wrote. Each holds the items a to f, with the prices 10 to 60. */
class TablesTest {
    private static final Path TABLES = Path.of(System.getProperty("amphib.root", ".."), "../shared/formats/tables");

    @TempDir
    Path folder;

    @BeforeEach
    void needTheFiles() {
        assumeTrue(Files.isDirectory(TABLES), "../shared is absent");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    times.parquet                                     | at        | at < '2026-01-20T11:00:00Z' | a b
                    days-first.csv                                    | at        | at >= '2026-02-01'          | c d e f
                    month-names.csv                                   | at        | at >= '2026-02-01'          | c d e f
                    all-null.parquet                                  | retired   | retired IS NULL             | a b c d e f
                    null-then-numbers-1.csv null-then-numbers-2.csv   | price     | price > 45                  | e f
                    optional-key-1.jsonl optional-key-2.jsonl         | price     | price IS NULL               | d e f
                    columns.json                                      | metadatas | "metadatas.price" > 45      | e f
                    items.feather                                     | price     | price > 45                  | e f
                    saved-dataset                                     | price     | price > 45                  | e f
                    column-per-dimension.parquet                      |           | TRUE                        | a b c d e f
                    delta-partitioned                                 | country   | country = 'x/y'             | d
                    delta-checkpoint                                  | price     | price > 45                  | e f
                    delta-renamed                                     | price     | price > 45                  | e f
                    """)
    void aConditionFindsTheRightItems(String files, String kept, String condition, String expected) {
        Shell shell = new Shell(folder);
        for (String file : files.split(" ", -1)) {
            Path relative = Path.of("")
                    .toAbsolutePath()
                    .relativize(TABLES.resolve(file).toAbsolutePath().normalize());
            shell.run(0, "add|@shop|" + relative + (kept == null ? "" : "|--keep|" + kept));
        }
        assertThat(shell.ids("search|@shop|" + TABLES.resolve("query.jsonl") + "|--where|" + condition))
                .isEqualTo(expected);
    }

    @Test
    void anIdThatLooksLikeAWholeNumberReplacesOnlyItself() {
        Shell shell = new Shell(folder);
        shell.run(0, "add|@shop|" + TABLES.resolve("version-ids-1.csv"));
        List<float[]> before = vectorsOf("20", "20.0");
        shell.run(0, "add|@shop|" + TABLES.resolve("version-ids-2.csv"));
        assertThat(vectorsOf("20").getFirst()).isEqualTo(before.get(0));
        assertThat(vectorsOf("20.0").getFirst()).isNotEqualTo(before.get(1));
    }

    private List<float[]> vectorsOf(String... ids) {
        try (Catalogue shop = Catalogue.read(folder.resolve("shop"))) {
            return Stream.of(ids).map(id -> shop.vectorOf(id).orElseThrow()).toList();
        }
    }
}
