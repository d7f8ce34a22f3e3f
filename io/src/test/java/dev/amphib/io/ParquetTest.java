package dev.amphib.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.Ids;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parquet's column types and folder layouts, as DuckDB writes them. */
class ParquetTest {
    @TempDir
    Path folder;

    private Path write(String name, String select, String options) throws SQLException, IOException {
        Path path = folder.resolve(name);
        Files.createDirectories(path.getParent());
        VectorFileTest.sql("COPY (" + select + ") TO '" + path + "' (FORMAT parquet" + options + ")");
        return path;
    }

    private void part(String name, int id) throws SQLException, IOException {
        write(name, "SELECT " + id + " AS id, [0.5, 1.5]::FLOAT[] AS v", "");
    }

    private static List<String> idsOf(Path path, ReadOptions options) {
        try (VectorFile file = VectorFile.open(path, options)) {
            return file.ids().map(Forms::listOf).orElse(List.of());
        }
    }

    private List<String> idsOf(String name) {
        return idsOf(folder.resolve(name), ReadOptions.vectors());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "101::DOUBLE AS id, 7 AS year | 101",
                "101::FLOAT AS item_id | 101",
                "100::DECIMAL(9, 2) AS id | 100",
                "-101::DECIMAL(18, 0) AS code | -101",
                "12345678901234567890123::DECIMAL(38, 10) AS id, 'x' AS title | 12345678901234567890123",
                "'f288b08f-9b59-48b1-a1d4-680fadfc5b75'::UUID AS id, 'x' AS title | f288b08f-9b59-48b1-a1d4-680fadfc5b75",
                "unhex('00ff10') AS id | 00ff10",
                "encode('café') AS id | café",
                "'1.0' AS id | 1.0",
                "9.5::DOUBLE AS price, 'a' AS title | a"
            })
    void spellsIds(String columns, String expected) throws SQLException, IOException {
        write("a.parquet", "SELECT " + columns + ", [0.5, 1.5]::FLOAT[] AS v", "");
        assertThat(idsOf("a.parquet")).containsExactly(expected);
    }

    @Test
    void refusesAnIdThatItsFloatHasRounded() throws SQLException, IOException {
        write("a.parquet", "SELECT 20000001::FLOAT AS id, [0.5]::FLOAT[] AS v", "");
        assertThatThrownBy(() -> idsOf("a.parquet")).hasMessageContaining("cannot hold exactly");
    }

    @ParameterizedTest
    @CsvSource({"null, 5, 11, 2, 5 7 9", "null, 0, 3, 1, ''", "null, 5, 500, 1, ''", "\"sku\", 3, 0, -1, 3 2 1"})
    void takesIdsFromARangeIndex(String name, int start, int stop, int step, String expected)
            throws SQLException, IOException {
        write(
                "a.parquet",
                "SELECT [0.5]::FLOAT[] AS v FROM range(3)",
                ", KV_METADATA {pandas: '{\"index_columns\": [{\"kind\": \"range\", \"name\": %s, \"start\": %d, \"stop\": %d, \"step\": %d}]}'}"
                        .formatted(name, start, stop, step));
        assertThat(String.join(" ", idsOf("a.parquet"))).isEqualTo(expected);
    }

    @Test
    void sparseAndDenseRowsMayMix() throws SQLException, IOException {
        Path path = write("a.parquet", """
                SELECT CASE i % 3
                    WHEN 0 THEN {type: 0, size: 3, indices: [2], "values": [i::DOUBLE]}
                    WHEN 1 THEN {type: 1, size: NULL, indices: NULL, "values": [i::DOUBLE, 1, 2]}
                    ELSE {type: 0, size: 3, indices: [], "values": []} END AS features FROM range(1000) t(i)""", "");
        try (VectorFile file = VectorFile.open(path, ReadOptions.vectors().matrix("features"))) {
            assertThat(Forms.rowsOf(file))
                    .isDeepEqualTo(IntStream.range(0, 1000)
                            .mapToObj(i -> new float[][] {{0, 0, i}, {i, 1, 2}, {0, 0, 0}}[i % 3])
                            .toArray(float[][]::new));
        }
    }

    @Test
    void bytesCompeteWithFloatsAndTokensDoNot() throws SQLException, IOException {
        write("bytes.parquet", "SELECT [1, 2]::TINYINT[] AS q, [0.5]::FLOAT[] AS box", "");
        assertThatThrownBy(() -> idsOf("bytes.parquet")).hasMessageContaining("\"q\", \"box\". Choose with --matrix");
        try (VectorFile file =
                VectorFile.open(write("tokens.parquet", "SELECT [1, 2] AS tokens, [0.5]::FLOAT[] AS v", ""))) {
            assertThat(file.dimension()).isOne();
        }
    }

    @Test
    void splitsAndFactorsStayApart() throws SQLException, IOException {
        part("set/data/train-00000-of-00001.parquet", 1);
        part("set/data/test-00000-of-00001.parquet", 2);
        assertThat(idsOf("set")).containsExactly("1");
        assertThat(idsOf(folder.resolve("set"), ReadOptions.vectors().matrix("test/v")))
                .containsExactly("2");
        part("als/itemFactors/part-0.parquet", 3);
        part("als/userFactors/part-0.parquet", 4);
        assertThatThrownBy(() -> idsOf("als")).hasMessageContaining("\"itemFactors\", \"userFactors\"");
        assertThat(idsOf(folder.resolve("als"), ReadOptions.vectors().matrix("itemFactors")))
                .containsExactly("3");
    }

    @Test
    void partitionsAreOneTableAndPartsNeedNoExtension() throws SQLException, IOException {
        part("t/kind=user/000000_0", 1);
        part("t/kind=item/000000_0", 2);
        Files.writeString(folder.resolve("t/README"), "notes");
        assertThat(idsOf("t")).containsExactly("2", "1");
    }

    @Test
    void everyShardMustBePresent() throws SQLException, IOException {
        part("t/v-1-of-3.parquet", 1);
        part("t/v-3-of-3.parquet", 3);
        assertThatThrownBy(() -> idsOf("t")).hasMessageContaining("shard 2 is missing");
        part("t/v-2-of-3.parquet", 2);
        assertThat(idsOf("t")).containsExactly("1", "2", "3");
    }

    private void commit(int version, String actions) throws IOException {
        Files.writeString(
                Files.createDirectories(folder.resolve("t/_delta_log")).resolve("%020d.json".formatted(version)),
                actions.replace('\'', '"'));
    }

    @Test
    void aDeltaTableIsItsLiveFiles() throws SQLException, IOException {
        part("t/p=a b/old.parquet", 1);
        part("t/p=a b/new.parquet", 2);
        part("t/p=c/other.parquet", 3);
        part("t/p=c/uncommitted.parquet", 4);
        commit(
                0,
                "{'commitInfo': {'path': 1}}\n{'add': {'path': 'p=a%20b/old.parquet'}}\n{'add': {'path': 'p=c/other.parquet'}}");
        commit(
                1,
                "{'add': {'path': 'p=a%20b/new.parquet', 'deletionVector': null}}\n{'remove': {'path': 'p=a%20b/old.parquet'}}");
        assertThat(idsOf("t")).containsExactly("2", "3");
        assertThat(idsOf("t/p=a b")).containsExactly("2");
        commit(
                2,
                "{'add': {'path': 'p=c/other.parquet', 'deletionVector': {'cardinality': 1}}}\n{'remove': {'path': 'p=c/other.parquet'}}");
        assertThatThrownBy(() -> idsOf("t")).hasMessageContaining("deletion vectors");
        Files.delete(folder.resolve("t/_delta_log/%020d.json".formatted(0)));
        assertThatThrownBy(() -> idsOf("t")).hasMessageContaining("commit 0");
    }

    @ParameterizedTest
    @CsvSource({"metadata/v1.metadata.json, Iceberg", ".hoodie/hoodie.properties, Hudi"})
    void otherTableFormatsAreNamed(String marker, String format) throws SQLException, IOException {
        part("t/data/a.parquet", 1);
        part("t/" + marker, 0);
        assertThatThrownBy(() -> idsOf("t")).hasMessageContaining(format);
    }

    @Test
    void readsAttributesOfEveryType() throws SQLException, IOException {
        String select = """
                SELECT * FROM (VALUES
                  (2, [1.5]::FLOAT[], 19.99::FLOAT, 1.25::DECIMAL(9, 2), true, ['a', 'b'], DATE '2026-01-02', TIMESTAMP '2026-01-02 03:04:05', {'w': 7}, 'DE'),
                  (1, [2.5]::FLOAT[], NULL, NULL, NULL, [], NULL, NULL, NULL, 'FR')
                ) t(id, v, price, tax, sold, tags, day, seen, size, country)""";
        Path path = write("items", select, ", PARTITION_BY (country)");
        Map<String, ?> full = Map.of(
                "price",
                19.99,
                "tax",
                1.25,
                "sold",
                true,
                "tags",
                List.of("a", "b"),
                "day",
                "2026-01-02",
                "seen",
                "2026-01-02 03:04:05",
                "size.w",
                7L,
                "country",
                "DE");
        try (AttributeFile file = AttributeFile.open(path, ReadOptions.vectors(), Ids.of(1, 2));
                VectorFile vectors =
                        VectorFile.open(path, ReadOptions.vectors().keepColumns(List.of("size", "tags")))) {
            assertThat(file.get(0)).isEqualTo(Map.of("tags", List.of(), "country", "FR"));
            assertThat(file.get(1)).isEqualTo(full);
            assertThat(file.description()).contains("\"v\" cannot be an attribute");
            assertThat(vectors.attributes().orElseThrow().get(0))
                    .isEqualTo(Map.of("size.w", 7L, "tags", List.of("a", "b")));
        }
    }
}
