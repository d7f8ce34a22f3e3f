package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.filter.Clause;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.MatrixKernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.Faults;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * Exact searches for many queries at once, as a blocked matrix product in float32. A row whose product, with the most
 * that rounding could have taken from it, reaches a query's floor is then scored in float64, so the results are exact.
 */
public final class BatchScan {
    private static final int BLOCK = 16 * MatrixKernels.TILE;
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

    /**
     * Finds each query's best items.
     *
     * @param rowOf the row of each item, or {@link NodeTable#NO_ROW} to leave it out
     * @return for each query, a scorer that holds them, labelled by item
     */
    public List<RowScorer> run(List<double[]> queries, int k, int items, IntUnaryOperator rowOf) {
        return run(queries, k, items, rowOf, Collections.nCopies(queries.size(), _ -> true));
    }

    /** The same, where each query also has its own test of the rows that reach its floor. */
    List<RowScorer> run(List<double[]> queries, int k, int items, IntUnaryOperator rowOf, List<IntPredicate> tests) {
        int width = Kernels.MATRICES.panelWidth();
        List<Panel> panels = new ArrayList<>();
        for (int from = 0; from < queries.size(); from += width) {
            int to = Math.min(queries.size(), from + width);
            panels.add(new Panel(queries.subList(from, to), tests.subList(from, to), k));
        }
        int[] labels = new int[BLOCK];
        int blocks = Math.ceilDiv(items, BLOCK);
        for (int step = 0; step < blocks; step++) {
            Faults.checkInterrupt();
            int first = Clause.scatter(step, blocks) * BLOCK;
            int count = 0;
            for (int item = first; item < Math.min(items, first + BLOCK); item++) {
                labels[count] = item;
                rows[count] = rowOf.applyAsInt(item);
                count += rows[count] == NodeTable.NO_ROW ? 0 : 1;
            }
            load(count);
            for (Panel panel : panels) {
                panel.offer(labels, count);
            }
        }
        return panels.stream().flatMap(panel -> panel.scorers.stream()).toList();
    }

    private void load(int count) {
        touched += vectors.touch(rows, count);
        for (int i = 0; i < count; i++) {
            vectors.readPoint(rows[i], point);
            space.centre(point, point);
            Points.narrow(point, block[i]);
            double squared = Points.dot(point, point);
            double bias = euclidean ? (rounding - 0.5) * squared : rounding * Math.sqrt(squared);
            // A row too long for float32 must pass every floor.
            biases[i] = squared < Float.MAX_VALUE / 4 ? Math.nextUp((float) bias) + Float.MIN_NORMAL : Float.NaN;
        }
    }

    private final class Panel {
        private final List<RowScorer> scorers = new ArrayList<>();
        private final List<FloorMap> maps = new ArrayList<>();
        private final List<IntPredicate> tests;
        private final float[] values;
        private final float[] floors;
        private final double[] offsets;

        Panel(List<double[]> queries, List<IntPredicate> tests, int k) {
            this.tests = tests;
            int width = Kernels.MATRICES.panelWidth();
            values = new float[width * vectors.dimension()];
            floors = new float[width];
            offsets = new double[width];
            Arrays.fill(floors, Float.NEGATIVE_INFINITY);
            for (double[] query : queries) {
                int column = scorers.size();
                scorers.add(new RowScorer(vectors, metric));
                scorers.getLast().start(query, k, Long.MAX_VALUE, Floor.NONE.score());
                maps.add(new FloorMap(metric, space));
                maps.getLast().aim(query);
                if (euclidean) {
                    space.centre(query, point);
                    offsets[column] = (0.5 - rounding) * Points.dot(point, point);
                } else {
                    System.arraycopy(query, 0, point, 0, point.length);
                    Points.normalise(point);
                }
                for (int j = 0; j < vectors.dimension(); j++) {
                    values[j * width + column] = (float) point[j];
                }
            }
        }

        void offer(int[] labels, int count) {
            for (int first = 0; first < count; first += MatrixKernels.TILE) {
                Kernels.MATRICES.screen(values, floors, block, biases, first, passed);
            }
            int used = -1 >>> (Integer.SIZE - scorers.size());
            int changed = 0;
            for (int i = 0; i < count; i++) {
                changed |= passed[i] & used;
                for (int bits = passed[i] & used; bits != 0; bits &= bits - 1) {
                    int column = Integer.numberOfTrailingZeros(bits);
                    if (tests.get(column).test(rows[i])) {
                        scorers.get(column).add(rows[i], labels[i]);
                    }
                }
            }
            for (; changed != 0; changed &= changed - 1) {
                int column = Integer.numberOfTrailingZeros(changed);
                float floor =
                        (float) (maps.get(column).toFrame(scorers.get(column).floor()) + offsets[column]);
                floors[column] = floor < Float.MAX_VALUE / 4 ? Math.nextDown(floor) : Float.NEGATIVE_INFINITY;
            }
        }
    }
}
