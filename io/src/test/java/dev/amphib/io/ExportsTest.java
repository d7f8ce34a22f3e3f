package dev.amphib.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as pandas, NumPy and Spark export them to text. Each holds the same ten vectors, with the ids 101 to 110. */
class ExportsTest {
    private static final int ROWS = 10;
    private static final float[][] MATRIX = IntStream.range(0, ROWS)
            .mapToObj(row -> new float[] {row + 0.5f, -1.25f * row, 0.125f, 3.5f - row})
            .toArray(float[][]::new);
    private static final List<String> IDS = IntStream.range(0, ROWS)
            .mapToObj(row -> Integer.toString(101 + row))
            .toList();

    @TempDir
    Path folder;

    /** Repeats what stands in «» for each row. I is its id, R its number, A to D its values and V all four. */
    private static String expand(String template) {
        return Pattern.compile("(?s)«(.*?)»")
                .matcher(template)
                .replaceAll(part -> IntStream.range(0, ROWS)
                        .mapToObj(row -> part.group(1)
                                .replace("V", "A,B,C,D")
                                .replace("I", IDS.get(row))
                                .replace("R", Integer.toString(row))
                                .replace("A", Float.toString(MATRIX[row][0]))
                                .replace("B", Float.toString(MATRIX[row][1]))
                                .replace("C", Float.toString(MATRIX[row][2]))
                                .replace("D", Float.toString(MATRIX[row][3])))
                        .collect(Collectors.joining(part.group(1).endsWith("\n") ? "" : ",")));
    }

    private Path save(String template) throws IOException {
        return Files.writeString(folder.resolve("export"), expand(template.replace('\'', '"')));
    }

    private static void assertReads(Path path, ReadOptions options) {
        try (VectorFile file = VectorFile.open(path, options)) {
            assertThat(Forms.rowsOf(file)).as(file.description()).isDeepEqualTo(MATRIX);
            assertThat(file.ids().map(Forms::listOf)).contains(IDS);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,f0,f1,f2,f3\n«I.0,V\n»",
                "Report,,,,\n,,,,\nid,f0,f1,f2,f3\n«I,V\n»",
                "id;f0;f1;f2;f3\n«I.00;A;B;C;D\n»",
                "id,v\n«I,'(4,[3,2,1,0],[D,C,B,A])'\n»",
                "«['I', [V]]\n»",
                "[«[I, [V]]»]",
                "«{'id': I.0, 'v': [V]}\n»",
                "«{'id': I, 'f': {'type': 0, 'size': 4, 'indices': [1,0,2,3], 'values': [B,A,C,D]}}\n»",
                "«{'id': I, 'f': {'type': 1, 'values': [V]}}\n»",
                "[«{'id': I, 'f0': A, 'f1': B, 'f2': C, 'f3': D}»]",
                "{'columns': [0,1,2,3], 'index': [«I»], 'data': [«[V]»]}",
                "{'data': [«[I, [V]]»], 'index': [«R»], 'columns': ['id', 'v']}",
                "{'name': 'v', 'index': [«'I'»], 'data': [«[V]»]}",
                "{'id': {«'R': I»}, 'v': {«'R': [V]»}}",
                "{'v': {«'I': [V]»}}",
                "{'0': {«'I': A»}, '1': {«'I': B»}, '2': {«'I': C»}, '3': {«'I': D»}}",
                "{«'I': {'0': A, '1': B, '2': C, '3': D}»}",
                "{«'I': {'v': [V]}»}",
                "{«'R': {'id': I, 'v': [V]}»}",
                "{«'I': [V]»}",
                "{'ids': [«I»], 'embeddings': [«[V]»], 'uris': null, 'included': ['embeddings']}",
                "{'schema': {'fields': [{'name': 'id'}]}, 'data': [«{'index': R, 'id': I, 'v': [V]}»]}",
                "{'schema': {}, 'data': [«{'index': I, '0': A, '1': B, '2': C, '3': D}»]}"
            })
    void readsVectorsAndIds(String template) throws IOException {
        assertReads(save(template), ReadOptions.vectors());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "`id,year,price,f0,f1,f2,f3\n«I,200R,9.9R,V\n»` | id | 2,3",
                "`id,price,f0,f1,f2,f3,year\n«I,9.9R,V,200R\n»` | id | 2,7",
                "`id,f0,f1,count,f2,f3\n«I,A,B,R,C,D\n»` | id | 4",
                "`«I,V,R\n»` | 1 | 6",
                "`«I.000e+00 A B C D R.0e+00\n»` | 1 | 6",
                "`[«[I,V,R]»]` | 1 | 6"
            })
    void asksAboutColumnsThatStandApart(String template, String ids, String strays) throws IOException {
        Path path = save(template);
        ReadOptions named = ReadOptions.vectors().idColumn(ids);
        assertThatThrownBy(() -> VectorFile.open(path)).hasMessageContaining("--skip-columns");
        assertThatThrownBy(() -> VectorFile.open(path, named)).hasMessageContaining("--skip-columns " + strays + " ");
        List<String> columns = List.of(strays.split(",", -1));
        assertReads(path, named.skipColumns(columns));
        try (VectorFile wider = VectorFile.open(path, named.includeColumns(columns));
                VectorFile queries = VectorFile.open(path, ReadOptions.queries(4))) {
            assertThat(wider.dimension()).isEqualTo(4 + columns.size());
            assertThat(Forms.rowsOf(queries)).isDeepEqualTo(MATRIX);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "`id,x,y\n1.23457E+11,0.5,1.5\n7,2.5,3.5` | line 2 has the id 1.23457E+11, which has been rounded",
                "`id,x,y\n9007199254740994.0,0.5,1.5` | has been rounded",
                "{'0': {'0': 0.5, '1': 1.5}, '1': {'0': 2.5, '1': 3.5}} | orient=",
                "{'1': [0.5, 1.5], '2': [2.5]} | ragged",
                "{'index': [1], 'data': [[0.5, 1.5], [2.5, 3.5]]} | differ in length",
                "{'v': {'size': 2, 'indices': [2], 'values': [1.5]}} | index 2"
            })
    void refusesWithTheCause(String template, String cause) throws IOException {
        Path path = save(template);
        assertThatThrownBy(() -> VectorFile.open(path))
                .isInstanceOf(AmphibException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ",item_id\n«R,I\n»",
                ",0\n«R,I\n»",
                "item_id,\n«I,R\n»",
                "«R\tI\n»",
                "0\n«I\n»",
                "id\n«I.0\n»",
                "«I.00000e+00\n»",
                "Items\nname;item_id\n«a, b;I\n»"
            })
    void readsListsOfIds(String template) throws IOException {
        try (IdFile ids = IdFile.open(save(template), ReadOptions.vectors(), ROWS)) {
            assertThat(Forms.listOf(ids)).isEqualTo(IDS);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"1.0\n1.5", "1e5\n2e5", "007\n8.0", "item,1\nitem,2", "Smith, J\nJones, K", "5\" nail\n\"odd"})
    void leavesOtherIdsAsTheyAre(String text) throws IOException {
        try (IdFile ids = IdFile.open(save(text), ReadOptions.vectors(), 2)) {
            assertThat(Forms.listOf(ids)).isEqualTo(text.lines().toList());
        }
    }

    @Test
    void aWordMayBeCutShortOrHoldAControlCharacter() throws IOException {
        float[][] two = Arrays.copyOf(MATRIX, 2);
        List<byte[]> words = List.of(Arrays.copyOf("日本語".getBytes(UTF_8), 8), "a\u0001\u0002b".getBytes(UTF_8));
        byte[] header = "2 4\n".getBytes(UTF_8);
        for (byte[] form : List.of(
                Forms.join(header, Forms.prefixed(two, "<f4", row -> Forms.join(words.get(row), new byte[] {' '}))),
                Forms.join(
                        header,
                        words.get(0),
                        " 0.5 -0.0 0.125 3.5\n".getBytes(UTF_8),
                        words.get(1),
                        " 1.5 -1.25 0.125 2.5\n".getBytes(UTF_8)))) {
            try (VectorFile file = VectorFile.open(Files.write(folder.resolve("words"), form))) {
                assertThat(Forms.rowsOf(file)).isDeepEqualTo(two);
                assertThat(file.ids().map(Forms::listOf)).contains(List.of("日本\uFFFD", "a\u0001\u0002b"));
            }
        }
    }

    @Test
    void aScratchFolderThatCannotBeWrittenNamesTheFlag() throws IOException {
        Path path = save("«V\n»");
        assertThatThrownBy(() -> VectorFile.open(path, ReadOptions.vectors().scratchFolder(path)))
                .hasMessageContaining("--scratch");
    }

    @Test
    void readsAFileInsideAJar() throws IOException {
        try (var jar = FileSystems.newFileSystem(folder.resolve("data.jar"), Map.of("create", "true"));
                VectorFile file =
                        VectorFile.open(Files.write(jar.getPath("v.npy"), Forms.npy(MATRIX, 1, "<f4", false)))) {
            assertThat(Forms.rowsOf(file)).isDeepEqualTo(MATRIX);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "two-extra-columns.csv | --skip-columns 2,3",
                "extra-columns-both-ends.csv | --skip-columns 2,9",
                "savetxt-with-ids.txt | --id-column 1",
                "shard-missing | shard 1 is missing",
                "float-ids.csv |",
                "pairs.jsonl |",
                "split.json |",
                "range-index.parquet |",
                "uuid-id.parquet |",
                "decimal-id.parquet |",
                "double-id.parquet |",
                "sparse-vectors.parquet |",
                "delta |",
                "hive |",
                "unlimited-columns.hdf5 | room for more columns"
            })
    void sampleExportsAreReadOrRefused(String name, String cause) throws IOException {
        Path exports = VectorFileTest.shared("exports");
        if (cause != null) {
            assertThatThrownBy(() -> VectorFile.open(exports.resolve(name))).hasMessageContaining(cause);
            return;
        }
        try (VectorFile file = VectorFile.open(exports.resolve(name));
                VectorFile plain = VectorFile.open(exports.resolve("vectors.npy"))) {
            int pad = name.startsWith("sparse") ? 1 : 0;
            assertThat(file.size()).isEqualTo(plain.size());
            for (int row = 0; row < plain.size(); row++) {
                float[] expected = new float[plain.dimension() + 2 * pad];
                System.arraycopy(plain.get(row), 0, expected, pad, plain.dimension());
                assertThat(file.get(row)).isEqualTo(expected);
            }
            assertThat(file.ids().map(Forms::listOf).orElse(List.of()))
                    .isEqualTo(
                            name.startsWith("uuid")
                                    ? Files.readAllLines(exports.resolve("uuids.txt"))
                                    : IntStream.range(101, 113)
                                            .mapToObj(Integer::toString)
                                            .toList());
        }
    }
}
