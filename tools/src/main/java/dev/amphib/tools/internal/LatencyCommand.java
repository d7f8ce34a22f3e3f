package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Vectors;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.flags.Arguments;
import dev.amphib.tools.internal.flags.QueryFlags;
import dev.amphib.tools.internal.flags.ThreadFlag;
import dev.amphib.tools.internal.flags.WalkFlags;
import dev.amphib.tools.internal.measure.Chart;
import dev.amphib.tools.internal.measure.Evaluation;
import dev.amphib.tools.internal.measure.Eviction;
import dev.amphib.tools.internal.measure.LoadLoop;
import dev.amphib.tools.internal.measure.Search;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "latency", description = "Measures the distribution of query times, in microseconds.")
final class LatencyCommand extends Subcommand {
    private static final double NANOS_PER_MICRO = 1e3;
    private static final double MAX_SECONDS = 86_400;
    private static final double MAX_RATE = 1e9;

    @Mixin
    private WalkFlags walk;

    @Parameters(index = "1", paramLabel = "QUERIES", description = "The queries, which are repeated as needed.")
    private Path queries;

    @Option(names = "--recall", paramLabel = "R", description = WalkFlags.RECALL_HELP)
    private @Nullable Double recall;

    @Option(names = "--ef", paramLabel = "N", description = WalkFlags.EF_HELP)
    private @Nullable Integer ef;

    @Option(
            names = "--rate",
            paramLabel = "R",
            description =
                    "Queries a second over all threads; time then runs from when each was due. Default: back to back.")
    private @Nullable Double rate;

    @Option(names = "--threads", paramLabel = "N", description = "Threads that search. Default: 1.")
    private int threads = 1;

    @Option(names = "--seconds", paramLabel = "S", description = "How long to measure. Default: 10.")
    private double seconds = 10;

    @Option(
            names = "--warm-up",
            paramLabel = "S",
            description = "Seconds of unmeasured queries, after the pages and the JIT are warm. Default: 3.")
    private double warmUp = 3;

    @Option(
            names = "--cold",
            paramLabel = "PART",
            description =
                    "Before each query, drop the index's vectors, or all of it, from memory: vectors or all. Linux only.")
    private Eviction.@Nullable Part cold;

    @Option(names = "--hgrm", paramLabel = "FILE", description = "Write HdrHistogram's percentile distribution.")
    private @Nullable Path hgrm;

    @Option(names = "--plot", paramLabel = "FILE", description = "Write a plot of it, as SVG.")
    private @Nullable Path plot;

    @Mixin
    private QueryFlags reading;

    @Override
    public void run() {
        if (!(seconds > 0 && seconds <= MAX_SECONDS && warmUp >= 0 && warmUp <= MAX_SECONDS)
                || (rate != null && !(rate > 0 && rate <= MAX_RATE))) {
            throw new IllegalArgumentException(
                    "--seconds must be above 0 and at most a day, --warm-up from 0 to a day, and --rate above 0 and at most 1e9");
        }
        if (plot != null && !plot.toString().matches("(?i).*\\.(svg|html?)")) {
            throw new IllegalArgumentException("the plot is SVG, so its name must end in .svg or .html");
        }
        if (cold != null && (threads != 1 || rate != null)) {
            throw new IllegalArgumentException(
                    "--cold times one query at a time, so it takes neither --threads nor --rate");
        }
        Arguments.checkDistinct(hgrm, walk.path, queries);
        Arguments.checkDistinct(plot, walk.path, queries);
        int k = walk.k();
        SearchOptions effort = walk.options(ef, recall, false, console());
        try (ExecutorService pool = Executors.newFixedThreadPool(ThreadFlag.checked(threads));
                Searchable index = walk.open();
                VectorFile asked = reading.open(queries, index.dimension(), console())) {
            float[][] vectors = Evaluation.onHeap(walk.rank.queriesOf(asked));
            List<SearchOptions> options = walk.rank.atPage(walk.applyTo(effort, index), index, Vectors.of(vectors), k);
            List<Runnable> searches = IntStream.range(0, threads)
                    .<Runnable>mapToObj(thread -> {
                        Search searcher = Search.of(index);
                        AtomicInteger next = new AtomicInteger((int) ((long) thread * vectors.length / threads));
                        return () -> {
                            int query = next.updateAndGet(last -> (last + 1) % vectors.length);
                            searcher.run(vectors[query], k, options.get(query));
                        };
                    })
                    .toList();
            index.warmUp();
            drive(pool, searches, warmUp / 2, null);
            drive(pool, searches, warmUp / 2, rate);
            if (cold == null) {
                report(drive(pool, searches, seconds, rate), seconds);
            } else {
                reportCold(new Eviction(walk.path, cold), searches.getFirst());
            }
        }
    }

    private void reportCold(Eviction eviction, Runnable search) {
        Histogram nanos = LoadLoop.newHistogram();
        long bytes = 0;
        for (long started = System.nanoTime();
                System.nanoTime() - started < seconds * 1e9 || nanos.getTotalCount() == 0; ) {
            eviction.run();
            bytes -= Eviction.bytesRead();
            long before = System.nanoTime();
            search.run();
            nanos.recordValue(System.nanoTime() - before);
            bytes += Eviction.bytesRead();
        }
        long served = nanos.getTotalCount();
        report(List.of(new LoadLoop.Result(nanos, served, 0)), nanos.getMean() * (double) served / 1e9);
        console().print("read    %12.1f KB a query", (double) bytes / (double) served / 1e3);
    }

    private List<LoadLoop.Result> drive(
            ExecutorService pool, List<Runnable> searches, double time, @Nullable Double perSecond) {
        double gap = perSecond == null ? 0 : 1e9 / perSecond;
        return IntStream.range(0, threads)
                .mapToObj(thread -> CompletableFuture.supplyAsync(
                        () -> LoadLoop.run(
                                LoadLoop.SYSTEM_CLOCK, searches.get(thread), (long) (time * 1e9), gap * threads, (long)
                                        (gap * thread)),
                        pool))
                .toList()
                .stream()
                .map(OrderedSearch::await)
                .toList();
    }

    private void report(List<LoadLoop.Result> results, double searchingSeconds) {
        Histogram nanos = LoadLoop.newHistogram();
        results.forEach(result -> nanos.add(result.nanos()));
        long served = results.stream().mapToLong(LoadLoop.Result::served).sum();
        long unserved = results.stream().mapToLong(LoadLoop.Result::unserved).sum();
        if (unserved > served / 100) {
            console()
                    .note("warning: the rate is more than the threads can serve; " + unserved
                            + " queries were still waiting at the end, and count with their wait so far");
        }
        console().print("queries %12d", served);
        console().print("qps     %12.0f", served / searchingSeconds);
        for (String percentile : List.of("50", "90", "99", "99.9")) {
            console()
                    .print(
                            "p%-6s %12.1f us",
                            percentile, nanos.getValueAtPercentile(Double.parseDouble(percentile)) / NANOS_PER_MICRO);
        }
        console().print("max     %12.1f us", nanos.getMaxValue() / NANOS_PER_MICRO);
        if (hgrm != null) {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            nanos.outputPercentileDistribution(new PrintStream(text, true, UTF_8), NANOS_PER_MICRO);
            Chart.save(hgrm, text.toString(UTF_8));
        }
        if (plot != null) {
            List<Chart.Point> points = IntStream.rangeClosed(0, 50)
                    .mapToDouble(step -> 1 - Math.pow(10, -step / 10.0))
                    .mapToObj(
                            share -> new Chart.Point(share, nanos.getValueAtPercentile(100 * share) / NANOS_PER_MICRO))
                    .toList();
            Chart.save(
                    plot,
                    new Chart(
                                    "Latency of " + walk.path.getFileName(),
                                    "share of queries",
                                    Chart.Scale.NINES,
                                    "microseconds",
                                    Chart.Scale.LOG,
                                    Map.of("latency", points))
                            .svg());
        }
    }
}
