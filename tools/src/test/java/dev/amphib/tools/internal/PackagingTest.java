package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagingTest {
    private static final Path ROOT = Path.of(System.getProperty("amphib.root", ".."));

    @ParameterizedTest
    @ValueSource(strings = {"LANG=C", "LANG=xx_XX.UTF-8", "LANG=C.UTF-8 LC_TIME=xx_XX.UTF-8"})
    void theLauncherReadsAnyFileNameUnderAnyLocale(String locale, @TempDir Path folder) throws IOException {
        ProcessBuilder shell = new ProcessBuilder(
                        "bash",
                        "-c",
                        "unset LC_ALL LC_CTYPE; export " + locale
                                + "; . \"$0\"; name=$'donn\\303\\251es.csv'; echo 0.5,1.5 >$name;"
                                + " (run_java -cp \"$1\" \"$2\" profile $name); rm $name",
                        ROOT.resolve("scripts/jdk.sh").toAbsolutePath().toString(),
                        System.getProperty("java.class.path"),
                        Amphib.class.getName())
                .directory(folder.toFile())
                .redirectErrorStream(true);
        shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
        assertThat(new String(shell.start().getInputStream().readAllBytes(), UTF_8))
                .contains("read données.csv: 1 rows");
    }

    @Test
    void theArchiveHoldsEveryFileThatItsPagesLinkTo() throws IOException {
        String archive = Files.readString(ROOT.resolve("tools/src/dist/archive.xml"));
        for (String page : List.of("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "THIRD-PARTY.md")) {
            assertThat(Pattern.compile("\\]\\((?!https:)([^)#]+)")
                            .matcher(Files.readString(ROOT.resolve(page)))
                            .results()
                            .map(link -> link.group(1)))
                    .allMatch(file -> Files.exists(ROOT.resolve(file))
                            && (file.startsWith("docs/") || archive.contains(">" + file + "<")));
        }
    }

    @Test
    void brotliIsPackedForOtherMachinesToo() {
        for (String library : List.of(
                "linux-x86_64/libbrotli.so",
                "linux-aarch64/libbrotli.so",
                "osx-aarch64/libbrotli.dylib",
                "windows-x86_64/brotli.dll")) {
            assertThat(ClassLoader.getSystemResource("lib/" + library))
                    .as(library)
                    .isNotNull();
        }
    }
}
