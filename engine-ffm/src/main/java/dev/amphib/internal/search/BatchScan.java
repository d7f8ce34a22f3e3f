package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.MatrixKernels;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.collect.Rescorer;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.math.Points;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Exact searches for many queries at once, as a blocked matrix product in float32. A row whose product, with the most
 * that rounding could have taken from it, reaches a query's score to beat is then scored in float64, so the results are exact.
 */
public final class BatchScan {
    private static final int BLOCK = 16 * MatrixKernels.TILE;

    /** Rows are re-scored once there are enough to fill the kernel. */
    private static final int WORTH_SCORING = 4;

    private final VectorTable vectors;
    private final Metric metric;
    private final Space space;
    private final boolean euclidean;
    private final double rounding;
    private final double[] point;
    private final float[][] block;
    private final float[] biases = new float[BLOCK];
    private final int[] rows = new int[BLOCK];
    private final int[] passed = new int[BLOCK];

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    public BatchScan(VectorTable vectors, Metric metric, Space space) {
        this.vectors = vectors;
        this.metric = metric;
        this.space = space;
        this.euclidean = metric == Metric.EUCLIDEAN;
        this.rounding = (vectors.dimension() + 16) * 0x1p-23;
        this.point = vectors.newPoint();
        this.block = new float[BLOCK][point.length];
    }

    /** Finds the k best items of each point, in order. See {@link #run}. */
    public List<TopK> best(List<double[]> points, int k, int items, IntUnaryOperator rowOf) {
        List<Rescorer> rescorers = new ArrayList<>();
        List<TopK> found = new ArrayList<>();
        for (double[] point : points) {
            found.add(new TopK());
            found.getLast().reset(k);
            rescorers.add(new Rescorer(vectors, null).start(Query.of(point, metric, k), found.getLast()));
        }
        run(rescorers, 0, items, rowOf);
        found.forEach(TopK::keepBest);
        return found;
    }

    /**
     * Offers each query its competitive items.
     *
     * @param firstLabel the number that the results give item 0
     * @param rowOf the row of each item, or {@link NodeTable#NO_ROW} to leave it out
     */
    void run(List<Rescorer> queries, int firstLabel, int items, IntUnaryOperator rowOf) {
        int width = Kernels.MATRICES.panelWidth();
        List<Panel> panels = new ArrayList<>();
        for (int from = 0; from < queries.size(); from += width) {
            panels.add(new Panel(queries.subList(from, Math.min(queries.size(), from + width))));
        }
        int[] labels = new int[BLOCK];
        int blocks = Math.ceilDiv(items, BLOCK);
        for (int step = 0; step < blocks; step++) {
            Faults.checkInterrupt();
            int first = Clause.scatter(step, blocks) * BLOCK;
            int count = 0;
            for (int item = first; item < Math.min(items, first + BLOCK); item++) {
                labels[count] = firstLabel + item;
                rows[count] = rowOf.applyAsInt(item);
                count += rows[count] == NodeTable.NO_ROW ? 0 : 1;
            }
            load(count);
            for (Panel panel : panels) {
                panel.offer(labels, count);
            }
        }
        queries.forEach(Rescorer::flush);
    }

    private void load(int count) {
        touched += vectors.touch(rows, count);
        for (int i = 0; i < count; i++) {
            vectors.readPoint(rows[i], point);
            space.centre(point, point);
            Points.narrow(point, block[i]);
            double squared = Points.dot(point, point);
            double bias = euclidean ? (rounding - 0.5) * squared : rounding * Math.sqrt(squared);
            // A row too long for float32 must pass every bound.
            biases[i] = squared < Float.MAX_VALUE / 4 ? Math.nextUp((float) bias) + Float.MIN_NORMAL : Float.NaN;
        }
    }

    private final class Panel {
        private final List<Rescorer> queries;
        private final float[] values;
        private final float[] minScores;
        private final double[] offsets;

        Panel(List<Rescorer> queries) {
            this.queries = queries;
            int width = Kernels.MATRICES.panelWidth();
            values = new float[width * vectors.dimension()];
            minScores = new float[width];
            offsets = new double[width];
            for (int column = 0; column < queries.size(); column++) {
                Query query = queries.get(column).query();
                if (euclidean) {
                    space.centre(query.point(), point);
                    offsets[column] = (0.5 - rounding) * Points.dot(point, point);
                }
                for (int j = 0; j < vectors.dimension(); j++) {
                    values[j * width + column] = (float) (euclidean ? point : query.direction())[j];
                }
                raiseMinScore(column);
            }
        }

        void offer(int[] labels, int count) {
            for (int first = 0; first < count; first += MatrixKernels.TILE) {
                Kernels.MATRICES.screen(values, minScores, block, biases, first, passed);
            }
            int used = -1 >>> (Integer.SIZE - queries.size());
            int changed = 0;
            for (int i = 0; i < count; i++) {
                changed |= passed[i] & used;
                for (int bits = passed[i] & used; bits != 0; bits &= bits - 1) {
                    queries.get(Integer.numberOfTrailingZeros(bits)).add(rows[i], labels[i]);
                }
            }
            for (; changed != 0; changed &= changed - 1) {
                raiseMinScore(Integer.numberOfTrailingZeros(changed));
            }
        }

        private void raiseMinScore(int column) {
            Rescorer rescorer = queries.get(column);
            double exact = rescorer.flushFrom(WORTH_SCORING).minScore();
            float framed = (float) (rescorer.query().toFrame(exact, space) + offsets[column]);
            minScores[column] = framed < Float.MAX_VALUE / 4 ? Math.nextDown(framed) : Float.NEGATIVE_INFINITY;
        }
    }
}
