package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.Evaluation;
import dev.amphib.tools.internal.ProgressBar;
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
    private static final int ROUNDS = 9;
    private static final Duration TURN = Duration.ofMillis(200);

    record Step(
            int rows,
            double buildSeconds,
            double calibrationSeconds,
            long fileBytes,
            double openMillis,
            double scored,
            double micros,
            Path index) {}

    private record Prefix(
            Path path,
            double buildSeconds,
            double calibrationSeconds,
            MagIndex index,
            Evaluation evaluation,
            SearchOptions options) {}

    private Growth() {}

    static List<Step> measure(Workload workload, int... sizes) {
        List<Prefix> prefixes =
                Arrays.stream(sizes).mapToObj(size -> build(workload, size)).toList();
        double[][] speeds = Bench.interleave(
                ROUNDS,
                prefixes.stream()
                        .<DoubleSupplier>map(prefix -> () -> prefix.evaluation().speed(K, prefix.options(), TURN))
                        .toList());
        double[][] opens = Bench.interleave(
                20 * ROUNDS,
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
                        prefix.evaluation().quality(K, prefix.options()).scored(),
                        1e6 / Bench.median(speeds[i]),
                        prefix.path()));
            }
        }
        return steps;
    }

    private static Prefix build(Workload workload, int size) {
        Vectors base = Vectors.of(size, workload.base.dimension(), workload.base::read);
        Path path = workload.set.folder().resolve("first-" + size + ".mag");
        AtomicLong calibrationMillis = new AtomicLong();
        long started = System.nanoTime();
        MagIndex.builder()
                .onProgress(new ProgressBar(Bench.CONSOLE).andThen(progress -> {
                    if (progress.done() == progress.total() && progress.stage().startsWith("calibration")) {
                        calibrationMillis.addAndGet(progress.elapsed().toMillis());
                    }
                }))
                .build(base, path);
        double seconds = (System.nanoTime() - started) / 1e9;
        MagIndex index = MagIndex.open(path);
        Evaluation evaluation = new Evaluation(
                index,
                workload.queries,
                size == workload.base.size() ? workload.truth : GroundTruth.compute(base, workload.queries, K));
        int ef = Bench.smallestEf(
                K,
                Workload.MAX_EF,
                pool -> evaluation.quality(K, SearchOptions.ef(pool)).recall() >= 0.95);
        return new Prefix(
                path,
                seconds,
                calibrationMillis.get() / 1e3,
                index,
                evaluation,
                ef == 0 ? SearchOptions.exact() : SearchOptions.ef(ef));
    }

    private static double millisToOpen(Path path) {
        long started = System.nanoTime();
        try (MagIndex _ = MagIndex.open(path)) {
            return (System.nanoTime() - started) / 1e6;
        }
    }
}
