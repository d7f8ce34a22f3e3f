package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.tools.internal.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs the command line in this JVM, on files in a folder. */
final class Shell {
    private final Path folder;
    private String errors = "";

    Shell(Path folder) {
        this.folder = folder;
    }

    /** Words are parted by bars, and one that starts with @ is a file in the folder. Returns the standard output. */
    String run(int exit, String line) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = Pattern.compile("\\|")
                .splitAsStream(line)
                .map(word ->
                        word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
                .toArray(String[]::new);
        int actual = Amphib.run(
                new Console(InputStream.nullInputStream(), out, new PrintStream(err, true, UTF_8), false), words);
        errors = err.toString(UTF_8);
        assertThat(actual).as("%s: %s", line, errors).isEqualTo(exit);
        return out.toString(UTF_8);
    }

    /** The ids that a search prints. */
    String ids(String line) {
        return run(0, line)
                .lines()
                .skip(1)
                .map(result -> result.split("\t", -1)[2])
                .collect(Collectors.joining(" "));
    }

    /** What the last run wrote to standard error. */
    String errors() {
        return errors;
    }
}
