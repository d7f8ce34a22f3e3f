package dev.amphib.internal.catalogue;

import dev.amphib.Metric;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.search.Answer;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.IdSelection;
import dev.amphib.internal.search.RowScorer;
import dev.amphib.internal.search.TopRows;

/** An exact search of the buffer. It puts the filter only to rows that score well enough. For one thread. */
final class BufferScan {
    private static final int BATCH = 128;

    private final TopRows top = new TopRows();
    private final int[] batch = new int[BATCH];
    private final double[] scores = new double[BATCH + Kernels.SLACK];
    private final Answer answer = new Answer();
    private double[] query = {};

    Answer run(View view, float[] vector, int k, Criteria criteria, int skipped, double floor) {
        View.Slice slice = view.buffered();
        Buffer buffer = view.buffer();
        Metric metric = view.schema().settings().metric();
        boolean euclidean = metric == Metric.EUCLIDEAN;
        if (query.length != Points.padded(vector.length)) {
            query = Points.zero(vector.length);
        }
        RowScorer.toQuery(vector, metric, query);
        double norm = euclidean ? Double.POSITIVE_INFINITY : Points.norm(query) * (1 + 0x1p-40);
        top.reset(Math.clamp(slice.live(), 1, k));
        top.raiseFloor(floor);
        long scored = 0;
        int row = 0;
        while (row < slice.rows() && scored < criteria.request().maxScored()) {
            int count = 0;
            double lowest = top.floor();
            for (long most = Math.min(BATCH, criteria.request().maxScored() - scored);
                    row < slice.rows() && count < most;
                    row++) {
                batch[count] = row;
                count += buffer.norm(row) * norm < lowest ? 0 : 1;
            }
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
        return answer.set(top, scored, row < slice.rows() ? 1 : 0, row < slice.rows());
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
