package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.datasets.Fbin;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.console.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandTest {
    @TempDir
    static Path folder;

    private record Run(int exit, String out, String err) {}

    /** Words with a dot and a letter after it are files in the folder. */
    private static Run run(String input, String line) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = Pattern.compile(" ")
                .splitAsStream(line)
                .map(word -> word.matches(".*\\.[a-z]+") ? folder.resolve(word).toString() : word)
                .toArray(String[]::new);
        int exit = Amphib.run(
                new Console(
                        new ByteArrayInputStream(input.getBytes(UTF_8)), out, new PrintStream(err, true, UTF_8), false),
                words);
        return new Run(exit, out.toString(UTF_8), err.toString(UTF_8));
    }

    private static String succeed(String line) {
        Run run = run("", line);
        assertThat(run.exit()).as(run.err()).isZero();
        return run.out();
    }

    @BeforeAll
    static void build() throws IOException {
        Files.writeString(folder.resolve("small.csv"), "id,x,y\neast,2,0\nnörth,0,3\nwest,-1,0.5\n");
        Files.writeString(folder.resolve("q.csv"), "1,0.25\n-1,-1\n");
        Files.writeString(folder.resolve("nan.csv"), "1.5,0.25\n-1.5,NaN\n");
        Files.writeString(folder.resolve("none.txt"), "");
        Files.writeString(folder.resolve("huge.csv"), "1.5,0.25\n-1.5,70000.5\n");
        Files.writeString(folder.resolve("twice.txt"), "a\n\nb\na\n");
        Fbin.write(Synthetic.items(5000, 16, 1), folder.resolve("items.fbin"));
        Fbin.write(Synthetic.users(700, 16, 1), folder.resolve("users.fbin"));
        assertThat(succeed("build small.csv -o small.mag") + succeed("build items.fbin -o items.mag --threads 2"))
                .isEmpty();
    }

    @Test
    void printsIdsAndTrueScores() {
        assertThat(succeed("search small.mag q.csv -k 2"))
                .isEqualTo(
                        "query\trank\tid\tscore\n0\t1\teast\t2.0\n0\t2\tnörth\t0.75\n1\t1\twest\t0.5\n1\t2\teast\t-2.0\n");
        assertThat(run("[0, 1]", "search small.mag - -k 9").out().lines()).hasSize(4);
        assertThat(succeed("search small.mag --like west -k 1")).endsWith("0\t1\tnörth\t1.5\n");
    }

    @Test
    void filtersSpeakInIds() throws IOException {
        Files.writeString(folder.resolve("allow.txt"), "east\nwest\nsouth\n");
        Files.writeString(folder.resolve("seen.txt"), "0 east\n");
        Run run = run("", "search small.mag q.csv --allow allow.txt --exclude seen.txt --min-score -1");
        assertThat(run.out()).endsWith("score\n0\t1\twest\t-0.875\n1\t1\twest\t0.5\n");
        assertThat(run.err()).contains("1 unknown id", "line 3");
    }

    @Test
    void filtersMaySpellIntegerIdsAsFloats() throws IOException {
        Files.writeString(folder.resolve("floats.txt"), "7.0\n1.200000e+01\n");
        Files.writeString(folder.resolve("pair.txt"), "0,7.0\n");
        assertThat(succeed("search items.mag --like 3 --allow floats.txt --exclude pair.txt"))
                .hasLineCount(2)
                .contains("0\t1\t12\t");
    }

    @Test
    void warnsOfScoresPastFloat32() {
        Run run = run("[3e38, 3e38]", "search small.mag - -k 1");
        assertThat(run.out()).contains("nörth\tInfinity");
        assertThat(run.err()).contains("too large for float32");
    }

    @Test
    void evalDrawsAPageInWhichNamesStayText() throws IOException {
        Files.copy(folder.resolve("items.mag"), folder.resolve("<i>.mag"));
        succeed("eval <i>.mag users.fbin --recall 0.9,0.99 --html page.html");
        assertThat(folder.resolve("page.html"))
                .content()
                .contains("<svg", "&lt;i&gt;.mag", "<td>recall 0.99")
                .doesNotContain("<i>");
    }

    @Test
    void threadsDoNotChangeTheOutput() {
        assertThat(succeed("search items.mag users.fbin -k 20 --ef 30 -m 2 -R 20 --alpha 0.2 --threads 5"))
                .hasLineCount(14_001)
                .isEqualTo(succeed("search items.mag users.fbin -k 20 --ef 30 -m 2 -R 20 --alpha 0.2 --threads 1"));
    }

    @Test
    void evalUsesTheTruthThatItIsGiven() {
        succeed("search items.mag users.fbin -k 10 --ef 10 -o found.npy");
        assertThat(succeed("eval items.mag users.fbin -k 10 --ef 10 --truth found.npy --json"))
                .contains("\"points\"", "\"ef\" : 10", "\"recall\" : 1.0", "\"qps\"");
        assertThat(succeed("eval items.mag users.fbin -k 10 --ef 10")).containsPattern(" 10 +0\\.\\d{4} ");
    }

    @Test
    void describesVerifiesAndRecalibrates() {
        succeed("build items.fbin -o cosine.mag --metric COSINE");
        assertThat(succeed("info cosine.mag")).contains("5000", "cosine", "stand-ins", "SIMD");
        succeed("calibrate cosine.mag users.fbin");
        assertThat(succeed("info cosine.mag")).contains("700 sample queries");
        succeed("calibrate cosine.mag");
        assertThat(succeed("info cosine.mag")).contains("stand-ins");
        assertThat(succeed("verify cosine.mag")).contains("ok");
        assertThat(succeed("profile small.csv --json")).contains("\"zero_vectors\" : 0", "\"norm_cv\" : 0.37699");
        assertThat(succeed("completion")).contains("--sample-queries");
        assertThat(succeed("--version")).startsWith("amphib ");
    }

    @Test
    void evalReportsHowRecallIsSpread() throws IOException {
        Files.writeString(folder.resolve("half-wrong.csv"), "0\n1\n");
        Run run = run("", "eval small.mag q.csv -k 1 --truth half-wrong.csv");
        assertThat(run.out().lines()).allMatch(line -> line.strip().split(" +").length == 5);
        assertThat(run.err()).contains("worst 1% of the queries have recall 0.0000; 1 of 2 got nothing right");
        assertThat(succeed("eval items.mag users.fbin --recall 0.99 --max-scored 40 --json"))
                .contains("\"cut_short\" : 700", "\"worst_1_percent\"", "\"nothing_right\"");
    }

    @Test
    void searchSaysWhenTheCapCutQueriesShort() {
        assertThat(run("", "search items.mag users.fbin --max-scored 40").err())
                .contains("cut 700 of 700 queries short");
        assertThat(run("", "search items.mag users.fbin --max-scored 100000").err())
                .doesNotContain("short");
    }

    @Test
    void storesAndUpgradesInSixteenBits() {
        succeed("build small.csv -o half.mag --store bfloat16");
        assertThat(succeed("info half.mag")).containsPattern("stored as +bfloat16");
        succeed("upgrade half.mag --store float32");
        assertThat(succeed("info half.mag")).containsPattern("stored as +float32");
        assertThat(succeed("search half.mag q.csv")).isEqualTo(succeed("search small.mag q.csv"));
    }

    @Test
    void latencyWritesItsReports() throws IOException {
        Files.copy(folder.resolve("items.mag"), folder.resolve("<b>.mag"));
        assertThat(
                        succeed(
                                "latency <b>.mag users.fbin --rate 500 --threads 2 --seconds 0.2 --warm-up 0 --hgrm a.hgrm --plot a.svg"))
                .contains("p50", "p90", "p99.9", "max");
        assertThat(folder.resolve("a.hgrm")).content().contains("Percentile");
        assertThat(folder.resolve("a.svg")).content().contains("&lt;b&gt;.mag").doesNotContain("<b>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"vectors", "all"})
    @EnabledOnOs(OS.LINUX)
    void latencyTimesAColdIndex(String part) {
        assertThat(succeed("latency items.mag users.fbin --seconds 0.1 --warm-up 0 --cold " + part))
                .contains("p99")
                .containsPattern("read +[\\d.]+ KB a query");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1 | build absent.npy -o x.mag | absent.npy: no such file",
                "1 | build nan.csv -o x.mag | nan.csv: line 2, value 2",
                "1 | build huge.csv -o x.mag --store float16 | row 1, column 1 is 70000.5, which is too large for float16",
                "2 | search small.mag q.csv --max-scored 0 | at least 1",
                "1 | build small.csv -o no/x.mag | folder does not exist",
                "1 | build small.csv --ids twice.txt -o x.mag | line 4 repeats the id \"a\" of line 1",
                "1 | build small.csv --ids none.txt -o x.mag | has 0 ids for 3 vectors",
                "1 | search small.mag users.fbin | dimension 16, but the index has 2",
                "1 | search small.csv q.csv | not an Amphib index",
                "1 | search small.mag --like south | south",
                "2 | search small.mag q.csv -k 0 | -k must be at least 1",
                "2 | search small.mag q.csv --recall 2 | recall",
                "2 | search small.mag q.csv --ef 5 --exact | only one",
                "2 | search small.mag q.csv -o small.mag | overwritten",
                "2 | search small.mag | QUERIES",
                "2 | build small.csv | --output"
            })
    void aFailureIsOneMessageAndAnExitCode(int exit, String line, String message) {
        Run run = run("", line);
        assertThat(run.exit()).isEqualTo(exit);
        assertThat(run.out()).isEmpty();
        assertThat(run.err().lines().filter(text -> !text.startsWith("read ")))
                .singleElement()
                .asString()
                .contains(message);
        assertThat(folder.resolve("x.mag")).doesNotExist();
    }
}
