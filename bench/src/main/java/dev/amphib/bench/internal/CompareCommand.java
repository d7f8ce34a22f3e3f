package dev.amphib.bench.internal;

import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Chart;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "compare",
        description = "Compares Amphib with hnswlib, Lucene, JVector and an exact scan, at equal recall.")
final class CompareCommand implements Runnable {
    private static final List<String> PEERS = List.of("hnswlib", "Lucene", "JVector");

    @Parameters(
            paramLabel = "SET",
            description =
                    "gowalla, words, glosses, fashion, fashion-1m, fashion-10m, phrases-1m, phrases-10m, or wide, a stand-in for a large embedding model.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--vectors", paramLabel = "FILE", description = "Your own vectors.")
    private @Nullable Path vectors;

    @Option(names = "--queries", paramLabel = "FILE", description = "Your own queries.")
    private @Nullable Path queries;

    @Option(names = "--peers", paramLabel = "NAME", split = ",", description = "Default: hnswlib,Lucene,JVector.")
    private List<String> peers = new ArrayList<>(PEERS);

    @Option(names = "--threads", paramLabel = "N", description = "Threads that build. Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--build-only", description = "Build and cache the indexes, and measure nothing.")
    private boolean buildOnly;

    @Option(names = "-o", paramLabel = "FOLDER", description = "Where the report goes. Default: bench-results.")
    private Path folder = Path.of("bench-results");

    @Override
    public void run() {
        if ((vectors == null) != (queries == null) || (vectors == null && names.isEmpty())) {
            throw new IllegalArgumentException("name a set, or give both --vectors and --queries");
        }
        List<String> libraries = peers.stream()
                .map(given -> PEERS.stream()
                        .filter(given::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("no peer is named " + given)))
                .toList();
        List<DataSet> sets = new ArrayList<>(names.stream().map(DataSet::named).toList());
        if (vectors != null && queries != null) {
            sets.add(DataSet.ofFiles(vectors, queries));
        }
        List<Comparison> results = new ArrayList<>();
        for (DataSet set : sets) {
            try (Workload workload = new Workload(set);
                    Contest contest = new Contest(workload, threads)) {
                contest.enter(libraries);
                if (!buildOnly) {
                    results.add(contest.run());
                }
            }
        }
        if (!buildOnly) {
            report(results, libraries);
        }
    }

    private void report(List<Comparison> results, List<String> libraries) {
        Page page = new Page("Amphib beside its peers");
        page.paragraph(
                "One thread, at equal recall. A peer's column is how many times as fast Amphib is; a dash means that the peer does not reach the recall by ef "
                        + Workload.MAX_EF + ".");
        List<List<String>> rows = new ArrayList<>();
        results.forEach(result -> result.cells().forEach(cell -> rows.add(rowOf(result, cell, libraries))));
        page.table(
                Stream.of(List.of("set", "k", "recall", "queries/s", "scored"), libraries, List.of("time / limit"))
                        .flatMap(List::stream)
                        .toList(),
                rows);
        summarise(page, results, List.of("hnswlib"));
        summarise(page, results, List.of("Lucene", "JVector"));
        for (Comparison result : results) {
            page.heading(result.set() + ": " + Page.figure(result.rows(), 0) + " x " + result.dimension());
            result.skipped().forEach((rival, reason) -> page.paragraph(rival + " was skipped: " + reason));
            for (int k : new int[] {10, 100}) {
                Chart chart = chartOf(result, k);
                page.chart(chart);
                Chart.save(folder.resolve(result.set() + "-k" + k + ".svg"), chart.svg());
            }
            page.table(
                    List.of("rival", "build, s", "file, MB"),
                    result.builds().stream()
                            .map(build -> List.of(
                                    build.rival(),
                                    Page.figure(build.seconds(), 1),
                                    Page.figure(build.fileBytes() / 1e6, 1)))
                            .toList());
        }
        page.save(folder, "compare", results);
    }

    private static List<String> rowOf(Comparison result, Comparison.Cell cell, List<String> libraries) {
        Optional<Comparison.Measure> ours = cell.rivals().stream()
                .filter(measure -> measure.rival().startsWith(Comparison.OURS))
                .max(Comparator.comparingDouble(Comparison.Measure::qps));
        List<String> row = new ArrayList<>(List.of(
                result.set(),
                Integer.toString(cell.k()),
                Double.toString(cell.recall()),
                Page.figure(ours.map(Comparison.Measure::qps).orElse(Double.NaN), 0),
                Page.figure(ours.map(Comparison.Measure::scored).orElse(Double.NaN), 0)));
        libraries.forEach(library -> row.add(Page.figure(cell.speedUps().getOrDefault(library, Double.NaN), 1)));
        row.add(Page.figure(cell.timeOverLimit(), 1));
        return row;
    }

    private static void summarise(Page page, List<Comparison> results, List<String> libraries) {
        var logs = results.stream()
                .flatMap(result -> result.cells().stream())
                .flatMap(cell ->
                        libraries.stream()
                                .map(cell.speedUps()::get)
                                .filter(Objects::nonNull)
                                .min(Double::compare)
                                .stream())
                .mapToDouble(Math::log)
                .summaryStatistics();
        if (logs.getCount() > 0) {
            page.paragraph(String.format(
                    Locale.ROOT,
                    "Against %s, over the %d cells reached: %.2f times as fast in the geometric mean, %.2f at least.",
                    (libraries.size() > 1 ? "the better of " : "") + String.join(" and ", libraries),
                    logs.getCount(),
                    Math.exp(logs.getAverage()),
                    Math.exp(logs.getMin())));
        }
    }

    /** Recall is drawn up to 0.999: past that, a thousand queries cannot tell rivals apart. */
    private static Chart chartOf(Comparison result, int k) {
        Map<String, List<Chart.Point>> series = new LinkedHashMap<>();
        result.sweeps().stream()
                .filter(sweep -> sweep.k() == k)
                .forEach(sweep -> series.put(
                        sweep.rival(),
                        sweep.points().stream()
                                .map(point -> new Chart.Point(Math.min(0.999, point.recall()), point.qps()))
                                .toList()));
        return new Chart(
                result.set() + ", k = " + k,
                "recall",
                Chart.Scale.NINES,
                "queries a second, one thread",
                Chart.Scale.LOG,
                series);
    }
}
