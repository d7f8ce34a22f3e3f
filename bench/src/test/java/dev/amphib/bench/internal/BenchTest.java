package dev.amphib.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.tools.internal.measure.Chart;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchTest {
    @Test
    void findsTheSmallestSufficientEf() {
        assertThat(Bench.smallestEf(10, 3200, ef -> ef >= 37)).isEqualTo(37);
        assertThat(Bench.smallestEf(10, 3200, ef -> ef >= 3)).isEqualTo(10);
        assertThat(Bench.smallestEf(10, 3200, ef -> ef >= 1234)).isBetween(1234, 1260);
        assertThat(Bench.smallestEf(10, 3200, ef -> ef > 3200)).isZero();
    }

    @Test
    void aRatioIsTakenWithinEachRound() {
        AtomicInteger turn = new AtomicInteger();
        double[][] rounds = Bench.interleave(3, List.of(turn::incrementAndGet, turn::incrementAndGet));
        assertThat(rounds).isDeepEqualTo(new double[][] {{1, 3, 5}, {2, 4, 6}});
        assertThat(Bench.medianRatio(rounds[0], rounds[1])).isEqualTo(0.75);
    }

    @Test
    void aUsersFileNameStaysTextInTheReport(@TempDir Path folder) {
        Page page = new Page("report");
        page.heading("<script>");
        page.chart(new Chart(
                "<script>",
                "x",
                Chart.Scale.NINES,
                "y",
                Chart.Scale.LOG,
                Map.of("<script>", List.of(new Chart.Point(0.9, 10)))));
        page.save(folder, "report", List.of("\""));
        assertThat(folder.resolve("report.html"))
                .content()
                .contains("&lt;script&gt;")
                .doesNotContain("<script>");
        assertThat(folder.resolve("report.json")).content().contains("\"\\\"\"");
    }
}
