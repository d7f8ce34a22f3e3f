package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.Evidence;
import java.util.List;
import java.util.function.IntPredicate;

/** What the traces of one kind of query would give, at one k, under every threshold of a fine grid. */
final class Tally {
    /** Thresholds run from 0, which stops at once, down in steps of this. */
    static final double STEP = 0.01;

    static final int THRESHOLDS = 640;

    private final int queries;
    private final int k;
    private final long[] missing = new long[THRESHOLDS + 1];
    private final long[] squaredMissing = new long[THRESHOLDS + 1];
    private final long[] lost = new long[THRESHOLDS + 1];
    private final long[] expansions = new long[THRESHOLDS + 1];
    private final long[] scored = new long[THRESHOLDS + 1];

    Tally(List<Trace> traces, int depth, Evidence evidence) {
        this.queries = traces.size();
        this.k = Tracer.DEPTHS[depth];
        for (Trace trace : traces) {
            add(trace.hops(), depth, evidence);
        }
        for (long[] sums : List.of(missing, squaredMissing, lost, expansions, scored)) {
            for (int i = 1; i < THRESHOLDS; i++) {
                sums[i] += sums[i - 1];
            }
        }
    }

    static double threshold(int index) {
        return -index * STEP;
    }

    /** The first threshold that passes a test, or else the last. */
    int first(IntPredicate test) {
        int index = 0;
        while (index < THRESHOLDS - 1 && !test.test(index)) {
            index++;
        }
        return index;
    }

    /** A walk stops at the first hop that meets a threshold, so each hop ends the walk for a run of thresholds. */
    private void add(List<Trace.Hop> hops, int depth, Evidence evidence) {
        int from = 0;
        for (int i = 0; i < hops.size() && from < THRESHOLDS; i++) {
            Trace.Hop hop = hops.get(i);
            double statistic = evidence.of(hop.logDoubts()[depth], hop.logExpansions(), hop.matches()[depth]);
            int to = i == hops.size() - 1 ? THRESHOLDS : (int) Math.min(THRESHOLDS, 1 - statistic / STEP);
            if (to > from) {
                int misses = hop.missing()[depth];
                addRun(missing, from, to, misses);
                addRun(squaredMissing, from, to, misses * misses);
                addRun(lost, from, to, misses == k ? 1 : 0);
                addRun(expansions, from, to, hop.expansions());
                addRun(scored, from, to, hop.scored());
                from = to;
            }
        }
    }

    private static void addRun(long[] differences, int from, int to, int value) {
        differences[from] += value;
        differences[to] -= value;
    }

    int k() {
        return k;
    }

    int queries() {
        return queries;
    }

    /** The mean share of the answers that is missed. */
    double miss(int threshold) {
        return (double) missing[threshold] / k / queries;
    }

    double standardError(int threshold) {
        double squares = (double) squaredMissing[threshold] / k / k / queries;
        return Math.sqrt(Math.max(0, squares - miss(threshold) * miss(threshold)) / queries);
    }

    /** How many queries get nothing right. */
    long lost(int threshold) {
        return lost[threshold];
    }

    double expansions(int threshold) {
        return (double) expansions[threshold] / queries;
    }

    double scored(int threshold) {
        return (double) scored[threshold] / queries;
    }

    double work(int threshold) {
        return scored(threshold) + Calibration.SCORES_PER_EXPANSION * expansions(threshold);
    }
}
