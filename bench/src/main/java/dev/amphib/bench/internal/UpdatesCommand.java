package dev.amphib.bench.internal;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.Condition;
import dev.amphib.Ids;
import dev.amphib.SearchOptions;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Evaluation;
import dev.amphib.tools.internal.measure.LoadLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "updates",
        description =
                "Changes an attribute of a catalogue of fashion-1m, all at once and then 5,000 items a second, and times its searches.")
final class UpdatesCommand implements Callable<Integer> {
    private static final int ROWS_PER_WRITE = 50;
    private static final long NANOS_PER_WRITE = 10_000_000;
    private static final long SECOND = 1_000_000_000;
    private static final int PRICES = 100_000;

    /** The shares of the items that the conditions on the price keep. */
    private static final List<Double> SHARES = List.of(1.0, 0.5, 0.01, 0.0001);

    @Option(
            names = "--seconds",
            paramLabel = "S",
            description = "How long to update. The quiet runs before and after take a twentieth each. Default: 600.")
    private int seconds = 600;

    private volatile boolean isOver;

    @Override
    public Integer call() throws IOException {
        try (Workload workload = new Workload(DataSet.named("fashion-1m"));
                TemporaryFolder folder = new TemporaryFolder(workload.set.folder());
                TemporaryFolder copy = new TemporaryFolder(workload.set.folder());
                Catalogue shop = Catalogue.open(folder.path())) {
            Page page = new Page("Updates");
            float[][] queries = Evaluation.onHeap(workload.queries);
            int rows = workload.base.size();
            Ids ids = Ids.of(rows, Integer::toString);
            long started = System.nanoTime();
            shop.putAll(ids, workload.base, prices(rows, 0));
            double build = (System.nanoTime() - started) / 1e9;
            shop.backUp(copy.path());
            long written = bytesWritten();
            started = System.nanoTime();
            shop.updateAll(ids, prices(rows, 1));
            page.paragraph(String.format(
                    Locale.ROOT,
                    "The build took %.1f s. A sweep took %.2f s and wrote %.1f MB, beside %.0f MB of vectors.",
                    build,
                    (System.nanoTime() - started) / 1e9,
                    (bytesWritten() - written) / 1e6,
                    rows * 4e-6 * shop.dimension()));
            try (Catalogue fresh = Catalogue.read(copy.path())) {
                shop.warmUp();
                fresh.warmUp();
                List<List<String>> table = new ArrayList<>();
                for (double share : SHARES) {
                    double[][] speeds = Bench.interleave(
                            7,
                            Stream.of(shop, fresh)
                                    .<DoubleSupplier>map(items -> () -> Bench.speed(
                                            queries.length,
                                            query -> items.search(queries[query], 10, keeping(share, query))))
                                    .toList());
                    table.add(List.of("" + share, Page.figure(Bench.medianRatio(speeds[1], speeds[0]), 2)));
                }
                page.table(List.of("share kept", "time after the sweep, over a fresh index's"), table);
            }
            List<Histogram> before = search(shop, queries, seconds / 20);
            CompletableFuture<Long> updates = CompletableFuture.supplyAsync(
                    () -> update(shop, rows),
                    task -> Thread.ofPlatform().daemon().start(task));
            List<Histogram> busy = search(shop, queries, seconds);
            isOver = true;
            page.paragraph(String.format(Locale.ROOT, "%,d updates were made.", updates.join()));
            try (Catalogue fresh = Catalogue.read(copy.path())) {
                fresh.warmUp();
                List<Histogram> after = search(fresh, queries, seconds / 20);
                page.table(
                        List.of("share kept", "p99 before, us", "while updating", "after, on a fresh copy"),
                        IntStream.range(0, SHARES.size())
                                .mapToObj(i -> Stream.concat(
                                                Stream.of("" + SHARES.get(i)),
                                                Stream.of(before, busy, after)
                                                        .map(run -> Page.figure(
                                                                run.get(i).getValueAtPercentile(99) / 1e3, 0)))
                                        .toList())
                                .toList());
            }
            written = bytesWritten();
            long deleted = shop.deleteWhere(Condition.equal("price", 7));
            page.paragraph(
                    "Deleting " + deleted + " items by a condition wrote " + (bytesWritten() - written) + " bytes.");
        }
        return 0;
    }

    private static Attributes prices(int rows, long seed) {
        return Attributes.of(
                rows,
                Map.of("price", AttributeType.INTEGER),
                row -> Map.of("price", new SplittableRandom(seed * rows + row).nextInt(PRICES)));
    }

    /** All that this process has handed to the system to write, as Linux counts it. */
    private static long bytesWritten() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/io")).stream()
                .filter(line -> line.startsWith("wchar"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }

    private static SearchOptions keeping(double share, int query) {
        long low = (long) (query * 0.618 % 1 * (1 - share) * PRICES);
        return share == 1
                ? SearchOptions.defaults()
                : SearchOptions.defaults().where(Condition.between("price", low, low + (long) (share * PRICES) - 1));
    }

    /** Takes the shares in turn. */
    private static List<Histogram> search(Catalogue shop, float[][] queries, int time) {
        List<Histogram> nanos =
                Stream.generate(LoadLoop::newHistogram).limit(SHARES.size()).toList();
        long end = System.nanoTime() + time * SECOND;
        for (int turn = 0; System.nanoTime() < end; turn++) {
            int query = turn / SHARES.size() % queries.length;
            int kind = (turn + query) % SHARES.size();
            SearchOptions options = keeping(SHARES.get(kind), query);
            long started = System.nanoTime();
            shop.search(queries[query], 10, options);
            nanos.get(kind).recordValue(System.nanoTime() - started);
        }
        return nanos;
    }

    private long update(Catalogue shop, int rows) {
        SplittableRandom random = new SplittableRandom(1);
        long made = 0;
        for (long due = System.nanoTime(); !isOver; due += NANOS_PER_WRITE, made += ROWS_PER_WRITE) {
            while (due - System.nanoTime() > 0) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            Batch batch = new Batch();
            random.ints(ROWS_PER_WRITE, 0, rows)
                    .forEach(row -> batch.update(Integer.toString(row), Map.of("price", random.nextInt(PRICES))));
            shop.write(batch);
        }
        return made;
    }
}
