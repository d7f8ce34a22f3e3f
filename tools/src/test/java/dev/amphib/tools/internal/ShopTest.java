package dev.amphib.tools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Attributes and catalogues, from the command line. */
class ShopTest {
    @TempDir
    Path folder;

    private String errors = "";

    private String run(int exit, String line) {
        Shell shell = new Shell(folder);
        String printed = shell.run(exit, line);
        errors = shell.errors();
        return printed;
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text);
    }

    @BeforeEach
    void writeFiles() throws IOException {
        write("items.jsonl", """
                {"id": 0, "v": [1.0, 0.0], "stock": 0, "zip": "01067"}
                {"id": 1, "v": [2.0, 0.0], "stock": 5, "zip": "10115"}
                {"id": 2, "v": [3.0, 0.0]}
                """);
        write("facts.csv", "id,title,score,tags\n2,=1+1,-1.5,\"[\"\"sale\"\"]\"\n0,a\tb,,[]\n");
        write("q.txt", "1.5 0.5\n");
    }

    @Test
    void attributesAreBuiltTestedAndShown() throws IOException {
        run(0, "build|@items.jsonl|-o|@i.mag|--keep|stock,zip|--attributes|@facts.csv");
        assertThat(errors)
                .contains(
                        "stock (integer), zip (text), title (text), score (float), tags (tags)",
                        "1 vectors have no row");
        assertThat(run(0, "info|@i.mag")).containsPattern("zip +text");
        String search = "search|@i.mag|@q.txt|--show|Title,score,tags|--where|'sale' in tags or zip = '01067'";
        assertThat(run(0, search))
                .isEqualTo(
                        "query\trank\tid\tscore\ttitle\tattribute_score\ttags\n0\t1\t2\t4.5\t=1+1\t-1.5\t[\"sale\"]\n0\t2\t0\t1.5\ta\\tb\t\t[]\n");
        run(0, search + "|-k|1|-o|@out.csv");
        assertThat(Files.readAllLines(folder.resolve("out.csv")).getLast())
                .isEqualTo("0,1,2,4.5,'=1+1,-1.5,\"[\"\"sale\"\"]\"");
        run(0, search + "|-o|@out.jsonl");
        assertThat(Files.readAllLines(folder.resolve("out.jsonl")).getLast())
                .endsWith("\"title\":\"a\\tb\",\"attribute_score\":null,\"tags\":[]}");
        run(2, search + "|-o|@out.npy");
        assertThat(run(0, "eval|@i.mag|@q.txt|--where|stock > 0")).contains("1.0000");
        for (String bad : List.of("stok > 0", "stock >", "zip = 1067")) {
            run(2, "search|@i.mag|@q.txt|--where|" + bad);
            assertThat(errors).contains("at character", "^", "\"stock\"");
        }
    }

    @Test
    void aDamagedCatalogueIsRepairedAndABackupIsBroughtUpToDate() throws IOException {
        run(0, "add|@shop|@items.jsonl|--keep|stock,zip");
        run(0, "merge|@shop");
        run(0, "backup|@shop|@copy");
        run(0, "delete|@shop|--where|stock = 0");
        run(0, "backup|@shop|@copy");
        String results = run(0, "search|@shop|@q.txt|--show|zip");
        assertThat(run(0, "search|@copy|@q.txt|--show|zip")).isEqualTo(results);

        Path segment;
        try (Stream<Path> files = Files.list(folder.resolve("shop"))) {
            segment = files.filter(file -> file.toString().endsWith(".mag"))
                    .findFirst()
                    .orElseThrow();
        }
        byte[] bytes = Files.readAllBytes(segment);
        bytes[4096] ^= 1;
        Files.write(segment, bytes);
        run(1, "verify|@shop");
        assertThat(run(0, "repair|@shop|-o|@saved")).contains("does not match", "saved 2 items; nothing was lost");
        assertThat(run(0, "search|@saved|@q.txt|--show|zip")).isEqualTo(results);
        run(1, "repair|@shop|-o|@saved");
        assertThat(errors).contains("cannot take a repair");
        assertThat(run(0, "repair|" + segment + "|-o|@from-index")).contains("saved 2 items");
    }

    @Test
    void aSearchExplainsItselfAndInfoSpeaksJson() {
        run(0, "add|@shop|@items.jsonl|--keep|stock,zip");
        run(0, "merge|@shop");
        String search = "search|@shop|@q.txt|--where|stock > 0";
        String results = run(0, search);
        assertThat(run(0, search + "|--explain")).isEqualTo(results);
        assertThat(errors)
                .containsSubsequence(
                        "query 0:", "has 3 rows, of which 1 are live and pass", "no graph", "scored 1 vectors");
        assertThat(run(0, "info|@shop|--json").replaceAll("\\s", ""))
                .startsWith(
                        "{\"kind\":\"catalogue\",\"items\":3,\"dimension\":2,\"metric\":\"dot\",\"attributes\":{\"stock\":\"integer\",\"zip\":\"text\"}")
                .contains("\"hasGraph\":false", "\"mergesDue\":0");
        run(0, "build|@items.jsonl|-o|@i.mag");
        assertThat(run(0, "info|@i.mag|--json").replaceAll("\\s", ""))
                .contains("\"kind\":\"index\"", "\"ids\":\"rows\"", "\"vectors\":");
        assertThat(run(1, "info|@absent|--json")).isEmpty();
    }

    @Test
    void aCatalogueTakesAddsDeletesAndMerges() throws IOException {
        write("bad.jsonl", "{\"id\": 7, \"v\": [1.0, 0.0]}\n{\"id\": 7, \"v\": [1.0, 0.0]}\n");
        run(1, "add|@shop|@bad.jsonl");
        assertThat(errors).contains("bad.jsonl: line 2 repeats");
        run(1, "delete|@shop|--where|stock = 0");
        assertThat(folder.resolve("shop")).doesNotExist();
        run(0, "add|@shop|@items.jsonl|--keep|stock,zip");
        write("more.csv", "id,x,y,zip,stock\n1,9.5,0.5,20095,0.5\nnew,0.5,0.5,,\n");
        run(0, "add|@shop|@more.csv|--keep|stock,zip");
        assertThat(errors).contains("1 replaced", "zip (text)");
        run(0, "delete|@shop|--where|stock = 0");
        write("gone.txt", "2.0\nnobody\n");
        run(0, "delete|@shop|--ids|@gone.txt");
        assertThat(errors).contains("1 unknown id", "deleted 1 rows");
        String results = run(0, "search|@shop|@q.txt|--show|zip");
        assertThat(results).endsWith("0\t1\t1\t14.5\t20095\n0\t2\tnew\t1.0\t\n");
        run(0, "merge|@shop");
        run(0, "calibrate|@shop|@q.txt");
        run(0, "backup|@shop|@copy");
        assertThat(run(0, "search|@copy|@q.txt|--show|zip")).isEqualTo(results);
        assertThat(run(0, "info|@shop"))
                .containsPattern("live rows +2\ndeleted rows +0")
                .containsPattern("segments +1");
        assertThat(run(0, "verify|@shop")).contains("ok");
        run(1, "search|@shop|@q.txt|-o|@out.npy");
        run(1, "add|@shop|@q.txt");
        assertThat(errors).contains("has no ids");
        run(0, "build|@more.csv|--keep|stock,zip|--type|zip=text|-o|@night.mag");
        run(0, "add|@shop|@night.mag");
        assertThat(errors).contains("2 replaced");
        run(1, "add|@|@night.mag");
        assertThat(errors).contains("holds other things");
    }

    @Test
    void aRefusedChangeLeavesTheCatalogueAsItWas() throws IOException {
        run(0, "add|@shop|@items.jsonl|--keep|stock,zip");
        String search = "search|@shop|@q.txt|--show|stock,zip";
        String before = run(0, search);
        write("bad.csv", "id,stock\n0,4\n1,many\n");
        run(1, "update|@shop|@bad.csv");
        assertThat(errors).contains("bad.csv", "many");
        write("few.jsonl", "{\"id\": 1, \"v\": [1.5, 2.5, 3.5]}\n");
        run(1, "replace-vectors|@shop|@few.jsonl");
        assertThat(errors).contains("2 ");
        run(1, "alter|@shop|--rename|stock=left|--type|zip=boolean");
        run(1, "update|@shop|--where|stock > 0|--set|stock=many");
        assertThat(run(0, search)).isEqualTo(before);
        run(0, "replace-vectors|@shop|@few.jsonl|--drop-missing");
        assertThat(run(0, "count|@shop|--where|stock = 5"))
                .isEqualTo(run(0, "count|@shop"))
                .isEqualTo("1\n");
    }

    @Test
    void rankingsArePagedAndMeasured() throws IOException {
        run(0, "build|@items.jsonl|-o|@i.mag|--keep|stock,zip");
        write("two.txt", "1.5 0.5\n-9.5 0.5\n");
        Shell shell = new Shell(folder);
        assertThat(shell.ids("search|@i.mag|@q.txt|-k|2|--boost|stock=1|--cursor"))
                .isEqualTo("1 2");
        String cursor = Pattern.compile("[\\w-]{20,}")
                .matcher(shell.errors()
                        .lines()
                        .filter(line -> line.contains("cursor"))
                        .findFirst()
                        .orElseThrow())
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        assertThat(shell.ids("search|@i.mag|@q.txt|-k|2|--boost|stock=1|--after|" + cursor))
                .isEqualTo("0");
        assertThat(shell.ids("search|@i.mag|@q.txt|-k|2|--boost|stock=1|--page|2"))
                .isEqualTo("0");
        run(1, "search|@i.mag|@q.txt|-k|2|--after|" + cursor);
        assertThat(shell.ids("search|@i.mag|@two.txt|--interests|2|--per|zip=1"))
                .isEqualTo("2 1 0");
        assertThat(run(0, "eval|@i.mag|@two.txt|-k|2|--interests|2|--boost|stock=-1"))
                .contains("1.0000");
    }
}
