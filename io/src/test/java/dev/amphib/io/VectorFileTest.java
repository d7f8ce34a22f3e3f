package dev.amphib.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.amphib.AmphibException;
import dev.amphib.Ids;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import io.jhdf.HdfFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorFileTest {
    private static final Path ROOT = Path.of(System.getProperty("amphib.root", ".."));
    private static final float[][] MATRIX = {{9, 2, 0}, {3, 127, 5}, {6, 1, 8}, {4, 4, 7}};

    @TempDir
    Path folder;

    private Path save(String name, byte[] bytes) throws IOException {
        return Files.write(folder.resolve(name), bytes);
    }

    private static void assertReads(Path path, float[][] expected) {
        try (VectorFile file = VectorFile.open(path)) {
            assertThat(Forms.rowsOf(file)).as(file.description()).isDeepEqualTo(expected);
        }
    }

    private static void assertRefused(Path path, String cause) {
        assertThatThrownBy(() -> assertReads(path, MATRIX))
                .isInstanceOf(AmphibException.class)
                .hasMessageContainingAll(path.toString(), cause);
    }

    static void sql(String statement) throws SQLException {
        try (var connection = DriverManager.getConnection("jdbc:duckdb:");
                var sql = connection.createStatement()) {
            sql.execute(statement);
        }
    }

    @Test
    void oneMatrixReadsTheSameInEveryBinaryFormWhateverItsName() throws IOException {
        List<byte[]> forms = new ArrayList<>();
        for (String type : "f2 f4 f8 i1 u1 i2 u2 i4 u4 i8 u8".split(" ", -1)) {
            forms.addAll(List.of(
                    Forms.npy(MATRIX, 1, "<" + type, false),
                    Forms.npy(MATRIX, 2, ">" + type, true),
                    Forms.npy(MATRIX, 3, ">" + type, false)));
        }
        for (String type : List.of("<f4", "<u1", "<i4")) {
            forms.addAll(List.of(Forms.prefixed(MATRIX, type, _ -> Forms.ints(3)), Forms.bigAnn(MATRIX, type)));
        }
        Map.of("F32", "<f4", "F16", "<f2", "BF16", "<b2", "F64", "<f8", "I8", "<i1")
                .forEach((dtype, type) -> forms.add(Forms.safetensors(MATRIX, dtype, type)));
        forms.add(Forms.npz(MATRIX, "only"));
        forms.add(Forms.npz(MATRIX, "test", "train"));
        forms.add(Forms.join(
                "4 3\n".getBytes(UTF_8), Forms.prefixed(MATRIX, "<f4", row -> ("w" + row + " ").getBytes(UTF_8))));
        try (var hdf5 = HdfFile.write(folder.resolve("written"))) {
            hdf5.putDataset("train", MATRIX);
        }
        forms.add(Files.readAllBytes(folder.resolve("written")));
        save(".amphib-99999999-1.input", "left by a killed process".getBytes(UTF_8));
        for (byte[] form : forms) {
            assertReads(save("misnamed.CSV", form), MATRIX);
            try (VectorFile piped = VectorFile.read(
                    new ByteArrayInputStream(Forms.gzip(form)),
                    "input",
                    ReadOptions.vectors().scratchFolder(folder))) {
                assertThat(Forms.rowsOf(piped)).isDeepEqualTo(MATRIX);
            }
        }
        assertThat(folder.toFile().list()).containsOnly("written", "misnamed.CSV");
    }

    @Test
    void theNameSaysWhetherBytesAreSigned() throws IOException {
        byte[] bytes = Forms.bigAnn(new float[][] {{-1, 2}}, "<i1");
        assertReads(save("a.I8BIN", bytes), new float[][] {{-1, 2}});
        assertReads(save("a.u8bin", bytes), new float[][] {{255, 2}});
    }

    @Test
    void truthKeepsLargeRowNumbersAndAQueryMayBeOneDimensional() throws IOException {
        for (Path path : List.of(
                save("gt.bin", Forms.ints(1, 2, 16_777_217, 5, 0x3F800000, 0x40000000)),
                save("gt.csv", "16777217,5\n".getBytes(UTF_8)))) {
            try (VectorFile truth = VectorFile.open(path, ReadOptions.truth())) {
                assertThat(truth.integers(0)).containsExactly(16_777_217, 5);
            }
        }
        Path flat = save(
                "q.npy",
                Forms.join(Forms.npyHeader(1, "<f4", false, "3,"), Forms.values(new float[][] {MATRIX[0]}, "<f4")));
        try (VectorFile query = VectorFile.open(flat, ReadOptions.queries(3))) {
            assertThat(Forms.rowsOf(query)).isDeepEqualTo(new float[][] {MATRIX[0]});
        }
        assertRefused(flat, "one-dimensional");
    }

    /** Written by h5py: gzip, shuffle, big-endian, chunks of 3 by 2. */
    @Test
    void readsChunkedHdf5AndItsMetric() {
        Path path = ROOT.resolve("io/src/test/resources/chunked.hdf5");
        assertReads(path, MATRIX);
        try (VectorFile queries = VectorFile.open(path, ReadOptions.queries(3))) {
            assertThat(Forms.rowsOf(queries)).isDeepEqualTo(new float[][] {MATRIX[1]});
            assertThat(queries.declaredMetric()).contains("angular");
            assertThat(queries.hasTruth()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"uncompressed, FLOAT", "snappy, DOUBLE", "gzip, FLOAT", "zstd, FLOAT", "lz4, INTEGER", "brotli, FLOAT"})
    void readsAFolderOfParquetParts(String codec, String type) throws SQLException, IOException {
        for (int row = 0; row < 4; row++) {
            sql("COPY (SELECT %d AS id, 'x' AS title, %s::%s[] AS features) TO '%s' (FORMAT parquet, COMPRESSION '%s')"
                    .formatted(
                            70 - row,
                            Arrays.toString(MATRIX[row]),
                            type,
                            folder.resolve("part-" + (8 + row) + ".parquet"),
                            codec));
        }
        save("_SUCCESS", new byte[0]);
        save(".part-8.parquet.crc", new byte[3]);
        Path index = folder.resolve("items.mag");
        try (VectorFile file = VectorFile.open(folder)) {
            IndexBuilder builder = MagIndex.builder();
            file.ids().ifPresent(builder::ids);
            builder.build(file, index);
        }
        assertReads(folder, MATRIX);
        try (MagIndex built = MagIndex.open(index)) {
            assertThat(built.vector(built.rowOf(69))).isEqualTo(MATRIX[1]);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "NULL | row 1 has a null",
                "[1, NULL] | row 1, value 2",
                "[1] | row 1 is ragged",
                "[1, 1e300] | too large"
            })
    void refusesBadParquetRowsByPlace(String second, String cause) throws SQLException {
        Path path = folder.resolve("bad.parquet");
        sql("COPY (SELECT v::DOUBLE[] AS v FROM (VALUES ([1, 2]), (%s)) t(v)) TO '%s'".formatted(second, path));
        assertRefused(path, cause);
    }

    @Test
    void refusesBadBinaryFilesWithTheCause() throws IOException {
        assertRefused(folder.resolve("absent.npy"), "no such file");
        assertRefused(save("empty.npy", new byte[0]), "no rows");
        assertRefused(save("a.npy", Forms.npyHeader(1, "<f4", false, "0, 3")), "no rows");
        assertRefused(save("a.npy", Forms.npyHeader(1, "<f4", false, "1000000000, 4096")), "cut short");
        assertRefused(save("a.npy", Forms.npyHeader(1, "<f4", false, "99999999999999999999, 4")), "limit");
        assertRefused(save("a.npy", Forms.npyHeader(1, "|O", false, "2, 2")), "pickled");
        assertRefused(
                save("a.npy", Forms.npy(new float[][] {{1, 2}, {3, Float.NaN}}, 1, "<f4", false)), "row 1, column 1");
        assertRefused(save("a.npz", Forms.npz(MATRIX, "users", "items")), "\"users\", \"items\". Choose with --matrix");
        assertRefused(save("a.fvecs", Forms.ints(2, 0, 0, 3, 0, 0, 0)), "row 1 has 3 values");
        assertRefused(save("a.fvecs", Forms.ints(2, 0, 0, 2, 0)), "cut short at row 1");
        assertRefused(save("a.fbin", Forms.ints(1_000_000_000, 128, 0)), "cut short");
    }

    @Test
    void anyCutOrFlipGivesVectorsOrANamedException() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (byte[] whole : List.of(
                Forms.npy(MATRIX, 1, "<f4", false),
                Forms.npz(MATRIX, "x"),
                Forms.safetensors(MATRIX, "F32", "<f4"),
                Forms.bigAnn(MATRIX, "<f4"),
                "id,v\na,\"[1,2]\"\nb,\"[3,4]\"\n".getBytes(UTF_8),
                "{\"id\":1,\"v\":[1,2]}\n{\"id\":2,\"v\":[3,4]}".getBytes(UTF_8),
                "2 2\na 1 2\nb 3 4\n".getBytes(UTF_8))) {
            for (int at = 0; at < 2 * whole.length; at++) {
                byte[] bytes = Arrays.copyOf(whole, Math.min(at, whole.length));
                if (at >= whole.length) {
                    bytes[at - whole.length] ^= (byte) (1 << random.nextInt(8));
                }
                try (VectorFile file = VectorFile.open(save("damaged", bytes))) {
                    assertThat(Forms.rowsOf(file)).isNotEmpty();
                } catch (AmphibException e) {
                    assertThat(e).hasMessageContaining("damaged");
                }
            }
        }
    }

    static Path shared(String name) {
        Path formats = ROOT.resolve("../shared/formats");
        assumeTrue(Files.isDirectory(formats), "../shared is absent");
        return formats.resolve(name);
    }

    @ParameterizedTest
    @CsvSource({
        "graphrag-embeddings.community_full_content, embedding",
        "graphrag-embeddings.text_unit_text, embedding",
        "venomx-embeddings, embedding"
    })
    void publicParquetFilesMatchAnotherReader(String name, String column) throws SQLException {
        Path path = shared("parquet/" + name + ".parquet");
        try (var connection = DriverManager.getConnection("jdbc:duckdb:");
                var sql = connection.createStatement();
                var rows = sql.executeQuery("SELECT id, " + column + " FROM '" + path + "'");
                VectorFile file = VectorFile.open(path)) {
            for (int row = 0; row < file.size(); row++) {
                assertThat(rows.next()).isTrue();
                assertThat(file.ids()
                                .orElse(Ids.of(file.size(), Integer::toString))
                                .get(row))
                        .isEqualTo(rows.getString(1));
                assertThat(Arrays.toString(file.get(row)))
                        .isEqualTo(Arrays.stream((Object[]) rows.getArray(2).getArray())
                                .map(value -> ((Number) value).floatValue())
                                .toList()
                                .toString());
            }
            assertThat(rows.next()).isFalse();
        }
    }

    /** Each line has a file, then its shape and the weighted sum that NumPy or h5py finds, or else the reason for refusing. */
    @ParameterizedTest
    @org.junit.jupiter.params.provider.CsvFileSource(resources = "/public-samples.csv")
    void publicSamplesAreReadOrRefused(String name, String outcome, Double sum) {
        Path path = shared(name);
        if (sum == null) {
            assertRefused(path, outcome);
            return;
        }
        try (VectorFile file = VectorFile.open(path)) {
            assertThat(file.size() + "x" + file.dimension()).isEqualTo(outcome);
            double actual = 0;
            for (int row = 0; row < file.size(); row++) {
                float[] vector = file.get(row);
                for (int column = 0; column < vector.length; column++) {
                    actual += (double) vector[column] * (row % 7 + 1) * (column % 5 + 2);
                }
            }
            assertThat(actual).isCloseTo(sum, within(1e-9 * (1 + Math.abs(sum))));
        }
    }
}
