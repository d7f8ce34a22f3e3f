package dev.amphib.tools.internal;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Measures the recall, work and speed of searches on one thread. */
public final class Evaluation {
    private static final Duration WARM_UP = Duration.ofMillis(1500);

    private final MagIndex index;
    private final Searcher searcher;
    private final float[][] queries;
    private final GroundTruth truth;
    private final Vectors stored;
    private boolean warm;

    /**
     * What one setting finds.
     *
     * @param ef the usual pool size, or 0 for a scan
     * @param scored the mean count of vectors scored
     */
    public record Quality(int ef, double recall, double scored) {}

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
        return GroundTruth.of(IntStream.range(0, queries.size())
                .parallel()
                .mapToObj(query -> rowsOf(index.search(queries.get(query), k, SearchOptions.exact())))
                .toArray(int[][]::new));
    }

    public Quality quality(int k, SearchOptions options) {
        AtomicLong scored = new AtomicLong();
        int[] efs = new int[queries.length];
        double recall = truth.recall(stored, index.metric(), Vectors.of(queries), k, query -> {
            Hits hits = searcher.search(queries[query], k, options);
            scored.addAndGet(hits.vectorsScored());
            efs[query] = hits.poolSize();
            return rowsOf(hits);
        });
        Arrays.sort(efs);
        return new Quality(efs[efs.length / 2], recall, (double) scored.get() / queries.length);
    }

    /** Queries a second over whole passes that last at least the given time, after the JIT has had its turn. */
    public double speed(int k, SearchOptions options, Duration atLeast) {
        if (!warm) {
            long end = System.nanoTime() + WARM_UP.toNanos();
            for (int query = 0; System.nanoTime() < end; query = (query + 1) % queries.length) {
                searcher.search(queries[query], k, options);
            }
            warm = true;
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
