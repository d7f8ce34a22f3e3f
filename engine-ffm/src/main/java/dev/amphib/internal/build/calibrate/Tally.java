package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.Odds;
import dev.amphib.internal.store.calibration.StopRule;
import java.util.List;
import java.util.Objects;

/** What the traces of one kind of query would give, at one depth, under every threshold of a fine grid. */
final class Tally {
    static final double STEP = 0.02;
    static final int THRESHOLDS = 1200;

    /** The loosest threshold, in log odds. */
    private static final double LOOSEST = 4;

    private final int queries;
    private final int k;
    private final float[] terms = new float[StopRule.TERMS];
    private final double[] missing = new double[THRESHOLDS + 1];
    private final double[] squaredMissing = new double[THRESHOLDS + 1];
    private final double[] lost = new double[THRESHOLDS + 1];
    private final double[] expansions = new double[THRESHOLDS + 1];
    private final double[] work = new double[THRESHOLDS + 1];

    /**
     * Takes a rule whose intercept has not been shifted.
     *
     * @param longest the work at which a walk that is still unsure gives way to an exact scan
     */
    Tally(List<Trace> traces, int k, float[] rule, double longest) {
        this.queries = traces.size();
        this.k = k;
        traces.forEach(trace -> add(trace.hops(), rule, longest));
        for (double[] sums : List.of(missing, squaredMissing, lost, expansions, work)) {
            for (int i = 1; i < sums.length; i++) {
                sums[i] += sums[i - 1];
            }
        }
    }

    static double threshold(int index) {
        return LOOSEST - index * STEP;
    }

    /** A walk stops at the first hop that meets a threshold, so each hop ends the walk for a run of thresholds. */
    private void add(List<Trace.Hop> hops, float[] rule, double longest) {
        Odds odds = new Odds();
        int from = 0;
        for (Trace.Hop hop : hops) {
            int to = (int) Math.min(
                    THRESHOLDS,
                    1 + (LOOSEST - odds.after(StopRule.logOdds(rule, hop.inputs(), terms), hop.inputs())) / STEP);
            if (to > from) {
                addRun(from, to, hop.missing(), hop.expansions(), hop.work());
                from = to;
            }
        }
        // Past the end of its trace, a walk that has all its answers is taken to double its work as the odds fall by e.
        Trace.Hop last = hops.isEmpty() ? null : hops.getLast();
        for (double growth = 1; from < THRESHOLDS; from += (int) (1 / STEP)) {
            growth *= 2;
            boolean scans = last == null || last.missing() > 0 || growth * last.work() > longest;
            addRun(
                    from,
                    Math.min(THRESHOLDS, from + (int) (1 / STEP)),
                    0,
                    last == null ? 0 : last.expansions() * (scans ? 1 : growth),
                    scans ? 2 * longest : growth * Objects.requireNonNull(last).work());
        }
    }

    private void addRun(int from, int to, int misses, double expanded, double worked) {
        addRun(missing, from, to, misses);
        addRun(squaredMissing, from, to, misses * misses);
        addRun(lost, from, to, misses == k ? 1 : 0);
        addRun(expansions, from, to, expanded);
        addRun(work, from, to, worked);
    }

    private static void addRun(double[] differences, int from, int to, double value) {
        differences[from] += value;
        differences[to] -= value;
    }

    int queries() {
        return queries;
    }

    /** The mean share of the answers that is missed. */
    double miss(int threshold) {
        return missing[threshold] / k / queries;
    }

    double standardError(int threshold) {
        double squares = squaredMissing[threshold] / k / k / queries;
        return Math.sqrt(Math.max(0, squares - miss(threshold) * miss(threshold)) / queries);
    }

    /** The share of the queries that get nothing right. */
    double lost(int threshold) {
        return lost[threshold] / queries;
    }

    double expansions(int threshold) {
        return expansions[threshold] / queries;
    }

    double work(int threshold) {
        return work[threshold] / queries;
    }
}
