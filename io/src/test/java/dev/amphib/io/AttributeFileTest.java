package dev.amphib.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AttributeFileTest {
    private static final Ids IDS = Ids.of("a", "b", "c");
    private static final List<Map<String, ?>> EXPECTED = List.of(
            Map.of(
                    "code",
                    "007",
                    "price",
                    1.5,
                    "stock",
                    3L,
                    "sold",
                    true,
                    "tags",
                    List.of("x", "it's"),
                    "country",
                    "NA"),
            Map.of("code", "12", "price", 1200.0, "sold", false, "tags", List.of(), "country", "Côte, la"),
            Map.of("stock", Long.MAX_VALUE));
    private static final String CSV = """
            id,code,price,stock,sold,tags,country
            c,,NaN,9223372036854775807,,,
            a,007,1.5,3,True,"['x', ""it's""]",NA
            b,12,1200,NULL,FALSE,[],"Côte, la"
            """;

    @TempDir
    Path folder;

    private Path write(String text, Charset charset) throws IOException {
        return Files.writeString(folder.resolve("items.txt"), text, charset);
    }

    private List<Map<String, ?>> read(String text, ReadOptions options) throws IOException {
        try (AttributeFile file = AttributeFile.open(write(text, UTF_8), options, IDS)) {
            return rowsOf(file);
        }
    }

    private static List<Map<String, ?>> rowsOf(Attributes table) {
        return IntStream.range(0, table.size())
                .<Map<String, ?>>mapToObj(table::get)
                .toList();
    }

    @Test
    void everyWayOfSavingGivesTheSameTable() throws IOException {
        String german = CSV.replace(',', ';')
                .replace("; ", ", ")
                .replace("1.5", "1,5")
                .replace("1200", "1.200")
                .replace("True", "WAHR");
        String json = """
                {"id": "b", "code": "12", "price": 1200, "stock": null, "sold": false, "tags": [], "country": "Côte, la", "v": [0.5]}
                {"country": "NA", "id": "a", "code": "007", "price": 1.5, "stock": 3, "sold": true, "tags": ["x", "it's"]}

                {"id": "c", "stock": 9223372036854775807, "price": NaN}
                """;
        for (String text : List.of(
                CSV,
                german,
                "sep=;\n" + german,
                "Our items,,,,,,\n\n" + CSV.replace("\nb", "\n,,,,,,\nb") + "\n\n",
                CSV.replace("id,", "SKU,").replace("\n", "\r\n"),
                json)) {
            for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16, Charset.forName("windows-1252"))) {
                try (AttributeFile file = AttributeFile.open(
                        write(text, charset),
                        charset.name().startsWith("UTF")
                                ? ReadOptions.vectors()
                                : ReadOptions.vectors().encoding(charset),
                        IDS)) {
                    assertThat(rowsOf(file)).as(text).isEqualTo(EXPECTED);
                }
            }
        }
    }

    @Test
    void withoutIdsRowsJoinByPosition() throws IOException {
        List<Map<String, ?>> gap = List.of(Map.of("n", 1L), Map.of(), Map.of("n", 3L));
        for (String text : List.of("n\n1\n\n3\n\n", "n\n1\n\"\"\n3\n", ",n\n0,1\n1,\n2,3\n")) {
            assertThat(read(text, ReadOptions.vectors())).as(text).isEqualTo(gap);
        }
        assertThat(read("n,brand_id\n1,a\n2,a\n3,b\n", ReadOptions.vectors()).get(1))
                .isEqualTo(Map.of("n", 2L, "brand_id", "a"));
        try (AttributeFile file = AttributeFile.open(write("id,n\n1,5\n0,6\n", UTF_8), ReadOptions.vectors(), 2)) {
            assertThat(file.get(0)).isEqualTo(Map.of("n", 6L));
            assertThat(file.ids()).isEmpty();
        }
        try (AttributeFile file = AttributeFile.open(write("id,n\nx,5\ny,6\n", UTF_8), ReadOptions.vectors(), 2)) {
            assertThat(file.ids().orElseThrow().get(1)).isEqualTo("y");
        }
    }

    @Test
    void typesCanBeOverridden() throws IOException {
        ReadOptions options = ReadOptions.vectors()
                .attributeTypes(Map.of(
                        "zip",
                        AttributeType.TEXT,
                        "new",
                        AttributeType.BOOLEAN,
                        "genres",
                        AttributeType.TAGS,
                        "n",
                        AttributeType.INTEGER));
        assertThat(read("id,zip,new,genres,n\na,10115,yes,Drama|Film noir,2.0\n", options)
                        .getFirst())
                .isEqualTo(Map.of("zip", "10115", "new", true, "genres", List.of("Drama", "Film noir"), "n", 2L));
    }

    @Test
    void faultsNameTheirPlace() {
        Map.of(
                        "id,n\na,1\nb,2\na,3\n", "line 4 repeats the id \"a\" of line 2",
                        "id,n\na,1\nb,many\nc,3\n", "line 3, column \"n\": \"many\"",
                        "{\"id\":\"a\",\"n\":1}\n{\"id\":\"b\",\"n\":\"2\"}\n", "line 2, column \"n\"",
                        "id,n\na,0.5\nb,9007199254740993\n", "line 3",
                        "id;n\na;1,234\n", "--decimal",
                        "id,n\na,1\nb,2,3\nc,4\n", "line 3 has 3 cells",
                        "id,n,n\na,1,2\n", "two columns",
                        "n,m\n1,2\n", "1 rows for 3 vectors",
                        "id,n\nx,1\n", "belong to no vector",
                        "1,2\n3,4\n5,6\n", "header")
                .forEach((text, words) -> assertThatThrownBy(() -> read(text, ReadOptions.vectors()))
                        .as(text)
                        .isInstanceOf(AmphibException.class)
                        .hasMessageContaining("items.txt")
                        .hasMessageContaining(words));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,name,f0,f1,price\na,007,0.5,1.5,\nb,x,2.5,3.5,4\n",
                "id,name,price,vector\na,007,,\"[0.5, 1.5]\"\nb,x,4,\"[2.5, 3.5]\"\n",
                "{\"id\":\"a\",\"name\":\"007\",\"v\":[0.5,1.5]}\n{\"id\":\"b\",\"price\":4,\"name\":\"x\",\"v\":[2.5,3.5]}\n"
            })
    void keptColumnsLeaveTheVectors(String text) throws IOException {
        try (VectorFile file =
                VectorFile.open(write(text, UTF_8), ReadOptions.vectors().keepColumns(List.of("Name", "price")))) {
            assertThat(file.get(1)).containsExactly(2.5f, 3.5f);
            assertThat(file.ids().orElseThrow().get(1)).isEqualTo("b");
            assertThat(rowsOf(file.attributes().orElseThrow()))
                    .containsExactly(Map.of("name", "007"), Map.of("name", "x", "price", 4L));
        }
    }
}
