package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Condition;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.Searchable;
import dev.amphib.tools.internal.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Items come out of every ordinary command as they went in, unless it refuses. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RoundTripTest {
    private static final Path FRAMES =
            Path.of(System.getProperty("amphib.root", "..")).resolve("../shared/formats/frames");
    private static final List<String> NAMES = List.of(
            "price",
            "Price",
            "a.b",
            "a.list.element",
            "id",
            "vector",
            "name",
            "0",
            "=sum",
            "tags.indices",
            "two words",
            "emb",
            "é");
    private static final List<String> TEXTS = List.of(
            "",
            " ",
            "01067",
            "1.10",
            "12",
            "NULL",
            "\\N",
            "true",
            "a|b",
            "[1, 2]",
            "'",
            "=1+1",
            "\"q\",\r\n",
            "Ж\uD83D\uDE00",
            "\uFFFF\uFEFF\0",
            "2026-01-05",
            "01/02/2026",
            "1e400");
    private static final List<AttributeType> TYPES = List.of(
            AttributeType.INTEGER,
            AttributeType.FLOAT,
            AttributeType.BOOLEAN,
            AttributeType.TEXT,
            AttributeType.TAGS,
            AttributeType.TIME);

    @TempDir
    Path folder;

    /** Returns what it printed on standard error if it failed, and otherwise nothing. */
    private static String run(Object... words) {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exit = Amphib.run(
                new Console(
                        InputStream.nullInputStream(),
                        new ByteArrayOutputStream(),
                        new PrintStream(err, true, UTF_8),
                        false),
                Arrays.stream(words).map(String::valueOf).toArray(String[]::new));
        return exit == 0 ? "" : err.toString(UTF_8);
    }

    private static <T> T anyOf(List<T> values, Random random) {
        return values.get(random.nextInt(values.size()));
    }

    private static Object valueOf(AttributeType type, Random random) {
        return switch (type) {
            case INTEGER -> anyOf(List.of(0L, 1L, -7L, Long.MIN_VALUE, (1L << 53) + 1), random);
            case FLOAT ->
                anyOf(
                        List.of(1.0, 0.1, 1e300, Double.MIN_VALUE, Double.NEGATIVE_INFINITY, random.nextGaussian()),
                        random);
            case BOOLEAN -> random.nextBoolean();
            case TIME -> Instant.EPOCH.plus(random.nextLong(-1L << 55, 1L << 57), ChronoUnit.MICROS);
            case TAGS ->
                Stream.generate(() -> anyOf(TEXTS, random))
                        .limit(random.nextInt(3))
                        .toList();
            case TEXT, UNKNOWN -> anyOf(TEXTS, random);
        };
    }

    private static Map<String, Object> contentOf(Path path) {
        try (Searchable items = Files.isDirectory(path) ? Catalogue.read(path) : MagIndex.open(path)) {
            Map<String, Object> content = new TreeMap<>(Map.of("the metric", items.metric()));
            items.items(Condition.allOf(List.of()))
                    .forEach(
                            item -> content.put(item.id(), List.of(Arrays.toString(item.vector()), item.attributes())));
            return content;
        }
    }

    static IntStream seeds() {
        return IntStream.range(0, 30);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomItemsSurviveExportAlterBackupAndRepair(int seed) {
        Random random = new Random(1_000_003L * seed);
        Map<String, AttributeType> types = new TreeMap<>();
        IntStream.range(0, 6).forEach(_ -> types.put(anyOf(NAMES, random), anyOf(TYPES, random)));
        Path shop = folder.resolve("shop");
        try (Catalogue catalogue =
                Catalogue.open(shop, CatalogueOptions.defaults().metric(anyOf(List.of(Metric.values()), random)))) {
            for (int left = 1 + random.nextInt(8); left > 0; left--) {
                Map<String, Object> values = new TreeMap<>();
                types.forEach((name, type) -> values.put(name, random.nextInt(4) == 0 ? null : valueOf(type, random)));
                catalogue.put(
                        seed % 2 == 0
                                ? "" + random.nextLong()
                                : anyOf(List.of("007", "7.0", "=a", "'b", "-3", "1e5", "ü"), random),
                        new float[] {random.nextFloat(), -1e-20f, 3e20f},
                        values);
            }
            if (random.nextBoolean()) {
                catalogue.merge();
            }
        }
        Map<String, Object> content = contentOf(shop);
        for (String format : List.of("parquet", "csv", "jsonl")) {
            Path file = folder.resolve("items." + format);
            assertThat(run("export", shop, "-o", file)
                            + run("add", folder.resolve(format), file)
                            + run("add", shop, file)
                            + run("build", file, "-o", folder.resolve("items.mag")))
                    .isEmpty();
            assertThat(List.of(folder.resolve(format), shop, folder.resolve("items.mag")))
                    .allSatisfy(
                            path -> assertThat(contentOf(path)).as("%s", file).isEqualTo(content));
        }
        assertThat(run("backup", shop, folder.resolve("backup"))
                        + run("repair", folder.resolve("backup"), "-o", folder.resolve("saved")))
                .isEmpty();
        assertThat(contentOf(folder.resolve("saved"))).isEqualTo(content);
        types.forEach((name, type) -> TYPES.forEach(other -> {
            // Text has several spellings of one value, which the engine's own tests go through.
            if (type != AttributeType.TEXT
                    && run("alter", shop, "--type", name + "=" + other).isEmpty()) {
                assertThat(run("alter", shop, "--type", name + "=" + type)).isEmpty();
            }
            assertThat(contentOf(shop)).as("%s as %s", name, other).isEqualTo(content);
        }));
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "csv", "jsonl"})
    void aVeryLongTextAndVeryManyTagsComeBack(String format) {
        try (Catalogue shop = Catalogue.open(folder.resolve("shop"))) {
            shop.put(
                    "a",
                    new float[] {1},
                    Map.of(
                            "text",
                            "x".repeat(4_100_000),
                            "tags",
                            IntStream.range(0, 70_000).boxed().toList()));
        }
        assertThat(run("export", folder.resolve("shop"), "-o", folder.resolve("a." + format))
                        + run("add", folder.resolve("copy"), folder.resolve("a." + format)))
                .isEmpty();
        assertThat(contentOf(folder.resolve("copy")).equals(contentOf(folder.resolve("shop"))))
                .isTrue();
    }

    @Test
    void integerIdsAreExportedAsIntegers() throws IOException {
        assertThat(run("add", folder.resolve("shop"), write("a.csv", "id,vector\n-5,\"[1.5,2]\"\n"))
                        + run("export", folder.resolve("shop"), "-o", folder.resolve("a.jsonl")))
                .isEmpty();
        assertThat(folder.resolve("a.jsonl")).content().startsWith("{\"id\":-5,");
    }

    @Test
    void anAddKeepsTheValuesThatItsFileHoldsAndACutRowChangesNothing() throws IOException {
        Path shop = folder.resolve("shop");
        assertThat(run(
                        "add",
                        shop,
                        write("first.csv", "id,vector,price,stock\nclogs,\"[1.5,2]\",30,4\n"),
                        "--keep",
                        "price,stock"))
                .isEmpty();
        for (Path file : List.of(
                write("wide.csv", "id,x,y,Price,stock\nclogs,1.5,2.0,25,3\n"),
                write("rows.jsonl", "{\"id\":\"clogs\",\"v\":[1.5,2],\"price\":25,\"stock\":3}"))) {
            assertThat(run("add", shop, file) + run("add", shop, file, "--keep", "stock"))
                    .isEmpty();
            assertThat(contentOf(shop))
                    .containsEntry("clogs", List.of("[1.5, 2.0]", Map.of("price", 25L, "stock", 3L)));
        }
        Map<String, Object> content = contentOf(shop);
        assertThat(run("update", shop, write("cut.csv", "id,price,stock\nclogs,2")))
                .contains("line 2", "cut short");
        assertThat(run("update", shop, write("middle.csv", "id,price,stock\nclogs,2\nboots,1,1\n")))
                .contains("line 2", "cut short");
        assertThat(run("update", shop, write("quote.csv", "id,price,name\nclogs,2,\"red cl")))
                .contains("never closed");
        assertThat(run(
                        "add",
                        shop,
                        write("end.csv", "id,vector,price,stock\nboots,\"[1,0.5]\",1,1\nclogs,\"[1.5,2]\",2")))
                .contains("line 3", "cut short");
        assertThat(contentOf(shop)).isEqualTo(content);
    }

    @ParameterizedTest
    @CsvSource({"windows-1251, сапог", "windows-1252, café", "UTF-16LE, boots"})
    void otherEncodingsNeedTheFlag(Charset charset, String id) throws IOException {
        Path file = Files.writeString(folder.resolve("items.txt"), id + " 1.5 2.5\nclogs 0.5 1.5\n", charset);
        assertThat(run("add", folder.resolve("shop"), file)).contains("--encoding");
        assertThat(run("add", folder.resolve("shop"), file, "--encoding", charset))
                .isEmpty();
        assertThat(contentOf(folder.resolve("shop"))).containsKey(id);
    }

    @ParameterizedTest
    @CsvSource({
        "<i8, 0500000000000000FEFFFFFFFFFFFFFF, 5, -2",
        ">u2, FFFF0001, 65535, 1",
        "<U2, E9000000000000006100000062000000, é, ab",
        "|S2, 61006263, a, bc",
        "<f4, 0000803F00000040, 1, 2"
    })
    void idsMayBeANumPyArray(String type, String data, String first, String second) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (2,), }\n";
        Path ids = Files.writeString(
                folder.resolve("ids.npy"),
                "\u0093NUMPY\1\0" + (char) header.length() + "\0" + header
                        + new String(HexFormat.of().parseHex(data), ISO_8859_1),
                ISO_8859_1);
        assertThat(run("add", folder.resolve("shop"), write("v.csv", "1.5,2.5\n0.5,1.5\n"), "--ids", ids))
                .isEmpty();
        assertThat(contentOf(folder.resolve("shop")))
                .containsOnlyKeys("the metric", first, second)
                .containsEntry(first, List.of("[1.5, 2.5]", Map.of()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "delta-nested --matrix itemFactors|1|new1",
                "splits-stale|2|x0",
                "uuid.arrow+uuid.parquet|4|",
                "pandas-default.feather|43|",
                "polars-write.arrow|4|",
                "polars-sink.arrow|2|",
                "unused-intervals.feather|4|",
                "unused-decimal.arrow|4|",
                "unused-run-ends.arrow|4|",
                "delta-mapping-unused|2|b",
                "delta-nan-partition --keep p|4|",
                "two-word-names.tsv --keep name|2|a"
            })
    void framesAreReadAsTheirToolsWroteThem(String files, int count, String id) {
        assumeTrue(Files.isDirectory(FRAMES), "../shared is absent");
        for (String line : files.split("\\+", -1)) {
            List<String> words = List.of(line.split(" ", -1));
            assertThat(run(Stream.concat(
                                    Stream.of("add", folder.resolve("shop"), FRAMES.resolve(words.getFirst())),
                                    words.stream().skip(1))
                            .toArray()))
                    .isEmpty();
        }
        assertThat(contentOf(folder.resolve("shop"))).hasSize(1 + count).containsKey(id == null ? "the metric" : id);
    }

    @Test
    void framesThatCouldBeReadInTwoWaysAreAskedAbout() {
        assumeTrue(Files.isDirectory(FRAMES), "../shared is absent");
        assertThat(run("add", folder.resolve("shop"), FRAMES.resolve("splits-named")))
                .contains("passages", "questions", "--matrix");
        assertThat(run(
                        "add",
                        folder.resolve("shop"),
                        FRAMES.resolve("epoch-times.jsonl"),
                        "--keep",
                        "ts",
                        "--type",
                        "ts=time"))
                .contains("line 1", "date_format");
    }
}
