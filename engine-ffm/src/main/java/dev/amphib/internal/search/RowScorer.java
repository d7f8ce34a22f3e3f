package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.Faults;

/** Gives rows their true scores, a batch at a time, and keeps the best. A distance is scored as minus its square. */
public final class RowScorer {
    private static final int BATCH = 128;

    /** Asking for the floor scores the rows that wait, once there are enough to fill the kernel. */
    private static final int WORTH_SCORING = 4;

    private final VectorTable vectors;
    private final boolean euclidean;
    private final TopRows top = new TopRows();
    private final int[] batch = new int[BATCH];
    private final int[] labels = new int[BATCH];
    private final double[] scores = new double[BATCH + Kernels.SLACK];
    private double[] query = {};
    private int pending;
    private long scored;
    private long budget;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    public RowScorer(VectorTable vectors, Metric metric) {
        this.vectors = vectors;
        this.euclidean = metric == Metric.EUCLIDEAN;
    }

    /** Makes a vector the point that is searched for, and returns whether every row ties for it. */
    public static boolean toQuery(float[] vector, Metric metric, double[] into) {
        Points.widen(vector, into);
        double norm = Points.norm(into);
        if (!Double.isFinite(norm)) {
            throw Faults.badInput("the query holds NaN or infinity; every value must be finite");
        }
        if (metric == Metric.COSINE) {
            Points.normalise(into);
        }
        return norm == 0 && metric != Metric.EUCLIDEAN;
    }

    /** Starts a query that may score a number of rows, and wants none below a floor. */
    public void start(double[] query, int k, long budget, double floor) {
        this.query = query;
        this.budget = budget;
        pending = 0;
        scored = 0;
        top.reset(k);
        top.raiseFloor(floor);
    }

    long allowance() {
        return budget - scored;
    }

    /** Returns false if the budget is spent. */
    boolean add(int row) {
        return add(row, row);
    }

    /** The same, for a row that the results are to call by another number. */
    boolean add(int row, int label) {
        if (scored >= budget) {
            return false;
        }
        scored++;
        labels[pending] = label;
        batch[pending++] = row;
        if (pending == BATCH) {
            flush();
        }
        return true;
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
            top.offer(labels[i], sign * scores[i]);
        }
        pending = 0;
    }

    /** A score that no row below can be among the best. */
    double floor() {
        if (pending >= WORTH_SCORING) {
            flush();
        }
        return top.floor();
    }

    /** The same, made as high as the rows so far allow. */
    double raiseFloor() {
        flush();
        top.tighten();
        return top.floor();
    }

    /** The best rows, with their float64 scores. */
    public TopRows finish() {
        flush();
        top.keepBest();
        return top;
    }

    /**
     * The best rows as users get them: with float32 scores, none worse than a limit, and a distance as its negative.
     *
     * @param worstScore as in {@link Request}
     */
    public TopRows finish(float worstScore) {
        flush();
        top.keepBestRounded(euclidean);
        top.dropBelow(euclidean ? -worstScore : worstScore);
        return top;
    }

    /** How many rows this query has scored. */
    long scored() {
        return scored;
    }
}
