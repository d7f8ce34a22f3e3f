package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.runtime.Faults;

/** Gives rows their true scores, a batch at a time, and keeps the best. A distance is scored as minus its square. */
public final class RowScorer {
    private static final int BATCH = 128;

    private final VectorTable vectors;
    private final boolean euclidean;
    private final TopRows top = new TopRows();
    private final int[] batch = new int[BATCH];
    private final double[] scores = new double[BATCH + Kernels.SLACK];
    private double[] query;
    private int pending;

    @SuppressWarnings("UnusedVariable")
    private int touched;

    private long scored;

    public RowScorer(Graph graph) {
        this.vectors = graph.vectors();
        this.euclidean = graph.metric() == Metric.EUCLIDEAN;
        this.query = vectors.newPoint();
    }

    public void start(double[] query, int k) {
        this.query = query;
        pending = 0;
        top.reset(k);
    }

    public void add(int row) {
        batch[pending++] = row;
        if (pending == BATCH) {
            flush();
        }
    }

    private void flush() {
        Faults.checkInterrupt();
        if (pending > 0 && batch[pending - 1] - batch[0] != pending - 1) {
            // The hardware fetches ahead by itself only where rows are consecutive.
            touched += vectors.touch(batch, pending);
        }
        if (euclidean) {
            vectors.squaredDistances(query, batch, pending, scores);
        } else {
            vectors.dots(query, batch, pending, scores);
        }
        double sign = euclidean ? -1 : 1;
        for (int i = 0; i < pending; i++) {
            top.offer(batch[i], sign * scores[i]);
        }
        scored += pending;
        pending = 0;
    }

    public TopRows finish() {
        flush();
        top.keepBest();
        return top;
    }

    /** How many rows this scorer has ever scored. */
    long scored() {
        return scored;
    }
}
