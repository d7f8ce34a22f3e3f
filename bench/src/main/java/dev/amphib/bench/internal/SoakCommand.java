package dev.amphib.bench.internal;

import dev.amphib.AmphibException;
import dev.amphib.Ids;
import dev.amphib.LiveIndex;
import dev.amphib.MagIndex;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "soak",
        description =
                "Searches and swaps at once, checks every answer, and watches the heap, mappings and file handles. Linux only.")
final class SoakCommand implements Callable<Integer> {
    private static final int ROWS = 20_000;
    private static final int DIMENSION = 32;
    private static final int REPORTS = 10;
    private static final int SEARCHERS = 3;

    @Option(names = "--minutes", paramLabel = "M", description = "Default: 10.")
    private double minutes = 10;

    private final float[][] queries = Evaluation.onHeap(Synthetic.users(256, DIMENSION, 0));
    private final List<Set<String>> expected =
            Stream.<Set<String>>generate(HashSet::new).limit(queries.length).toList();
    private final AtomicLong searches = new AtomicLong();
    private final AtomicLong errors = new AtomicLong();

    @Override
    public Integer call() throws IOException {
        Path folder = Files.createTempDirectory("amphib-soak");
        folder.toFile().deleteOnExit();
        List<Path> files = List.of(build(folder, 1), build(folder, 2));
        try (ExecutorService pool = Executors.newFixedThreadPool(SEARCHERS);
                LiveIndex live = LiveIndex.open(files.getFirst())) {
            IntStream.range(0, SEARCHERS).forEach(_ -> pool.execute(() -> searchUntilClosed(live)));
            Bench.CONSOLE.print(
                    "%12s %8s %7s %9s %9s %8s", "searches", "swaps", "errors", "heap, KB", "mappings", "handles");
            for (int report = 0, swaps = 0; report < REPORTS; report++) {
                for (long end = System.nanoTime() + (long) (minutes * 60e9 / REPORTS); System.nanoTime() < end; ) {
                    live.swap(files.get(++swaps % 2));
                }
                System.gc();
                long mappings = Files.readAllLines(Path.of("/proc/self/maps")).stream()
                        .filter(line -> line.matches(".*(\\.mag|\\.scratch).*"))
                        .count();
                Bench.CONSOLE.print(
                        "%12d %8d %7d %9d %9d %8d",
                        searches.get(),
                        swaps,
                        errors.get(),
                        liveHeapBytes() / 1024,
                        mappings,
                        Objects.requireNonNull(new File("/proc/self/fd").list()).length);
            }
        }
        return errors.get() == 0 ? 0 : 1;
    }

    /** As the last collection left it: the searchers have allocated more since. */
    private static long liveHeapBytes() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .map(MemoryPoolMXBean::getCollectionUsage)
                .filter(Objects::nonNull)
                .mapToLong(MemoryUsage::getUsed)
                .sum();
    }

    private Path build(Path folder, int seed) {
        Path path = folder.resolve(seed + ".mag");
        path.toFile().deleteOnExit();
        MagIndex.builder()
                .ids(Ids.of(ROWS, row -> seed + "-" + row))
                .build(Synthetic.items(ROWS, DIMENSION, seed), path);
        try (MagIndex index = MagIndex.open(path)) {
            for (int query = 0; query < queries.length; query++) {
                expected.get(query).add(index.search(queries[query], 10).toString());
            }
        }
        return path;
    }

    private void searchUntilClosed(LiveIndex live) {
        while (true) {
            int query = (int) (searches.incrementAndGet() % queries.length);
            try {
                errors.addAndGet(
                        expected.get(query)
                                        .contains(
                                                live.search(queries[query], 10).toString())
                                ? 0
                                : 1);
            } catch (RuntimeException e) {
                if (e instanceof AmphibException fault && fault.getMessage().equals("the live index is closed")) {
                    return;
                }
                errors.incrementAndGet();
            }
        }
    }
}
