package dev.amphib.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    private static final float[][] MATRIX = {{0.5f, -1.25f, 300}, {2.5f, 0.125f, -4.5f}};

    @TempDir
    Path folder;

    private Path save(String text, Charset charset) throws IOException {
        return Files.write(folder.resolve("input.txt"), text.getBytes(charset));
    }

    private void assertReads(Path path, ReadOptions options, float[][] matrix, List<String> ids) {
        try (VectorFile file = VectorFile.open(path, options)) {
            assertThat(Forms.rowsOf(file)).as(file.description()).isDeepEqualTo(matrix);
            assertThat(file.ids().map(Forms::listOf).orElse(List.of())).isEqualTo(ids);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.5,-1.25,3e2\n2.5,.125,-4.5",
                "0.5\t-1.25\t300\r2.5\t0.125\t-4.5\r",
                "  0.5   -1.25 3.0E+02\n\n 2.5 0.125 -4.5 \n",
                "0,5;-1,25;300\r\n;;\r\n2,5;0,125;−4,5\r\n",
                "sep=;\nx;y;z;\n0,5;-1,25;300;\n2,5;0,125;-4,5;\n",
                "My export, 2026\n\na,b,c\n0.5, -1.25, 300\n2.5, 0.125, -4.5\n",
                "# a b c\n0.5 -1.25 300\n# more\n2.5 0.125 -4.5\n",
                ",0,1,2\n0,0.5,-1.25,300\n1,2.5,0.125,-4.5\n",
                "0,1,2\n0.5,-1.25,300.0\n2.5,0.125,-4.5\n",
                "Unnamed: 0,d0,d1,d2\n0,0.5,-1.25,300\n1,2.5,0.125,-4.5\n",
                "\"0,5\",\"-1,25\",300\n\"2,5\",\"0,125\",\"-4,5\"\n",
                "embedding\n\"[0.5, -1.25, 300]\"\n\"[2.5, 0.125, -4.5]\"\n",
                "[0.5, -1.25, 300]\n\n[2.5, 0.125, -4.5]\n",
                "[[0.5, -1.25, 300],\n [2.5, 0.125, -4.5]]",
                "{\"v\": [0.5, -1.25, 300]}\n{\"V\": [2.5, \"0.125\", -4.5]}\n",
                "a,b,c\n0.5,-1.25,300\na,b,c\n2.5,0.125,-4.5\n",
                "0,5;-1,25;300,0\n2,5;0,125;-4,5\n",
                "0,5 -1,25 300,0\n2,5 0,125 -4,5\n",
                "0.5,-1.25,300,\n2.5,0.125,-4.5,\n",
                "0.5,\t-1.25,\t300\n2.5,\t0.125,\t-4.5\n",
                "v\n\"[0,5; -1,25; 300]\"\n\"[2,5; 0,125; -4,5]\"\n"
            })
    void readsValuesAsPeopleSaveThem(String text) throws IOException {
        assertReads(save(text, UTF_8), ReadOptions.vectors(), MATRIX, List.of());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "café,0.5,-1.25,300\n#7,2.5,0.125,-4.5\n",
                "café 0.5 -1.25 300\n#7 2.5 0.125 -4.5\n",
                "2 3\ncafé 0.5 -1.25 300 \n#7 2.5 0.125 -4.5 \n",
                "x;y;z;ID\n0,5;-1,25;300;café\n2,5;0,125;-4,5;#7\n",
                "id,0,1,2\ncafé,0.5,-1.25,300\n#7,2.5,0.125,-4.5\n",
                ",item_id,title,vector\n0,café,\"A, b\",\"[ 0.5 -1.25\n 300. ]\"\n1,#7,B,[2.5 0.125 -4.5]\n",
                "café\t0.5,-1.25,300\n#7\t2.5,0.125,-4.5\n",
                "café,[0.5,-1.25,300]\n#7,[2.5,0.125,-4.5]\n",
                "\"V1\",\"V2\",\"V3\"\n\"café\",0.5,-1.25,300\n\"#7\",2.5,0.125,-4.5\n",
                "{\"text\": \"x\", \"id\": \"café\", \"embedding\": [0.5, -1.25, 300]}\n{\"embedding\": [2.5, 0.125, -4.5], \"id\": \"#7\"}\n"
            })
    void readsIdsInEveryEncoding(String text) throws IOException {
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252")) {
            Path path = save(text, Charset.forName(charset));
            assertReads(path, ReadOptions.vectors().encoding(Charset.forName(charset)), MATRIX, List.of("café", "#7"));
            if (!charset.equals("UTF-8")) {
                assertThatThrownBy(() -> VectorFile.open(path)).hasMessageContaining("--encoding");
            }
        }
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
            assertReads(
                    save("\uFEFF" + text.replace("\n", "\r\n"), Charset.forName(charset)),
                    ReadOptions.vectors(),
                    MATRIX,
                    List.of("café", "#7"));
        }
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("1.5,2.5\n3.5,4.5\n5.5\n", "line 3 is ragged"),
                Arguments.of("1.5\n3.5,4.5\n5.5,6.5\n", "line 1 is ragged"),
                Arguments.of("1.5,2.5\n3.5,4.5\n5.5,1.5,2.5\n", "line 3 is ragged"),
                Arguments.of("1.5,,2.5\n3.5,4.5,5.5\n", "line 1, value 2: the cell is empty"),
                Arguments.of("1.5,2.5,\n3.5,4.5,\n3.5,4.5,5.5\n", "line"),
                Arguments.of("oops,1.5,2.5\n3.5,4.5,5.5\n6.5,7.5,8.5\n", "line 1, value 1"),
                Arguments.of("1.5,NaN\n3.5,4.5\n", "line 1, value 2"),
                Arguments.of("NaN,NaN\n3.5,4.5\n", "line 1, value 1"),
                Arguments.of("1.5,2.5\n3.5,1e39\n", "line 2, value 2: 1.0E39 is too large"),
                Arguments.of("1.5,2.5\n3.5,4f\n", "line 2, value 2"),
                Arguments.of("a,\"[1. 2. ... 3.]\"\n", "shortened"),
                Arguments.of("17,0.5,1.5\n23,2.5,3.5\n", "column 1 could hold ids or values"),
                Arguments.of("label,p1,p2\n1,0,3\n1,5,7\n", "\"label\" could hold ids or values"),
                Arguments.of("0,1,2\n5,7,1\n3,3,3\n", "--header"),
                Arguments.of("1,234;5,678\n2,345;6,789\n", "--decimal"),
                Arguments.of("3 2\na 1 2\nb 3 4\n", "claims 3"),
                Arguments.of("x,y\n", "no rows"),
                Arguments.of("a,1.5\nb,2.5\nTotal,4\n", "line 3 is the total"),
                Arguments.of("item_id,embedding\n1,\n2,\n", "line 2, value 1: the cell is empty"),
                Arguments.of("1.5,(2.5)\n3.5,(4.5)\n", "line 1, value 2"),
                Arguments.of("[1, 2]\n[3, null]\n", "line 2, value 2"),
                Arguments.of("[1, 2]\n[3, NaN]\n", "line 2, value 2"),
                Arguments.of("[1, 2]\n[3,", "line 2 is not valid JSON"),
                Arguments.of("{\"a\": [1], \"b\": [2]}", "--matrix"),
                Arguments.of("{\"id\": 1, \"v\": [1]}\n{\"v\": [2]}", "line 2 lacks the field \"id\""),
                Arguments.of("1.5,2.5\n" + "7".repeat(4_000_001), "line 2 is longer than the limit"),
                Arguments.of("1.5,".repeat(65_537), "65536"),
                Arguments.of("x".repeat(4097) + ",1.5\n", "line 1 has an id of 4097 bytes"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("faults")
    void refusesWithThePlaceAndCause(String text, String message) throws IOException {
        Path path = save(text, UTF_8);
        assertThatThrownBy(() -> VectorFile.open(path))
                .isInstanceOf(AmphibException.class)
                .hasMessageContainingAll("input.txt", message);
    }

    @Test
    void optionsSettleWhatIsAmbiguous() throws IOException {
        Path path = save("17,0.5\n23,2.5\n", UTF_8);
        assertReads(path, ReadOptions.vectors().idColumn("1"), new float[][] {{0.5f}, {2.5f}}, List.of("17", "23"));
        assertReads(path, ReadOptions.vectors().noIdColumn(), new float[][] {{17, 0.5f}, {23, 2.5f}}, List.of());
        assertReads(path, ReadOptions.vectors().skipColumns(List.of("1")), new float[][] {{0.5f}, {2.5f}}, List.of());
        assertReads(path, ReadOptions.queries(1), new float[][] {{0.5f}, {2.5f}}, List.of());
        assertReads(path, ReadOptions.queries(2), new float[][] {{17, 0.5f}, {23, 2.5f}}, List.of());
        assertReads(save("0,1\n5,7\n", UTF_8), ReadOptions.vectors().header(true), new float[][] {{5, 7}}, List.of());
        assertReads(
                save("1,234;5,678\n", UTF_8),
                ReadOptions.vectors().decimalComma(false),
                new float[][] {{1234, 5678}},
                List.of());
        assertReads(
                save("a\t1.5\t2\nitem 3\t2.5\t4\n", UTF_8),
                ReadOptions.vectors(),
                new float[][] {{1.5f, 2}, {2.5f, 4}},
                List.of("a", "item 3"));
        Charset cyrillic = Charset.forName("windows-1251");
        assertReads(
                save("да,1.5\n", cyrillic),
                ReadOptions.vectors().encoding(cyrillic),
                new float[][] {{1.5f}},
                List.of("да"));
    }

    @Test
    void idListsKeepTheirLineNumbersAndDropAHeader() throws IOException {
        Path path = save("\uFEFFitem_id\r\n\r\n a b \r\n007\r\n", StandardCharsets.UTF_16LE);
        try (IdFile ids = IdFile.open(path, ReadOptions.vectors(), 2)) {
            assertThat(Forms.listOf(ids)).containsExactly("a b", "007");
            assertThat(ids.placeOf(1)).isEqualTo("line 4");
        }
    }

    @Test
    void exclusionsComeInAnyOrderWithAnySeparator() throws IOException {
        try (ExclusionFile file = ExclusionFile.open(
                save("Seen items\n2\ta b\n0,\"x,y\"\n\n2 c\n2;7;\n", UTF_8), ReadOptions.vectors(), 3)) {
            assertThat(Forms.listOf(file.of(0))).containsExactly("x,y");
            assertThat(file.of(1).size()).isZero();
            assertThat(Forms.listOf(file.of(2))).containsOnly("a b", "c", "7");
        }
        try (ExclusionFile file = ExclusionFile.open(
                save("Seen, by user\nitem_id;when;Query\na;today;1.0\n", UTF_8), ReadOptions.vectors(), 3)) {
            assertThat(Forms.listOf(file.of(1))).containsExactly("a");
        }
        assertThatThrownBy(() -> ExclusionFile.open(save("NaN\ta\n1\tb\n", UTF_8), ReadOptions.vectors(), 3))
                .hasMessageContaining("line 1 is not");
        assertThatThrownBy(() -> ExclusionFile.open(save("0 a\n3 b\n", UTF_8), ReadOptions.vectors(), 3))
                .hasMessageContaining("line 2 names query 3");
        assertThatThrownBy(() -> ExclusionFile.open(save("0 a\nb\n", UTF_8), ReadOptions.vectors(), 3))
                .hasMessageContaining("line 2 is not");
    }
}
