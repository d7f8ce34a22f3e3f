package dev.amphib.internal.search.collect;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Gives rows their true scores, a batch at a time, and offers them to a {@link ScoreSink}. A distance is scored as minus its square. */
public final class Rescorer {
    private static final int BATCH = 128;

    private final VectorTable vectors;
    private final @Nullable IntPredicate lastTest;
    private final Screen screen;
    private final int[] rows = new int[BATCH];
    private final int[] labels = new int[BATCH];
    private final double[] scores = new double[BATCH + Kernels.SLACK];
    private Query query = new Query();
    private ScoreSink top = new TopK();
    private int pending;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    /** Takes a test, if any, that is put only to the rows that score well enough. */
    public Rescorer(VectorTable vectors, @Nullable IntPredicate lastTest) {
        this.vectors = vectors;
        this.lastTest = lastTest;
        this.screen = new Screen(vectors);
    }

    public Rescorer start(Query query, ScoreSink top) {
        this.query = query;
        this.top = top;
        pending = 0;
        return this;
    }

    public Query query() {
        return query;
    }

    /** Takes a row, and the number that the results are to call it by. */
    public void add(int row, int label) {
        labels[pending] = label;
        rows[pending++] = row;
        if (pending == BATCH) {
            flush();
        }
    }

    /** Takes some rows, whose numbers in the results count from a given one. It may overwrite them. */
    void addAll(int[] given, int listed, int firstLabel) {
        int count = listed;
        if (screen.pays(query, top, count, lastTest == null && top instanceof TopK)) {
            fetch(given, count);
            count = screen.keepCompetitive(query, top, given, count);
        }
        for (int from = 0; from < count; ) {
            int size = Math.min(count - from, BATCH - pending);
            System.arraycopy(given, from, rows, pending, size);
            for (int i = pending, end = pending + size; i < end; i++) {
                labels[i] = firstLabel + rows[i];
            }
            from += size;
            pending += size;
            flushFrom(BATCH);
        }
    }

    /** Scores the rows that wait, and returns the best so far. */
    public ScoreSink flush() {
        return flushFrom(1);
    }

    /** The same, but scores none unless so many wait. */
    public ScoreSink flushFrom(int least) {
        if (pending < least) {
            return top;
        }
        Faults.checkInterrupt();
        fetch(rows, pending);
        score(vectors, query, rows, pending, scores);
        if (lastTest == null && top.minScore() == Double.NEGATIVE_INFINITY) {
            top.foresee(scores, pending);
        }
        double minScore = top.minScore();
        for (int i = 0; i < pending; i++) {
            if (scores[i] >= minScore && (lastTest == null || lastTest.test(rows[i]))) {
                top.offer(labels[i], scores[i]);
                minScore = top.minScore();
            }
        }
        pending = 0;
        return top;
    }

    /** The hardware fetches ahead by itself only where rows are consecutive. */
    private void fetch(int[] listed, int count) {
        if (count == 1 || listed[count - 1] - listed[0] != count - 1) {
            touched += vectors.touch(listed, count);
        }
    }

    static void score(VectorTable vectors, Query query, int[] rows, int count, double[] scores) {
        if (query.isEuclidean()) {
            vectors.squaredDistances(query.point(), rows, count, scores);
            for (int i = 0; i < count; i++) {
                scores[i] = -scores[i];
            }
        } else {
            vectors.dots(query.point(), rows, count, scores);
        }
    }
}
