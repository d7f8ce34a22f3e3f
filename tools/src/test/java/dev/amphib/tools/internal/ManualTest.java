package dev.amphib.tools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's walk-throughs. A line of a console block is a command after "$ ", or else what that command prints. */
class ManualTest {
    private static final Path DOCS = Path.of(System.getProperty("amphib.root", ".."), "docs");
    private static final Pattern BLOCK = Pattern.compile("(?s)```console\\n(.*?)```");
    private static final Pattern STEP = Pattern.compile("(?m)^\\$ (.*)\\n((?:(?!\\$ ).*\\n)*)");
    private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|(\\S+)");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"shop.md", "ranking.md"})
    void eachCommandPrintsWhatThePageShows(String page) throws IOException {
        List<MatchResult> steps = BLOCK.matcher(Files.readString(DOCS.resolve(page)))
                .results()
                .flatMap(block -> STEP.matcher(block.group(1)).results())
                .toList();
        assertThat(steps).hasSizeGreaterThan(4);
        for (MatchResult step : steps) {
            List<String> words = WORD.matcher(step.group(1))
                    .results()
                    .map(word -> word.group(word.group(1) == null ? 2 : 1))
                    .toList();
            if (words.getFirst().equals("cat")) {
                Files.writeString(folder.resolve(words.get(1)), step.group(2));
            } else {
                String line = words.stream()
                        .skip(1)
                        .map(word -> word.matches("shop|copy|\\w+\\.[a-z]+") ? "@" + word : word)
                        .collect(Collectors.joining("|"));
                assertThat(new Shell(folder).run(0, line)).as(step.group(1)).isEqualTo(step.group(2));
            }
        }
    }
}
