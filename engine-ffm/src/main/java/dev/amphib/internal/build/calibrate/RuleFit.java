package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.calibration.StopRule.Field;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fits the rules for one depth: one regression, and for each recall the loosest thresholds at which every kind of query meets it. */
final class RuleFit {
    /** The part of the misses that is left to the codes' errors; the rest is the walk's. */
    private static final double CODE_SHARE = 0.15;

    /** The part that is left to the cells that a scan does not read. Its sketches and codes have the rest. */
    private static final double CELL_SHARE = 0.5;

    /** The standard errors that each kind must have to spare. Few answers are measured least well, and need more. */
    private static final double ERRORS = 0.4;

    /** From k = 10 on, at most this part of the misses may come from queries that get nothing right. */
    private static final double LOST_SHARE = 0.1;

    /** A rate cannot be measured from fewer misses than this, so a lower one is reached by the regression's own odds. */
    private static final double FEWEST_MISSES = 5;

    /** Past this many standard errors, a shortfall says only that the scores tie. */
    private static final float WIDEST_MARGIN = 16;

    private static final int BANDS = 16;

    /** A band is too small to show a lower rate: one lost query would set the threshold for all. */
    private static final double LEAST_BAND_MISS = 0.015;

    private final int k;

    private final float[] fitted;
    private final List<Tally> tallies;
    private final List<Tally> bands;
    private final List<double[]> shortfalls;
    private final List<double[]> lags;
    private final double[] otherLeads;

    /** Takes the traces of each kind. The first kind is the typical one, whose work is the one to expect. */
    RuleFit(int k, List<List<Trace>> kinds, double longest) {
        this.k = k;

        List<Trace.Hop> hops = kinds.stream()
                .flatMap(List::stream)
                .flatMap(trace -> trace.hops().stream())
                .toList();
        this.fitted = LogisticRegression.fit(hops, k);
        this.tallies = kinds.stream()
                .map(traces -> new Tally(traces, k, fitted, longest))
                .toList();
        this.bands = bands(kinds)
                .map(traces -> new Tally(traces, k, fitted, longest))
                .toList();
        this.shortfalls = kinds.stream()
                .map(traces -> sorted(traces, Trace::shortfalls, 1))
                .toList();
        this.lags =
                kinds.stream().map(traces -> sorted(traces, Trace::leads, -1)).toList();
        this.otherLeads = sorted(kinds.getFirst(), Trace::otherLeads, 1);
    }

    /** The stand-ins again, in bands by their level. A kind that passes as a whole may hide a minority that is just what users ask. */
    private static Stream<List<Trace>> bands(List<List<Trace>> kinds) {
        List<Trace> all = kinds.stream()
                .flatMap(List::stream)
                .filter(trace -> !trace.hops().isEmpty())
                .sorted(Comparator.comparingDouble(
                        trace -> trace.hops().getLast().inputs()[StopRule.Input.LEVEL.place]))
                .toList();
        int count = kinds.size() == 1 ? 0 : Math.min(all.size(), BANDS);
        return IntStream.range(0, count)
                .mapToObj(band -> all.subList(band * all.size() / count, (band + 1) * all.size() / count));
    }

    private static double[] sorted(List<Trace> traces, Function<Trace, float[]> values, int sign) {
        return traces.stream()
                .map(values)
                .flatMapToDouble(some -> IntStream.range(0, some.length).mapToDouble(i -> sign * some[i]))
                .sorted()
                .toArray();
    }

    float[] rule(double miss) {
        float[] rule = fitted.clone();
        double errors = Math.max(ERRORS, 1 / Math.sqrt(k));
        int threshold = IntStream.concat(
                        tallies.stream().mapToInt(tally -> threshold(tally, miss * (1 - CODE_SHARE), errors)),
                        bands.stream().mapToInt(band -> threshold(band, Math.max(miss, LEAST_BAND_MISS), 0)))
                .max()
                .orElseThrow();
        // Each kind was allowed one lost query, which may be chance. The odds are lowered a little for the last ones.
        for (int last = Math.min(threshold + (int) (1 / Tally.STEP), Tally.THRESHOLDS);
                threshold < last && losesAny(threshold, miss); ) {
            threshold++;
        }
        Tally typical = tallies.getFirst();
        int within = Math.min(threshold, Tally.THRESHOLDS - 1);
        double lead = -mostOf(lags, miss * CELL_SHARE);
        rule[Field.INTERCEPT.place] -= (float) Tally.threshold(threshold);
        rule[Field.MARGIN.place] = (float) Math.min(WIDEST_MARGIN, mostOf(shortfalls, miss * CODE_SHARE));
        rule[Field.EXPANSIONS.place] = (float) typical.expansions(within);
        rule[Field.WORK.place] = threshold == within ? (float) typical.work(within) : Float.POSITIVE_INFINITY;
        rule[Field.SCAN_LEAD.place] = (float) lead;
        rule[Field.SCAN_SHARE.place] = (float) Arrays.stream(otherLeads)
                .map(other -> other >= lead ? 1 : 0)
                .average()
                .orElse(1);
        return rule;
    }

    /** A query's misses come together, so its k answers count as about the root of k trials. */
    private int threshold(Tally tally, double miss, double errors) {
        double measurable = Math.max(miss, FEWEST_MISSES / (tally.queries() * Math.sqrt(k)));
        double mostLost = k < 10 ? 1 : Math.max(LOST_SHARE * miss, 1.0 / tally.queries());
        int threshold = 0;
        while (threshold < Tally.THRESHOLDS
                && (tally.miss(threshold) + errors * tally.standardError(threshold) > measurable
                        || tally.lost(threshold) > mostLost)) {
            threshold++;
        }
        return threshold + (int) (StrictMath.log(measurable / miss) / Tally.STEP);
    }

    private boolean losesAny(int threshold, double miss) {
        return k >= 10
                && tallies.stream()
                        .anyMatch(tally -> tally.lost(threshold) > LOST_SHARE * Math.max(miss, LEAST_BAND_MISS));
    }

    /** The value that only a share of each kind's exceed. Where those are too few to count, the tail is taken to fall off exponentially. */
    private static double mostOf(List<double[]> kinds, double share) {
        double most = Double.NEGATIVE_INFINITY;
        for (double[] sorted : kinds) {
            double spared = share * sorted.length;
            double seen = highest(sorted, Math.max(spared, FEWEST_MISSES));
            double perFactorOfE = (seen - highest(sorted, FEWEST_MISSES * Math.E * Math.E)) / 2;
            most = Math.max(
                    most,
                    spared >= FEWEST_MISSES ? seen : seen + perFactorOfE * StrictMath.log(FEWEST_MISSES / spared));
        }
        return Double.isNaN(most) ? Float.MAX_VALUE : most;
    }

    private static double highest(double[] sorted, double rank) {
        return sorted.length == 0 ? 0 : sorted[Math.max(0, sorted.length - 1 - (int) rank)];
    }
}
