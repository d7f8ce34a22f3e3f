package dev.amphib.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Delta tables, and what databases and chat models write. */
class TableLayoutsTest {
    private static final String PROTOCOL = "{'protocol': {'minReaderVersion': 3, 'readerFeatures': ['%s']}}\n";

    @TempDir
    Path folder;

    private void parquet(String name, String select) throws SQLException, IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        VectorFileTest.sql("COPY (" + select + ") TO '" + folder.resolve(name) + "' (FORMAT parquet)");
    }

    private Path text(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private void commit(int version, String actions) throws IOException {
        text(String.format(Locale.ROOT, "_delta_log/%020d.json", version), actions.replace('\'', '"'));
    }

    private static Map<String, Map<String, ?>> read(Path path, String... kept) {
        try (VectorFile file = VectorFile.open(path, ReadOptions.vectors().keepColumns(List.of(kept)))) {
            return IntStream.range(0, file.size())
                    .boxed()
                    .collect(Collectors.toMap(
                            file.ids().orElseThrow()::get,
                            row -> file.attributes()
                                    .<Map<String, ?>>map(all -> all.get(row))
                                    .orElse(Map.of())));
        }
    }

    @Test
    void aDeltaTableGoesByItsLogsNamesAndPartitionValues() throws IOException, SQLException {
        parquet("xy/part.parquet", "SELECT 'a' AS id, [0.5, 1.5]::FLOAT[] AS v, 1 AS price, 2 AS cost");
        String fields = Stream.of(
                        "id id string", "v v array", "cost price long", "price cost long", "country col-9 string")
                .map(field -> String.format(
                        Locale.ROOT,
                        "{'name': '%s', 'metadata': {'delta.columnMapping.physicalName': '%s'}, 'type': '%s'}",
                        (Object[]) field.split(" ", -1)))
                .collect(Collectors.joining(","))
                .replace("'array'", "{'type': 'array', 'elementType': 'float'}");
        commit(
                0,
                PROTOCOL.formatted("columnMapping")
                        + "{'metaData': {'partitionColumns': ['country'], 'configuration': {'delta.columnMapping.mode': 'name'}, 'schemaString': '"
                        + ("{'type': 'struct', 'fields': [" + fields + "]}").replace("'", "\\'") + "'}}\n"
                        + "{'add': {'path': 'xy/part.parquet', 'partitionValues': {'col-9': '007'}}}\n");
        assertThat(read(folder, "price", "cost", "country"))
                .isEqualTo(Map.of("a", Map.of("price", 2L, "cost", 1L, "country", "007")));
        commit(1, PROTOCOL.formatted("timeTravel"));
        assertThatThrownBy(() -> read(folder)).hasMessageContaining("reader feature \"timeTravel\"");
    }

    @Test
    void aDeltaLogIsReplayedFromItsCheckpoint() throws IOException, SQLException {
        for (String id : List.of("a", "b", "c", "d")) {
            parquet(id + ".parquet", "SELECT '" + id + "' AS id, [0.5, 1.5]::FLOAT[] AS v");
        }
        parquet(
                "_delta_log/00000000000000000007.checkpoint.parquet",
                "SELECT {'path': unnest(['a.parquet', 'b.parquet'])} AS \"add\"");
        commit(8, "{'add': {'path': 'c.parquet'}}\n{'remove': {'path': 'a.parquet'}}\n");
        assertThat(read(folder)).containsOnlyKeys("b", "c");
    }

    @Test
    void aPartitionMayStartWithAnUnderscoreAndAFieldMayBeNamedItem() throws IOException, SQLException {
        parquet("_day=1/part.parquet", "SELECT 'a' AS id, [0.5, 1.5]::FLOAT[] AS v, {'item': 4} AS box");
        assertThat(read(folder, "_day", "box")).isEqualTo(Map.of("a", Map.of("_day", 1L, "box.item", 4L)));
    }

    @Test
    void pgvectorsCopyIsNeverGivenItsTitlesAsIds() throws IOException {
        Path copy = text("copy.tsv", "7\tboots\t[0.5,1.5]\n9\tclogs\t[2.5,1]\n");
        assertThatThrownBy(() -> read(copy)).hasMessageContaining("--id-column");
        try (VectorFile file = VectorFile.open(copy, ReadOptions.vectors().idColumn("1"))) {
            assertThat(Forms.listOf(file.ids().orElseThrow())).containsExactly("7", "9");
        }
    }

    @Test
    void duckDbsListsAreTags() throws SQLException {
        Path path = folder.resolve("lists.csv");
        VectorFileTest.sql(
                "COPY (SELECT 'a' AS id, [0.5, 1.5] AS embedding, ['on sale', 'x,y'] AS tags, [3, 4] AS shelves) TO '"
                        + path + "'");
        assertThat(read(path, "tags", "shelves"))
                .isEqualTo(Map.of("a", Map.of("tags", List.of("on sale", "x,y"), "shelves", List.of("3", "4"))));
    }

    @Test
    void aFenceIsPassedOverAndZerosAtTheEndAreNamed() throws IOException {
        String line = "{\"id\": \"a\", \"v\": [0.5, 1.5]}\n";
        assertThat(read(text("fenced.jsonl", "```json\n" + line + "```\n"))).containsOnlyKeys("a");
        assertThatThrownBy(() -> read(text("torn.jsonl", line + "\0".repeat(500))))
                .hasMessageContainingAll("torn.jsonl", "NUL");
    }
}
