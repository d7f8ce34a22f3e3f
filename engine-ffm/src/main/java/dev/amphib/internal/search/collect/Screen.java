package dev.amphib.internal.search.collect;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;

/** Rules out rows by their inner products in float32, allowing for the worst that rounding can do, so no result changes. */
final class Screen {
    /** Fewer rows than this do not repay preparing the query. */
    private static final int FEWEST_ROWS = 48;

    /** With no score to beat, it takes so many rows for each result to rule out enough. */
    private static final int ROWS_PER_RESULT = 3;

    private final VectorTable vectors;
    private float[] split = {};
    private float[] estimates = {};
    private double[] floors = {};

    Screen(VectorTable vectors) {
        this.vectors = vectors;
    }

    /**
     * Whether it is likely to save time on so many rows.
     *
     * @param bestWin whether the best scores among them are sure to be taken, and so may raise the score to beat
     */
    boolean pays(Query query, ScoreSink top, int count, boolean bestWin) {
        return vectors.isHalved()
                && !query.isEuclidean()
                && count >= FEWEST_ROWS
                && (top.minScore() > Double.NEGATIVE_INFINITY || (bestWin && count >= ROWS_PER_RESULT * query.k()));
    }

    /** Takes rows for which it {@link #pays}. Moves those that may be among the best to the front, and returns how many there are. */
    int keepCompetitive(Query query, ScoreSink top, int[] rows, int count) {
        prepare(query.direction(), count);
        double error = vectors.estimate(split, rows, count, estimates);
        if (!Double.isFinite(error)) {
            return count;
        }
        double norm = query.norm();
        if (top.minScore() == Double.NEGATIVE_INFINITY) {
            for (int i = 0; i < count; i++) {
                floors[i] = (estimates[i] - error) * norm;
            }
            top.foresee(floors, count);
        }
        double least = top.minScore() / norm - error;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            rows[kept] = rows[i];
            kept += estimates[i] < least ? 0 : 1;
        }
        return kept;
    }

    private void prepare(double[] direction, int count) {
        if (floors.length < count) {
            split = new float[Points.padded(vectors.dimension())];
            floors = new double[2 * count];
            estimates = new float[floors.length + Kernels.SLACK];
        }
        for (int j = 0, pairs = split.length / 2; j < pairs; j++) {
            split[j] = (float) direction[2 * j];
            split[pairs + j] = (float) direction[2 * j + 1];
        }
    }
}
