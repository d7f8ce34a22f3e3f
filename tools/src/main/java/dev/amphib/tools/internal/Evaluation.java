package dev.amphib.tools.internal;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Measures the recall, work and speed of searches on one thread. */
public final class Evaluation {
    private static final Duration WARM_UP = Duration.ofMillis(500);

    private final MagIndex index;
    private final Searcher searcher;
    private final float[][] queries;
    private final GroundTruth truth;
    private final Vectors stored;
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
        this.index = index;
        this.searcher = index.searcher();
        this.queries = onHeap(queries);
        this.truth = truth;
        this.stored = Vectors.of(
                index.size(),
                index.dimension(),
                (row, into) -> System.arraycopy(index.vector(row), 0, into, 0, into.length));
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
        int[] found = truth.countFound(stored, index.metric(), Vectors.of(queries), k, query -> {
            Hits hits = searcher.search(queries[query], k, options.apply(query));
            scored.addAndGet(hits.vectorsScored());
            cutShort.addAndGet(hits.cutShort() ? 1 : 0);
            efs[query] = hits.poolSize();
            return rowsOf(hits);
        });
        Arrays.sort(efs);
        Arrays.sort(found);
        int depth = Math.min(k, index.size());
        return new Quality(
                efs[efs.length / 2],
                meanOfLeast(found, found.length) / depth,
                (double) scored.get() / queries.length,
                meanOfLeast(found, Math.ceilDiv(found.length, 100)) / depth,
                zerosIn(found),
                cutShort.get(),
                zerosIn(efs));
    }

    private static double meanOfLeast(int[] sorted, int count) {
        return Arrays.stream(sorted, 0, count).average().orElseThrow();
    }

    private static int zerosIn(int[] values) {
        return (int) Arrays.stream(values).filter(value -> value == 0).count();
    }

    /** Queries a second over whole passes that last at least the given time, after the JIT has had its turn. */
    public double speed(int k, SearchOptions options, Duration atLeast) {
        if (warmed.isEmpty()) {
            index.warmUp();
        }
        if (warmed.add(options)) {
            long end = System.nanoTime() + WARM_UP.toNanos();
            for (int query = 0; System.nanoTime() < end; query = (query + 1) % queries.length) {
                searcher.search(queries[query], k, options);
            }
        }
        long started = System.nanoTime();
        long count = 0;
        do {
            for (float[] query : queries) {
                searcher.search(query, k, options);
            }
            count += queries.length;
        } while (System.nanoTime() - started < atLeast.toNanos());
        return count * 1e9 / (System.nanoTime() - started);
    }
}
