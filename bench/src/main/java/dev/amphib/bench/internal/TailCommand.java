package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.Searcher;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Evaluation;
import dev.amphib.tools.internal.measure.LoadLoop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "tail",
        description =
                "Measures latency at half of the peak rate beside the machine's own pauses, and the gain from a second thread.")
final class TailCommand implements Runnable {
    private static final int K = 10;
    private static final int ROUNDS = 9;
    private static final int REPEATS = 30;
    private static final long TURN_NANOS = 500_000_000;

    @Parameters(paramLabel = "SET", arity = "1..*")
    private List<String> names = new ArrayList<>();

    @Override
    public void run() {
        List<List<String>> rows = new ArrayList<>();
        for (String name : names) {
            try (Workload workload = new Workload(DataSet.named(name));
                    MagIndex index = MagIndex.open(workload.index())) {
                measure(name, index, Evaluation.onHeap(workload.queries), rows);
            }
        }
        new Page("Tail latency at recall@10 of 0.95, in microseconds")
                .table(List.of("set", "work", "p50", "p99", "p99.9", "max", "two threads / one"), rows);
    }

    private static void measure(String name, MagIndex index, float[][] queries, List<List<String>> rows) {
        double[][] speeds =
                Bench.interleave(ROUNDS, List.of(() -> peakRate(index, queries, 1), () -> peakRate(index, queries, 2)));
        long meanNanos = (long) (1e9 / Bench.median(speeds[0]));
        // Work that always takes the mean time: whatever tail it shows is the machine's.
        Runnable constant = () -> LoadLoop.SYSTEM_CLOCK.waitUntil(System.nanoTime() + meanNanos);
        Runnable search = searching(index, queries, 0);
        Histogram searches = LoadLoop.newHistogram();
        Histogram control = LoadLoop.newHistogram();
        for (int round = 0; round < ROUNDS; round++) {
            // The caches go cold while the control runs.
            LoadLoop.run(LoadLoop.SYSTEM_CLOCK, search, TURN_NANOS / 4, 0, 0);
            searches.add(LoadLoop.run(LoadLoop.SYSTEM_CLOCK, search, TURN_NANOS, 2.0 * meanNanos, 0)
                    .nanos());
            control.add(LoadLoop.run(LoadLoop.SYSTEM_CLOCK, constant, TURN_NANOS, 2.0 * meanNanos, 0)
                    .nanos());
        }
        rows.add(rowOf(name, "search, half rate", searches, Page.figure(Bench.medianRatio(speeds[1], speeds[0]), 2)));
        rows.add(rowOf(name, "fixed spin, half rate", control, ""));
        rows.add(rowOf(
                name,
                "search, back to back",
                LoadLoop.run(LoadLoop.SYSTEM_CLOCK, search, 4 * TURN_NANOS, 0, 0)
                        .nanos(),
                ""));
        rows.add(rowOf(name, "search, fastest of " + REPEATS + " runs", fastestRuns(index, queries), ""));
    }

    /** Each query's fastest of many runs: the spread that is the search's own, with the machine's taken out. */
    private static Histogram fastestRuns(MagIndex index, float[][] queries) {
        Searcher searcher = index.searcher();
        long[] fastest = new long[queries.length];
        Arrays.fill(fastest, Long.MAX_VALUE);
        for (int run = 0; run < REPEATS * queries.length; run++) {
            int query = run % queries.length;
            long started = System.nanoTime();
            searcher.search(queries[query], K);
            fastest[query] = Math.min(fastest[query], System.nanoTime() - started);
        }
        Histogram nanos = LoadLoop.newHistogram();
        Arrays.stream(fastest).forEach(nanos::recordValue);
        return nanos;
    }

    private static Runnable searching(MagIndex index, float[][] queries, int first) {
        Searcher searcher = index.searcher();
        int[] next = {first};
        return () -> searcher.search(queries[next[0]++ % queries.length], K);
    }

    private static double peakRate(MagIndex index, float[][] queries, int threads) {
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            return IntStream.range(0, threads)
                            .mapToObj(thread -> CompletableFuture.supplyAsync(
                                    () -> LoadLoop.run(
                                            LoadLoop.SYSTEM_CLOCK,
                                            searching(index, queries, thread * queries.length / threads),
                                            TURN_NANOS,
                                            0,
                                            0),
                                    pool))
                            .toList()
                            .stream()
                            .mapToLong(result -> result.join().served())
                            .sum()
                    * 1e9
                    / TURN_NANOS;
        }
    }

    private static List<String> rowOf(String set, String work, Histogram nanos, String last) {
        Stream<String> percentiles = Stream.of(50.0, 99.0, 99.9, 100.0)
                .map(percentile -> Page.figure(nanos.getValueAtPercentile(percentile) / 1e3, 1));
        return Stream.of(Stream.of(set, work), percentiles, Stream.of(last))
                .flatMap(part -> part)
                .toList();
    }
}
