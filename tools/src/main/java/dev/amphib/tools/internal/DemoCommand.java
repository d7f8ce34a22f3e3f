package dev.amphib.tools.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.measure.Evaluation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import picocli.CommandLine.Command;

@Command(
        name = "demo",
        description = "Builds and searches a small generated set, and compares that with an exact scan.")
final class DemoCommand extends Subcommand {
    private static final int ITEMS = 50_000;
    private static final int USERS = 1000;
    private static final int DIMENSION = 64;
    private static final int K = 10;
    private static final long SEED = 7;
    private static final Duration TIMED = Duration.ofMillis(400);

    @Override
    public void run() {
        Path path = Path.of(System.getProperty("java.io.tmpdir"), "amphib-demo-" + UUID.randomUUID() + ".mag");
        path.toFile().deleteOnExit();
        Vectors items = Synthetic.items(ITEMS, DIMENSION, SEED);
        Vectors queries = Synthetic.users(USERS, DIMENSION, SEED);

        console().note("indexing " + ITEMS + " generated items of dimension " + DIMENSION);
        Interruption.onShutdown(
                () -> MagIndex.builder().onProgress(new ProgressBar(console())).build(items, path));

        try (MagIndex index = MagIndex.open(path)) {
            Evaluation evaluation = new Evaluation(index, queries, GroundTruth.compute(items, queries, K));
            console().print("The top %d of %d items for %d new users, on one thread:%n", K, ITEMS, USERS);
            console().print("%-18s %8s %12s %10s", "search", "recall", "queries/s", "speed-up");
            double scanSpeed = 0;
            for (double target : new double[] {1, 0.99, 0.95, 0.9}) {
                SearchOptions options = SearchOptions.recall(target);

                double recall = evaluation.quality(K, options).recall();
                double speed = evaluation.speed(K, options, TIMED);
                scanSpeed = target == 1 ? speed : scanSpeed;
                console()
                        .print(
                                "%-18s %8.3f %12.0f %9.0fx",
                                target == 1 ? "exact scan" : "asking for " + target, recall, speed, speed / scanSpeed);
            }
        }
    }
}
