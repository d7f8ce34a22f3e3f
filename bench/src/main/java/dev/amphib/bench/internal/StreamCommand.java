package dev.amphib.bench.internal;

import dev.amphib.bench.internal.inputs.Runbook;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Chart;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stream",
        description = "Replays streams of updates on fashion-1m, and measures every search step beside the peers.")
final class StreamCommand implements Callable<Integer> {
    @Parameters(paramLabel = "RUNBOOK", arity = "0..*", description = "Default: 1m, clustered and longest.")
    private List<String> names = new ArrayList<>(List.of("1m", "clustered", "longest"));

    @Option(names = "--peers", split = ",", paramLabel = "NAME", description = "Default: Lucene,JVector. Or none.")
    private List<String> peers = new ArrayList<>(List.of("Lucene", "JVector"));

    @Option(
            names = "--fresh-every",
            paramLabel = "N",
            description = "Compare with a fresh index at every Nth search. Default: 10.")
    private int freshEvery = 10;

    @Option(names = "-o", paramLabel = "FOLDER", description = "Where the report goes. Default: bench-results.")
    private Path output = Path.of("bench-results");

    @Override
    public Integer call() throws IOException {
        Page page = new Page("Streams of updates");
        Map<String, List<StreamReplay.Point>> all = new LinkedHashMap<>();
        Files.createDirectories(output);
        try (Workload workload = new Workload(DataSet.named("fashion-1m"))) {
            for (String name : names) {
                try (TemporaryFolder folder = new TemporaryFolder(workload.set.folder());
                        StreamReplay replay = new StreamReplay(
                                Runbook.named(name, workload.base),
                                Evaluation.onHeap(workload.queries),
                                peers.stream()
                                        .filter(peer -> !peer.equals("none"))
                                        .toList(),
                                folder.path())) {
                    List<StreamReplay.Point> points = replay.run(freshEvery);
                    all.put(name, points);
                    report(page, name, points, replay.updateSeconds);
                }
            }
        }
        page.save(output, "stream", all);
        return 0;
    }

    private static void report(Page page, String name, List<StreamReplay.Point> points, Map<String, Double> seconds) {
        page.heading(name);
        page.paragraph(String.format(
                Locale.ROOT,
                "%d searches, of up to %,d live rows in up to %d segments. The lowest recall is %.4f at a target of 0.95, and %.4f at 0.99.",
                points.size(),
                points.stream().mapToLong(StreamReplay.Point::live).max().orElse(0),
                points.stream().mapToInt(StreamReplay.Point::segments).max().orElse(0),
                points.stream()
                        .mapToDouble(StreamReplay.Point::recallAt95)
                        .min()
                        .orElse(0),
                points.stream()
                        .mapToDouble(StreamReplay.Point::recallAt99)
                        .min()
                        .orElse(0)));
        List<String> rivals = Stream.concat(
                        seconds.keySet().stream(), points.stream().flatMap(point -> point.speeds().keySet().stream()))
                .distinct()
                .toList();
        page.table(
                List.of("rival", "updates, s", "steps at 0.95", "Amphib's speed over it", "least"),
                rivals.stream()
                        .map(rival -> {
                            DoubleSummaryStatistics logs = points.stream()
                                    .filter(point -> point.speeds().containsKey(rival))
                                    .mapToDouble(
                                            point -> Math.log(speedOf(point, Comparison.OURS) / speedOf(point, rival)))
                                    .summaryStatistics();
                            return List.of(
                                    rival,
                                    Page.figure(seconds.getOrDefault(rival, Double.NaN), 0),
                                    Long.toString(logs.getCount()),
                                    Page.figure(logs.getCount() == 0 ? Double.NaN : Math.exp(logs.getAverage()), 2),
                                    Page.figure(Math.exp(logs.getMin()), 2));
                        })
                        .toList());
        page.chart(new Chart(
                "Recall",
                "step",
                Chart.Scale.LINEAR,
                "recall",
                Chart.Scale.NINES,
                new TreeMap<>(Map.of(
                        "target 0.95",
                        line(points, StreamReplay.Point::recallAt95),
                        "target 0.99",
                        line(points, StreamReplay.Point::recallAt99)))));
        Map<String, List<Chart.Point>> speeds = new LinkedHashMap<>();
        rivals.forEach(rival -> speeds.put(rival, line(points, point -> speedOf(point, rival))));
        speeds.values().removeIf(List::isEmpty);
        page.chart(new Chart(
                "Speed at a recall of 0.95", "step", Chart.Scale.LINEAR, "queries a second", Chart.Scale.LOG, speeds));
    }

    private static double speedOf(StreamReplay.Point point, String rival) {
        return point.speeds().getOrDefault(rival, 0.0);
    }

    private static List<Chart.Point> line(List<StreamReplay.Point> points, ToDoubleFunction<StreamReplay.Point> value) {
        return points.stream()
                .map(point -> new Chart.Point(point.step(), value.applyAsDouble(point)))
                .filter(point -> point.y() > 0)
                .toList();
    }
}
