package dev.amphib.spark;

import dev.amphib.Hits;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.function.Supplier;

/** The queries that a shard is built for, and so whether a graph repays its build. Costs are nanoseconds of one core. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Demand(long queries, float[][] sample, int k, double recall) implements Serializable {
    private static final double SCAN_PER_VALUE = 0.065;
    private static final double BUILD_PER_INDEX = 8e9;
    private static final double BUILD_PER_ROW = 70_000;
    private static final double BUILD_PER_VALUE = 400;
    private static final double WALK_PER_SCORE = 35;

    /** A pool this small halves the build, and costs the searches little. */
    private static final int THRIFTY_POOL = 48;

    private static final int TRIAL_ROWS = 10_000;
    /** A walk's work grows about as this power of the rows, on the hardest data. */
    private static final double GROWTH = 0.6;
    /** Below this many queries, a sample calibrates worse than the stored vectors do. */
    private static final int LEAST_SAMPLE = 300;

    /** Sets a builder up for these queries. It may try a graph on some of the items, in a folder. */
    void configure(IndexBuilder builder, Supplier<IndexBuilder> plain, Vectors items, Path folder) {
        double scan = SCAN_PER_VALUE * queries * items.size() * items.dimension();
        double build = BUILD_PER_INDEX + items.size() * (BUILD_PER_ROW + BUILD_PER_VALUE * items.dimension());
        if (recall == 1
                || scan < build
                || scan < build + WALK_PER_SCORE * queries * scoresOfWalk(plain.get(), items, folder)) {
            builder.withoutGraph();
            return;
        }
        if (queries < items.size()) {
            builder.buildPool(THRIFTY_POOL);
        }
        if (sample.length >= LEAST_SAMPLE) {
            builder.sampleQueries(Vectors.of(sample));
        }
    }

    /** On nearly random vectors, a walk scores most of them. */
    private double scoresOfWalk(IndexBuilder builder, Vectors items, Path folder) {
        int rows = Math.min(TRIAL_ROWS, items.size());
        Path trial = folder.resolve("trial.mag");
        builder.buildPool(THRIFTY_POOL)
                .sampleQueries(Vectors.of(sample))
                .build(
                        Vectors.of(
                                rows,
                                items.dimension(),
                                (row, into) -> items.read((int) ((long) row * items.size() / rows), into)),
                        trial);
        try (MagIndex index = MagIndex.open(trial)) {
            return index.searcher().searchAll(Vectors.of(sample), k, SearchOptions.recall(recall)).stream()
                            .mapToLong(Hits::vectorsScored)
                            .average()
                            .orElseThrow()
                    * Math.pow((double) items.size() / rows, GROWTH);
        }
    }
}
