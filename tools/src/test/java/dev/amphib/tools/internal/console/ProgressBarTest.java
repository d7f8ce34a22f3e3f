package dev.amphib.tools.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Progress;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgressBarTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "500   | 1000  | 1000  | 50%",
                "10    | 10000 | 3000  | 0%",
                "5     | 20    | 30000 | 25%, 90.0 s left",
                "500   | 1000  | 5000  | 50%, 100/s, 5.0 s left",
                "20    | 20    | 60000 | done in 60.0 s",
                "20000 | 20000 | 1000  | done in 1.0 s, 20,000/s"
            })
    void ratesAndEstimatesAreShownOnlyOnceTheyMeanSomething(long done, long total, long millis, String ending) {
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        Console console = new Console(
                InputStream.nullInputStream(),
                OutputStream.nullOutputStream(),
                new PrintStream(shown, true, UTF_8),
                true);
        new ProgressBar(console).accept(new Progress("edges", done, total, Duration.ofMillis(millis)));
        assertThat(shown.toString(UTF_8).strip()).endsWith(" " + ending);
    }
}
