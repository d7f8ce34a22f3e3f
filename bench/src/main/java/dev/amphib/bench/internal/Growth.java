package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.measure.Evaluation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;

/** Builds prefixes of a set, and times searches of them side by side at recall@10 of 0.95. */
final class Growth {
    private static final int K = 10;
    private static final double RECALL = 0.95;
    private static final int ROUNDS = 21;
    private static final Duration TURN = Duration.ofMillis(150);

    /** A way to reach the recall: by asking for it, or by the smallest ef on every edge. */
    record Search(double recall, double scored, double micros) {}

    record Step(
            int rows,
            double buildSeconds,
            double calibrationSeconds,
            long fileBytes,
            double openMillis,
            Search asked,
            Search byEf,
            Path index) {}

    private record Prefix(
            Path path,
            double buildSeconds,
            double calibrationSeconds,
            MagIndex index,
            Evaluation evaluation,
            List<SearchOptions> ways) {
        Search search(int way, double[] speeds) {
            Evaluation.Quality quality = evaluation.quality(K, ways.get(way));
            return new Search(quality.recall(), quality.scored(), 1e6 / Bench.median(speeds));
        }
    }

    private Growth() {}

    /** An index that is reused has NaN for its build times. */
    static List<Step> measure(Workload workload, boolean reuse, int... sizes) {
        List<Prefix> prefixes = Arrays.stream(sizes)
                .mapToObj(size -> prepare(workload, size, reuse))
                .toList();
        double[][] speeds = Bench.interleave(
                ROUNDS,
                prefixes.stream()
                        .flatMap(prefix -> prefix.ways().stream()
                                .<DoubleSupplier>map(
                                        way -> () -> prefix.evaluation().speed(K, way, TURN)))
                        .toList());
        double[][] opens = Bench.interleave(
                10 * ROUNDS,
                prefixes.stream()
                        .<DoubleSupplier>map(prefix -> () -> millisToOpen(prefix.path()))
                        .toList());
        List<Step> steps = new ArrayList<>();
        for (int i = 0; i < sizes.length; i++) {
            Prefix prefix = prefixes.get(i);
            try (MagIndex index = prefix.index()) {
                steps.add(new Step(
                        sizes[i],
                        prefix.buildSeconds(),
                        prefix.calibrationSeconds(),
                        index.info().fileBytes(),
                        Bench.median(opens[i]),
                        prefix.search(0, speeds[2 * i]),
                        prefix.search(1, speeds[2 * i + 1]),
                        prefix.path()));
            }
        }
        return steps;
    }

    private static Prefix prepare(Workload workload, int size, boolean reuse) {
        Vectors base = Vectors.of(size, workload.base.dimension(), workload.base::read);
        Path path = workload.set.folder().resolve("first-" + size + ".mag");
        double seconds = Double.NaN;
        double calibrationSeconds = Double.NaN;
        if (!reuse || !Files.exists(path)) {
            AtomicLong calibrationMillis = new AtomicLong();
            long started = System.nanoTime();
            MagIndex.builder()
                    .onProgress(new ProgressBar(Bench.CONSOLE).andThen(progress -> {
                        if (progress.done() == progress.total()
                                && progress.stage().startsWith("calibration")) {
                            calibrationMillis.addAndGet(progress.elapsed().toMillis());
                        }
                    }))
                    .build(base, path);
            seconds = (System.nanoTime() - started) / 1e9;
            calibrationSeconds = calibrationMillis.get() / 1e3;
        }
        MagIndex index = MagIndex.open(path);
        Evaluation evaluation = new Evaluation(
                index,
                workload.queries,
                size == workload.base.size() ? workload.truth : GroundTruth.compute(base, workload.queries, K));
        int ef = Bench.smallestEf(
                K,
                Workload.MAX_EF,
                pool -> evaluation.quality(K, SearchOptions.ef(pool)).recall() >= RECALL);
        return new Prefix(
                path,
                seconds,
                calibrationSeconds,
                index,
                evaluation,
                List.of(SearchOptions.recall(RECALL), ef == 0 ? SearchOptions.exact() : SearchOptions.ef(ef)));
    }

    private static double millisToOpen(Path path) {
        long started = System.nanoTime();
        try (MagIndex _ = MagIndex.open(path)) {
            return (System.nanoTime() - started) / 1e6;
        }
    }
}
