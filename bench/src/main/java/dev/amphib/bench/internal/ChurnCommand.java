package dev.amphib.bench.internal;

import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.measure.Evaluation;
import dev.amphib.tools.internal.measure.LoadLoop;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "churn",
        description =
                "Searches a catalogue of fashion-1m on one thread, while another replaces 1,000 of its rows a second.")
final class ChurnCommand implements Callable<Integer> {
    private static final int ROWS_PER_WRITE = 10;
    private static final long NANOS_PER_WRITE = 10_000_000;
    private static final long SECOND = 1_000_000_000;

    @Option(
            names = "--seconds",
            paramLabel = "S",
            description =
                    "How long to write. The runs beside a spinning thread, before and after, take a tenth each. Default: 600.")
    private int seconds = 600;

    @Option(
            names = "--pin",
            description = "Keep the searches to the second core, and all other threads to the first. Needs taskset.")
    private boolean pins;

    private volatile boolean isOver;
    private long mostBytes;

    @Override
    public Integer call() throws IOException, InterruptedException {
        try (Workload workload = new Workload(DataSet.named("fashion-1m"));
                TemporaryFolder folder = new TemporaryFolder(workload.set.folder());
                TemporaryFolder fresh = new TemporaryFolder(workload.set.folder())) {
            float[][] queries = Evaluation.onHeap(workload.queries);
            Page page = new Page("Churn");
            double freshBytes;
            Histogram before;
            Histogram busy;
            try (Catalogue catalogue = Catalogue.open(folder.path(), CatalogueOptions.defaults())) {
                catalogue.putAll(Ids.of(workload.base.size(), Integer::toString), workload.base);
                freshBytes = (double) catalogue.info().diskBytes();
                catalogue.backUp(fresh.path());
                catalogue.warmUp();
                before = searchBeside(catalogue, queries, seconds / 10, this::spin);
                AtomicLong written = new AtomicLong();
                busy = searchBeside(catalogue, queries, seconds, () -> write(catalogue, workload.base, written));
                page.paragraph(String.format(
                        Locale.ROOT,
                        "%,d rows were written. The folder took at most %.2f times a fresh index, and %.2f at the end: %s.",
                        written.get(),
                        mostBytes / freshBytes,
                        catalogue.info().diskBytes() / freshBytes,
                        catalogue.info()));
            }
            long started = System.nanoTime();
            // Closing saves nothing that a crash would not, so this is the work of opening after one.
            try (Catalogue catalogue = Catalogue.open(
                    folder.path(),
                    CatalogueOptions.defaults().threads(Runtime.getRuntime().availableProcessors()))) {
                page.paragraph("Opening it again took " + Page.figure((System.nanoTime() - started) / 1e6, 0) + " ms.");
                catalogue.awaitMerges();
                page.paragraph("Once its merges end, it takes "
                        + Page.figure(catalogue.info().diskBytes() / freshBytes, 2) + " times a fresh index.");
            }
            // A machine's speed drifts, so the baseline is taken on both sides.
            try (Catalogue catalogue = Catalogue.read(fresh.path())) {
                catalogue.warmUp();
                Histogram after = searchBeside(catalogue, queries, seconds / 10, this::spin);
                page.table(
                        List.of("the other thread", "p50, us", "p99, us", "p99.9, us"),
                        List.of(row("spins, before", before), row("writes", busy), row("spins, after", after)));
            }
        }
        return 0;
    }

    private static List<String> row(String label, Histogram nanos) {
        return Stream.concat(
                        Stream.of(label),
                        Stream.of(50.0, 99.0, 99.9)
                                .map(share -> Page.figure(nanos.getValueAtPercentile(share) / 1e3, 0)))
                .toList();
    }

    private Histogram searchBeside(Catalogue catalogue, float[][] queries, int time, Runnable other)
            throws IOException, InterruptedException {
        isOver = false;
        CompletableFuture<Void> beside = CompletableFuture.runAsync(
                other, task -> Thread.ofPlatform().daemon().start(task));
        if (pins) {
            Affinity.isolateCaller();
        }
        AtomicInteger next = new AtomicInteger();
        Histogram nanos = LoadLoop.run(
                        LoadLoop.SYSTEM_CLOCK,
                        () -> catalogue.search(queries[next.getAndIncrement() % queries.length], 10),
                        time * SECOND,
                        0,
                        0)
                .nanos();
        if (pins) {
            Affinity.share();
        }
        isOver = true;
        beside.join();
        return nanos;
    }

    private void spin() {
        while (!isOver) {
            Thread.onSpinWait();
        }
    }

    /** Gives random ids the vectors of random rows, a little moved, so that none is a copy. */
    private void write(Catalogue catalogue, Vectors base, AtomicLong written) {
        SplittableRandom random = new SplittableRandom(1);
        for (long due = System.nanoTime(); !isOver; due += NANOS_PER_WRITE) {
            // A park may end early.
            while (due - System.nanoTime() > 0) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            Batch batch = new Batch();
            for (int i = 0; i < ROWS_PER_WRITE; i++) {
                float[] vector = base.get(random.nextInt(base.size()));
                for (int j = 0; j < vector.length; j++) {
                    vector[j] *= (float) random.nextDouble(0.95, 1.05);
                }
                batch.put(Integer.toString(random.nextInt(base.size())), vector);
            }
            catalogue.write(batch);
            if (written.addAndGet(ROWS_PER_WRITE) % 1000 == 0) {
                mostBytes = Math.max(mostBytes, catalogue.info().diskBytes());
            }
        }
    }
}
