package dev.amphib.bench.internal;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.datasets.DataSet;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.util.math.Points;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "filters",
        description = "Measures searches under conditions and lists of ids, at k = 10, beside the peers.")
final class FiltersCommand implements Callable<Integer> {
    private static final int K = FilterContest.K;
    private static final int[] THOUSANDTHS = {500, 100, 10, 1};
    private static final int EXCLUDED = 200;
    private static final int ALLOWED = 2000;
    private static final int ROUNDS = 15;

    @Parameters(paramLabel = "SET", arity = "0..*", description = "Default: words, glosses and fashion-1m.")
    private List<String> names = new ArrayList<>(List.of("words", "glosses", "fashion-1m"));

    @Option(
            names = "--peers",
            split = ",",
            paramLabel = "NAME",
            description = "Default: hnswlib,Lucene,JVector. Or none.")
    private List<String> peers = new ArrayList<>(List.of("hnswlib", "Lucene", "JVector"));

    private final List<Double> leads = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
        Page page = new Page("Filters");
        for (String name : names) {
            try (Workload workload = new Workload(DataSet.named(name));
                    Rivals rivals = new Rivals(workload, Runtime.getRuntime().availableProcessors())) {
                List<FilterKinds.Kind> kinds = FilterKinds.of(workload);
                try (MagIndex index = MagIndex.open(FilterKinds.index(workload, kinds))) {
                    rivals.enterPeers(
                            peers.stream().filter(peer -> !peer.equals("none")).toList());
                    rivals.entries.forEach(rival ->
                            IntStream.range(0, 4).forEach(_ -> rival.peer().speed(K, 20)));
                    index.warmUp();
                    page.heading(name);
                    page.table(
                            List.of(
                                    "filter",
                                    "kept",
                                    "target",
                                    "recall",
                                    "query, us",
                                    "times unfiltered",
                                    "best peer",
                                    "times as fast"),
                            conditions(workload, index, rivals, kinds));
                    page.paragraph(lists(workload, index));
                }
            }
        }
        DoubleSummaryStatistics logs =
                leads.stream().filter(Double::isFinite).mapToDouble(Math::log).summaryStatistics();
        if (logs.getCount() > 0) {
            page.paragraph(String.format(
                    Locale.ROOT,
                    "Against the best peer of each of %d cases: %.2f times as fast in the geometric mean, %.2f at least.",
                    logs.getCount(),
                    Math.exp(logs.getAverage()),
                    Math.exp(logs.getMin())));
        }
        return 0;
    }

    private List<List<String>> conditions(
            Workload workload, MagIndex index, Rivals rivals, List<FilterKinds.Kind> kinds) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        for (FilterKinds.Kind kind : kinds) {
            for (int step : THOUSANDTHS) {
                FilterContest contest = new FilterContest(workload, index, rivals.entries, kind, step);
                for (double target : new double[] {0.95, 0.99}) {
                    FilterContest.Result result = contest.run(target);
                    leads.add(result.lead());
                    rows.add(List.of(
                            kind.name(),
                            100.0 * step / FilterKinds.STEPS + "%",
                            Double.toString(target),
                            Page.figure(result.recall(), 3),
                            Page.figure(result.micros(), 0),
                            Page.figure(result.timesPlain(), 1),
                            result.peer(),
                            Page.figure(result.lead(), 1)));
                    Bench.CONSOLE.note(workload.set.name() + ": " + String.join(", ", rows.getLast()));
                }
            }
        }
        return rows;
    }

    /** Each query makes its options from ids of its own. */
    private static String lists(Workload workload, MagIndex index) {
        float[][] queries = Evaluation.onHeap(workload.queries);
        SplittableRandom random = new SplittableRandom(2);
        long[][] ids = Stream.generate(() -> random.ints(ALLOWED, 0, index.size())
                        .mapToLong(FilterKinds::idOf)
                        .toArray())
                .limit(queries.length)
                .toArray(long[][]::new);
        long[][] seen =
                Arrays.stream(ids).map(list -> Arrays.copyOf(list, EXCLUDED)).toArray(long[][]::new);
        Searcher searcher = index.searcher();
        SearchOptions plain = SearchOptions.defaults();
        try (IndexFile file = IndexFile.open(FilterKinds.index(workload, List.of()))) {
            double[] point = file.graph().vectors().newPoint();
            double[] scores = new double[ALLOWED + Kernels.SLACK];
            int[] rows = new int[ALLOWED];
            double[][] speeds = Bench.interleave(
                    ROUNDS,
                    Stream.<IntConsumer>of(
                                    query -> searcher.search(queries[query], K, plain),
                                    query -> searcher.search(queries[query], K, plain.excluding(Ids.of(seen[query]))),
                                    query -> {
                                        Arrays.setAll(rows, i -> index.rowOf(ids[query][i]));
                                        Points.widen(queries[query], point);
                                        file.graph().vectors().dots(point, rows, ALLOWED, scores);
                                    },
                                    query -> searcher.search(queries[query], K, plain.allowing(Ids.of(ids[query]))))
                            .<DoubleSupplier>map(search -> () -> Bench.speed(queries.length, search))
                            .toList());
            return String.format(
                    Locale.ROOT,
                    "%nExcluding %d fresh ids takes %.2f times a plain search. Allowing %d takes %.2f times as long as finding and scoring their rows.",
                    EXCLUDED,
                    Bench.medianRatio(speeds[0], speeds[1]),
                    ALLOWED,
                    Bench.medianRatio(speeds[2], speeds[3]));
        }
    }
}
