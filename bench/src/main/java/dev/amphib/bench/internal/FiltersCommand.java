package dev.amphib.bench.internal;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.datasets.DataSet;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.Evaluation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "filters",
        description = "Measures filtered searches (k 10, ef 200) against a scan of the rows that qualify.")
final class FiltersCommand implements Runnable {
    private static final int K = 10;
    private static final int QUERIES = 200;
    private static final int ROUNDS = 7;

    @Parameters(paramLabel = "SET", arity = "1..*")
    private List<String> names = new ArrayList<>();

    @Override
    public void run() {
        List<List<String>> rows = new ArrayList<>();
        for (String name : names) {
            try (Workload workload = new Workload(DataSet.named(name));
                    MagIndex index = MagIndex.open(workload.index())) {
                float[][] queries = Evaluation.onHeap(Vectors.of(QUERIES, index.dimension(), workload.queries::read));
                filters(index, queries)
                        .forEach((label, filter) ->
                                rows.add(measure(name, label, workload.base, index, queries, filter)));
            }
        }
        new Page("Filters").table(List.of("set", "filter", "recall", "query, us", "time / scan"), rows);
    }

    private static Map<String, BiFunction<SearchOptions, Integer, SearchOptions>> filters(
            MagIndex index, float[][] queries) {
        Map<String, BiFunction<SearchOptions, Integer, SearchOptions>> filters = new LinkedHashMap<>();
        for (double percent : new double[] {50, 5, 0.1}) {
            SplittableRandom random = new SplittableRandom(1);
            filters.put(
                    percent + "% allowed",
                    allowing(LongStream.range(0, index.size()).filter(_ -> random.nextDouble(100) < percent)));
        }
        double[] norms = IntStream.range(0, index.size())
                .mapToObj(index::vector)
                .mapToDouble(x -> IntStream.range(0, x.length)
                        .mapToDouble(j -> x[j] * x[j])
                        .sum())
                .toArray();
        double median = Bench.median(norms);
        filters.put(
                "shorter half allowed",
                allowing(LongStream.range(0, index.size()).filter(row -> norms[(int) row] < median)));
        List<Ids> best = index.searchAll(Vectors.of(queries), 500, SearchOptions.exact()).stream()
                .map(hits -> Ids.of(
                        Arrays.stream(Evaluation.rowsOf(hits)).asLongStream().toArray()))
                .toList();
        filters.put("top 500 excluded", (options, query) -> options.excluding(best.get(query)));
        return filters;
    }

    private static BiFunction<SearchOptions, Integer, SearchOptions> allowing(LongStream rows) {
        Ids ids = Ids.of(rows.toArray());
        Map<SearchOptions, SearchOptions> made = new HashMap<>();
        return (options, _) -> made.computeIfAbsent(options, _ -> options.allowing(ids));
    }

    private static List<String> measure(
            String set,
            String label,
            Vectors base,
            MagIndex index,
            float[][] queries,
            BiFunction<SearchOptions, Integer, SearchOptions> filter) {
        List<List<SearchOptions>> options = Stream.of(SearchOptions.ef(200), SearchOptions.exact())
                .map(effort -> IntStream.range(0, QUERIES)
                        .mapToObj(query -> filter.apply(effort, query))
                        .toList())
                .toList();
        Searcher searcher = index.searcher();
        BiFunction<Integer, Integer, int[]> found = (effort, query) -> Evaluation.rowsOf(
                searcher.search(queries[query], K, options.get(effort).get(query)));
        GroundTruth truth = GroundTruth.of(IntStream.range(0, QUERIES)
                .mapToObj(query -> found.apply(1, query))
                .toArray(int[][]::new));
        double recall = truth.recall(base, Metric.DOT, Vectors.of(queries), K, query -> found.apply(0, query));
        double[][] micros = Bench.interleave(
                ROUNDS,
                options.stream()
                        .<DoubleSupplier>map(perQuery -> () -> {
                            long started = System.nanoTime();
                            for (int query = 0; query < QUERIES; query++) {
                                searcher.search(queries[query], K, perQuery.get(query));
                            }
                            return (System.nanoTime() - started) / 1e3 / QUERIES;
                        })
                        .toList());
        return List.of(
                set,
                label,
                Page.figure(recall, 3),
                Page.figure(Bench.median(micros[0]), 1),
                Page.figure(Bench.medianRatio(micros[0], micros[1]), 2));
    }
}
