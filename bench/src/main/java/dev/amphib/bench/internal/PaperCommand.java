package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.DataSet;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.measure.Chart;
import dev.amphib.tools.internal.measure.Evaluation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "paper",
        description =
                "Repeats the paper's experiments: each kind of edge alone, sweeps of alpha and m, and growth with n.")
final class PaperCommand implements Runnable {
    private static final int DEGREE = 24;
    private static final double RECALL = 0.95;
    private static final String WORK = "vectors scored";

    @Parameters(paramLabel = "SET", description = "Default: gowalla words fashion. A clustered set is always added.")
    private List<String> names = new ArrayList<>(List.of("gowalla", "words", "fashion"));

    @Option(
            names = "--growth",
            paramLabel = "SET",
            description = "The set whose prefixes show growth. Default: fashion-1m.")
    private String growth = "fashion-1m";

    @Option(names = "-o", paramLabel = "FOLDER", description = "Where the report goes. Default: bench-results.")
    private Path folder = Path.of("bench-results");

    private final List<Chart> charts = new ArrayList<>();

    @Override
    public void run() {
        Page page = new Page("The paper's experiments");
        Vectors clusters = Synthetic.clusters(51_000, 32, 150, 0.15, 1);
        List<DataSet> sets = new ArrayList<>(names.stream().map(DataSet::named).toList());
        sets.add(DataSet.of(
                "clusters",
                Vectors.of(50_000, 32, clusters::read),
                Vectors.of(1000, 32, (row, into) -> clusters.read(50_000 + row, into))));
        for (DataSet set : sets) {
            try (Workload workload = new Workload(set)) {
                page.heading(set.name());
                edgeKinds(page, workload);
                alphaSweep(page, workload);
                stepSweep(page, workload);
            }
        }
        growth(page);
        page.save(folder, "paper", charts);
    }

    private void edgeKinds(Page page, Workload workload) {
        Map<String, List<Chart.Point>> series = new LinkedHashMap<>();
        series.put("MAG", curve(workload, 1 / 3.0));
        series.put("Euclidean alone", curve(workload, 0));
        series.put("dominators alone", curve(workload, 1));
        add(page, new Chart("Kinds of edge, k = 100", "recall", Chart.Scale.NINES, WORK, Chart.Scale.LOG, series));
        series.forEach((name, points) ->
                page.paragraph(name + " reaches " + Page.figure(points.getLast().x(), 3) + " after "
                        + Page.figure(points.getLast().y(), 0) + " scores."));
    }

    private static List<Chart.Point> curve(Workload workload, double alpha) {
        try (MagIndex index = MagIndex.open(workload.index(), 48, alpha)) {
            Evaluation evaluation = workload.evaluate(index);
            return IntStream.of(100, 140, 200, 400, 800)
                    .mapToObj(ef -> evaluation.quality(100, SearchOptions.ef(ef)))
                    .map(quality -> new Chart.Point(Math.min(0.9999, quality.recall()), quality.scored()))
                    .toList();
        }
    }

    private void alphaSweep(Page page, Workload workload) {
        Map<String, List<Chart.Point>> series = new LinkedHashMap<>();
        for (int dominators : new int[] {0, 4, 8, 12, 16}) {
            double alpha = (double) dominators / DEGREE;
            try (MagIndex index = MagIndex.open(workload.index(), DEGREE, alpha)) {
                Evaluation evaluation = workload.evaluate(index);
                for (int k : new int[] {1, 10, 100}) {
                    series.computeIfAbsent("k = " + k, _ -> new ArrayList<>())
                            .add(new Chart.Point(alpha, workAt(evaluation, k, options -> options)));
                }
            }
        }
        addWithTable(
                page,
                new Chart(
                        "Alpha at R = " + DEGREE + ", recall " + RECALL,
                        "alpha",
                        Chart.Scale.LINEAR,
                        WORK,
                        Chart.Scale.LOG,
                        series),
                0);
    }

    private void stepSweep(Page page, Workload workload) {
        Map<String, List<Chart.Point>> series = new LinkedHashMap<>();
        try (MagIndex index = MagIndex.open(workload.index())) {
            Evaluation evaluation = workload.evaluate(index);
            for (int entries : new int[] {1, 256}) {
                series.put(
                        entries == 1 ? "1 entry" : entries + " entries",
                        IntStream.of(0, 2, 5, 10, 20, 40)
                                .mapToObj(m -> new Chart.Point(
                                        m,
                                        workAt(
                                                evaluation,
                                                10,
                                                options -> options.entryPoints(entries)
                                                        .euclideanSteps(m))))
                                .toList());
            }
        }
        addWithTable(
                page,
                new Chart(
                        "The metric switch, k = 10, recall " + RECALL,
                        "m",
                        Chart.Scale.LINEAR,
                        WORK,
                        Chart.Scale.LOG,
                        series),
                0);
    }

    private static double workAt(Evaluation evaluation, int k, UnaryOperator<SearchOptions> tweak) {
        return Workload.workAt(Workload.byEf(evaluation, k, tweak), k, RECALL, 10_000);
    }

    private void growth(Page page) {
        page.heading("Growth with n: " + growth);
        try (Workload workload = new Workload(DataSet.named(growth))) {
            List<Growth.Step> steps = Growth.measure(
                    workload,
                    false,
                    IntStream.of(64, 16, 4, 1)
                            .map(part -> workload.base.size() / part)
                            .toArray());
            addWithTable(
                    page,
                    new Chart(
                            "Search, k = 10, recall " + RECALL,
                            "n",
                            Chart.Scale.LOG,
                            "microseconds",
                            Chart.Scale.LOG,
                            Map.of(
                                    "microseconds",
                                    steps.stream()
                                            .map(step -> new Chart.Point(
                                                    step.rows(), step.asked().micros()))
                                            .toList())),
                    1);
            addWithTable(
                    page,
                    new Chart(
                            "Build",
                            "n",
                            Chart.Scale.LOG,
                            "seconds",
                            Chart.Scale.LOG,
                            Map.of(
                                    "seconds",
                                    steps.stream()
                                            .map(step -> new Chart.Point(step.rows(), step.buildSeconds()))
                                            .toList())),
                    1);
        }
    }

    private void addWithTable(Page page, Chart chart, int decimals) {
        List<Chart.Point> first = chart.series().values().iterator().next();
        page.table(
                Stream.concat(
                                Stream.of(chart.title() + "; " + chart.xLabel()),
                                first.stream().map(point -> Page.figure(point.x(), point.x() % 1 == 0 ? 0 : 2)))
                        .toList(),
                chart.series().entrySet().stream()
                        .map(entry -> Stream.concat(
                                        Stream.of(entry.getKey()),
                                        entry.getValue().stream().map(point -> Page.figure(point.y(), decimals)))
                                .toList())
                        .toList());
        Map<String, List<Chart.Point>> reached = new LinkedHashMap<>();
        chart.series()
                .forEach((name, points) -> reached.put(
                        name,
                        points.stream()
                                .filter(point -> Double.isFinite(point.y()))
                                .toList()));
        add(page, new Chart(chart.title(), chart.xLabel(), chart.xScale(), chart.yLabel(), chart.yScale(), reached));
    }

    private void add(Page page, Chart chart) {
        charts.add(chart);
        page.chart(chart);
    }
}
