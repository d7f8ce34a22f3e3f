package dev.amphib.tools.internal.measure;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Measures the recall, work and speed of searches on one thread. */
public final class Evaluation {
    private static final Duration WARM_UP = Duration.ofMillis(500);

    private final Searchable index;
    private final Search searcher;
    private final float[][] queries;
    private final Truth truth;
    private final Set<SearchOptions> warmed = Collections.newSetFromMap(new IdentityHashMap<>());

    /**
     * What one setting finds.
     *
     * @param ef the usual pool size, or 0 for a scan
     * @param scored the mean count of vectors scored
     * @param worstPercent the mean recall of the worst 1% of the queries
     * @param nothingRight how many queries found none of their answers
     * @param cutShort how many queries the cap on work ended
     * @param scans how many queries ended in a scan
     */
    public record Quality(
            int ef, double recall, double scored, double worstPercent, int nothingRight, int cutShort, int scans) {}

    public Evaluation(MagIndex index, Vectors queries, GroundTruth truth) {
        this(index, queries, Truth.ofRows(index, Vectors.of(onHeap(queries)), truth));
    }

    public Evaluation(Searchable index, Vectors queries, Truth truth) {
        this.index = index;
        this.searcher = Search.of(index);
        this.queries = onHeap(queries);
        this.truth = truth;
    }

    /** Copies queries, so that reading them is not timed. */
    public static float[][] onHeap(Vectors queries) {
        return IntStream.range(0, queries.size()).mapToObj(queries::get).toArray(float[][]::new);
    }

    public static int[] rowsOf(Hits hits) {
        return IntStream.range(0, hits.size()).map(hits::row).toArray();
    }

    /** The truth by the index's own exact scan. */
    public static GroundTruth scan(MagIndex index, Vectors queries, int k) {
        return GroundTruth.of(index.searchAll(queries, k, SearchOptions.exact()).stream()
                .map(Evaluation::rowsOf)
                .toArray(int[][]::new));
    }

    public Quality quality(int k, SearchOptions options) {
        return quality(k, _ -> options);
    }

    /** The same, where each query has its own options. */
    public Quality quality(int k, IntFunction<SearchOptions> options) {
        AtomicLong scored = new AtomicLong();
        AtomicInteger cutShort = new AtomicInteger();
        int[] efs = new int[queries.length];
        double[] found = truth.recalls(k, query -> {
            Hits hits = searcher.run(queries[query], k, options.apply(query));
            scored.addAndGet(hits.vectorsScored());
            cutShort.addAndGet(hits.cutShort() ? 1 : 0);
            efs[query] = hits.poolSize();
            return hits;
        });
        Arrays.sort(efs);
        Arrays.sort(found);

        return new Quality(
                efs[efs.length / 2],
                meanOfLeast(found, found.length),
                (double) scored.get() / queries.length,
                meanOfLeast(found, Math.ceilDiv(found.length, 100)),
                (int) Arrays.stream(found).filter(recall -> recall == 0).count(),
                cutShort.get(),
                zerosIn(efs));
    }

    private static double meanOfLeast(double[] sorted, int count) {
        // Rounded, as shares such as 0.9 do not add up exactly.
        return Math.rint(1e12 * Arrays.stream(sorted, 0, count).average().orElseThrow()) / 1e12;
    }

    private static int zerosIn(int[] values) {
        return (int) Arrays.stream(values).filter(value -> value == 0).count();
    }

    /** Queries a second over whole passes that last at least the given time, after the JIT has had its turn. */
    public double speed(int k, SearchOptions options, Duration atLeast) {
        return speed(k, Collections.nCopies(queries.length, options), atLeast);
    }

    /** The same, where each query has its own options. */
    public double speed(int k, List<SearchOptions> options, Duration atLeast) {
        if (warmed.isEmpty()) {
            index.warmUp();
        }
        if (warmed.add(options.getFirst())) {
            long end = System.nanoTime() + WARM_UP.toNanos();
            for (int query = 0; System.nanoTime() < end; query = (query + 1) % queries.length) {
                searcher.run(queries[query], k, options.get(query));
            }
        }
        long started = System.nanoTime();
        long count = 0;
        do {
            for (int query = 0; query < queries.length; query++) {
                searcher.run(queries[query], k, options.get(query));
            }
            count += queries.length;
        } while (System.nanoTime() - started < atLeast.toNanos());
        return count * 1e9 / (System.nanoTime() - started);
    }
}
