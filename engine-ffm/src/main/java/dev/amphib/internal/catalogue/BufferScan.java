package dev.amphib.internal.catalogue;

import dev.amphib.Metric;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.search.Answer;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.GrowingOutlines;
import dev.amphib.internal.search.IdSelection;
import dev.amphib.internal.search.OutlineQuery;
import dev.amphib.internal.search.RowScorer;
import dev.amphib.internal.search.TopRows;
import org.jspecify.annotations.Nullable;

/** An exact search of the buffer. It puts the filter only to rows that score well enough. For one thread. */
final class BufferScan {
    private static final int BATCH = 128;

    private final TopRows top = new TopRows();
    private final int[] batch = new int[BATCH];
    private final double[] scores = new double[BATCH + Kernels.SLACK];
    private final Answer answer = new Answer();
    private double[] query = {};
    private int[] listed = {};
    private @Nullable OutlineQuery outlined;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    Answer run(View view, float[] vector, int k, Criteria criteria, int skipped, double floor) {
        View.Slice slice = view.buffered();
        Buffer buffer = view.buffer();
        Metric metric = view.schema().settings().metric();
        boolean euclidean = metric == Metric.EUCLIDEAN;
        if (query.length != Points.padded(vector.length)) {
            query = Points.zero(vector.length);
        }
        boolean allTie = RowScorer.toQuery(vector, metric, query);
        double norm = euclidean ? Double.POSITIVE_INFINITY : Points.norm(query) * (1 + 0x1p-40);
        top.reset(Math.clamp(slice.live(), 1, k));
        top.raiseFloor(floor);
        int end = list(allTie || floor == Double.NEGATIVE_INFINITY ? null : buffer.outlines(), slice.rows(), floor);
        long scored = 0;
        int at = 0;
        while (at < end && scored < criteria.request().maxScored()) {
            int count = 0;
            double lowest = top.floor();
            for (long most = Math.min(BATCH, criteria.request().maxScored() - scored); at < end && count < most; at++) {
                batch[count] = listed[at];
                count += buffer.norm(listed[at]) * norm < lowest ? 0 : 1;
            }
            touched += buffer.vectors().touch(batch, count);
            if (euclidean) {
                buffer.vectors().squaredDistances(query, batch, count, scores);
            } else {
                buffer.vectors().dots(query, batch, count, scores);
            }
            scored += count;
            for (int i = 0; i < count; i++) {
                double score = euclidean ? -scores[i] : scores[i];
                if (score >= top.floor()
                        && batch[i] != skipped
                        && !slice.deleted().contains(batch[i])
                        && passes(buffer, batch[i], criteria)) {
                    top.offer(batch[i], score);
                }
            }
        }
        top.keepBestRounded(euclidean);
        top.dropBelow(
                euclidean
                        ? -criteria.request().worstScore()
                        : criteria.request().worstScore());
        return answer.set(top, scored, at < end ? 1 : 0, at < end);
    }

    /** Lists the rows that outlines, if there are any, cannot rule out. */
    private int list(@Nullable GrowingOutlines outlines, int rows, double floor) {
        if (listed.length < rows) {
            listed = new int[2 * rows];
        }
        if (outlines == null || rows == 0) {
            for (int row = 0; row < rows; row++) {
                listed[row] = row;
            }
            return rows;
        }
        if (outlined == null || !outlined.frame().equals(outlines.frame())) {
            outlined = new OutlineQuery(outlines.frame());
        }
        outlined.aim(query, floor);
        return outlines.list(outlined, rows, listed);
    }

    private static boolean passes(Buffer buffer, int row, Criteria criteria) {
        IdSelection allowed = criteria.allowed();
        IdSelection excluded = criteria.excluded();
        Expression condition = criteria.condition();
        return (allowed == null || allowed.names(buffer, row, false))
                && (excluded == null || !excluded.names(buffer, row, false))
                && (condition == null || buffer.passes(row, condition))
                && criteria.tests().stream().allMatch(test -> test.holds(buffer, row));
    }
}
