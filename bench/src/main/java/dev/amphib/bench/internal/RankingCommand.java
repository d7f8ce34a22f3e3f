package dev.amphib.bench.internal;

import static dev.amphib.bench.internal.RankingCases.K;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Evaluation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "ranking",
        description =
                "Times caps and boosts beside fetching more and sorting again, and interests and pages beside plain searches.")
final class RankingCommand implements Callable<Integer> {
    private static final int QUERIES = 1000;
    private static final int CROWD_QUERIES = 30;
    private static final int INTERESTS = 4;
    private static final int PAGES = 5;
    private static final int MOST_FETCHED = 20_000;
    private static final long ROUND_NANOS = 100_000_000;
    private static final List<Double> TARGETS = List.of(0.95, 0.99);

    @Parameters(paramLabel = "SET", description = "Default: gowalla, words and glosses.")
    private List<String> sets = new ArrayList<>();

    private final List<List<String>> rows = new ArrayList<>();
    private final List<Double> leads = new ArrayList<>();

    @Override
    public Integer call() {
        for (String name : sets.isEmpty() ? List.of("gowalla", "words", "glosses") : sets) {
            try (Workload workload = new Workload(DataSet.named(name))) {
                float[][] queries = Arrays.copyOf(Evaluation.onHeap(workload.queries), QUERIES);
                RankingCases cases = new RankingCases(Evaluation.onHeap(workload.base), queries);
                Path path = workload.set.folder().resolve("ranking.mag");
                if (!Files.exists(path)) {
                    MagIndex.builder().attributes(cases.attributes()).build(workload.base, path);
                }
                try (MagIndex index = MagIndex.open(path)) {
                    index.warmUp();
                    measure(name, index.searcher(), cases, queries);
                }
            }
        }
        Page page = new Page("Ranking");
        page.table(List.of("set", "case", "target", "recall", "us", "the other way", "its us", "times as fast"), rows);
        page.paragraph("Caps and boosts are "
                + Page.figure(
                        Math.exp(leads.stream().mapToDouble(Math::log).average().orElseThrow()), 2)
                + " times as fast in the geometric mean, and " + Page.figure(Collections.min(leads), 2)
                + " at the least.");
        return 0;
    }

    private void measure(String set, Searcher searcher, RankingCases cases, float[][] queries) {
        double[][] scores = Arrays.stream(queries).map(cases::scores).toArray(double[][]::new);
        for (RankingCases.Case ranking : cases.cases) {
            // The crowd is that of the first query, so the others are mixed with it.
            float[][] asked = ranking.attribute().equals("crowd") ? near(queries) : queries;
            double[][] plain = asked.length == QUERIES
                    ? scores
                    : Arrays.stream(asked).map(cases::scores).toArray(double[][]::new);
            int[][] truth = Arrays.stream(plain)
                    .parallel()
                    .map(all -> cases.truth(ranking, all))
                    .toArray(int[][]::new);
            int[] ranks = IntStream.range(0, asked.length)
                    .parallel()
                    .flatMap(query -> RankingCases.plainRanks(truth[query], plain[query]))
                    .sorted()
                    .toArray();
            TARGETS.forEach(target -> race(
                    List.of(set, ranking.title(), "" + target), searcher, cases, ranking, target, asked, truth, ranks));
        }
        for (double target : TARGETS) {
            interests(
                    List.of(set, INTERESTS + " interests", "" + target),
                    searcher,
                    SearchOptions.recall(target),
                    queries,
                    scores);
            pages(List.of(set, "page " + PAGES, "" + target), searcher, SearchOptions.recall(target), queries, scores);
        }
    }

    private static float[][] near(float[][] queries) {
        float[][] mixed = new float[CROWD_QUERIES][queries[0].length];
        for (int query = 0; query < mixed.length; query++) {
            for (int j = 0; j < queries[0].length; j++) {
                mixed[query][j] = queries[0][j] + 0.05f * queries[query][j];
            }
        }
        return mixed;
    }

    private static double recall(int[][] truth, IntFunction<int[]> found) {
        return IntStream.range(0, truth.length)
                .mapToDouble(query -> {
                    int[] rows = found.apply(query);
                    return Arrays.stream(truth[query])
                                    .filter(row -> Arrays.stream(rows).anyMatch(other -> other == row))
                                    .count()
                            / (double) truth[query].length;
                })
                .average()
                .orElseThrow();
    }

    /** The other way gets the fewest rows to fetch that reach our recall, at whichever of some targets is then fastest. Takes the true answers' plain ranks, sorted. */
    private void race(
            List<String> label,
            Searcher searcher,
            RankingCases cases,
            RankingCases.Case ranking,
            double target,
            float[][] queries,
            int[][] truth,
            int[] ranks) {
        SearchOptions ours = ranking.on(SearchOptions.recall(target));
        double recall = recall(truth, query -> Evaluation.rowsOf(searcher.search(queries[query], K, ours)));
        IntConsumer best = _ -> {};
        String how = "never reaches it";
        double bestMicros = Double.POSITIVE_INFINITY;
        double wanted = Math.min(recall, 0.998);
        // Even an exact search needs so many. A search that misses rows may have a deeper one a little sooner.
        int fewest = Math.max(K, (int) (0.8 * ranks[(int) (wanted * (ranks.length - 1))]));
        for (double theirs : new double[] {0.998, 0.99, 0.98, 0.95, 0.9, 0.8}) {
            SearchOptions plain = SearchOptions.recall(theirs);
            boolean isOver = false;
            for (int fetched = fewest; fetched <= MOST_FETCHED && !isOver; fetched += Math.ceilDiv(fetched, 4)) {
                int count = fetched;
                IntFunction<int[]> way = query -> cases.resort(ranking, searcher.search(queries[query], count, plain));
                long started = System.nanoTime();
                boolean reaches = recall(truth, way) >= wanted;
                double micros = (System.nanoTime() - started) / 1e3 / queries.length;
                if (reaches && micros < bestMicros) {
                    best = query -> cases.resort(ranking, searcher.search(queries[query], count, plain));
                    bestMicros = micros;
                    how = "fetch " + count + " at " + theirs;
                }
                // A lower target needs no fewer.
                fewest = reaches ? count : fewest;
                isOver = reaches || micros > bestMicros;
            }
        }
        IntConsumer search = query -> searcher.search(queries[query], K, ours);
        if (bestMicros < Double.POSITIVE_INFINITY) {
            leads.add(report(label, recall, queries.length, search, how, best));
        } else {
            add(
                    label,
                    Page.figure(recall, 3),
                    Page.figure(Bench.median(Bench.interleave(7, List.of(timer(queries.length, search)))[0]), 0),
                    how,
                    "-",
                    "-");
        }
    }

    private void interests(
            List<String> label, Searcher searcher, SearchOptions plain, float[][] queries, double[][] scores) {
        int dimension = queries[0].length;
        float[][] joined = new float[QUERIES / INTERESTS][INTERESTS * dimension];
        IntStream.range(0, QUERIES)
                .forEach(row -> System.arraycopy(
                        queries[row], 0, joined[row / INTERESTS], row % INTERESTS * dimension, dimension));
        int[][] truth = IntStream.range(0, joined.length)
                .mapToObj(query -> {
                    double[] best = scores[query * INTERESTS].clone();
                    IntStream.range(1, INTERESTS)
                            .forEach(i -> Arrays.setAll(
                                    best, row -> Math.max(best[row], scores[query * INTERESTS + i][row])));
                    return RankingCases.best(best, K);
                })
                .toArray(int[][]::new);
        SearchOptions ours = plain.interests(INTERESTS);
        report(
                label,
                recall(truth, query -> Evaluation.rowsOf(searcher.search(joined[query], K, ours))),
                joined.length,
                query -> searcher.search(joined[query], K, ours),
                "a search for each",
                query -> {
                    for (int i = 0; i < INTERESTS; i++) {
                        searcher.search(queries[query * INTERESTS + i], K, plain);
                    }
                });
    }

    /** The recall is that of all the pages together. */
    private void pages(
            List<String> label, Searcher searcher, SearchOptions plain, float[][] queries, double[][] scores) {
        SearchOptions[] last = new SearchOptions[QUERIES];
        double recall = recall(
                Arrays.stream(scores)
                        .map(all -> RankingCases.best(all, PAGES * K))
                        .toArray(int[][]::new),
                query -> {
                    IntStream.Builder served = IntStream.builder();
                    SearchOptions next = plain;
                    for (int page = 0; page < PAGES; page++) {
                        last[query] = next;
                        Hits hits = searcher.search(queries[query], K, next);
                        Arrays.stream(Evaluation.rowsOf(hits)).forEach(served);
                        next = plain.after(hits.cursor());
                    }
                    return served.build().toArray();
                });
        report(
                label,
                recall,
                QUERIES,
                query -> searcher.search(queries[query], K, last[query]),
                "one search for all",
                query -> searcher.search(queries[query], PAGES * K, plain));
    }

    private double report(
            List<String> label, double recall, int queries, IntConsumer ours, String how, IntConsumer theirs) {
        List<DoubleSupplier> rivals = List.of(timer(queries, ours), timer(queries, theirs));
        var _ = Bench.interleave(5, rivals);
        double[][] micros = Bench.interleave(7, rivals);
        double lead = Bench.medianRatio(micros[1], micros[0]);
        add(
                label,
                Page.figure(recall, 3),
                Page.figure(Bench.median(micros[0]), 0),
                how,
                Page.figure(Bench.median(micros[1]), 0),
                Page.figure(lead, 2));
        return lead;
    }

    private void add(List<String> label, String... cells) {
        rows.add(Stream.concat(label.stream(), Stream.of(cells)).toList());
        Bench.CONSOLE.note(String.join(", ", rows.getLast()));
    }

    /** Each round goes on from the query at which the last one ended. */
    private static DoubleSupplier timer(int queries, IntConsumer search) {
        AtomicInteger next = new AtomicInteger();
        return () -> {
            long started = System.nanoTime();
            long count = 0;
            for (; System.nanoTime() - started < ROUND_NANOS; count++) {
                search.accept(next.getAndIncrement() % queries);
            }
            return (System.nanoTime() - started) / 1e3 / (double) count;
        };
    }
}
