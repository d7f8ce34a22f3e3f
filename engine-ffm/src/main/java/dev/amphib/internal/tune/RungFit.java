package dev.amphib.internal.tune;

import dev.amphib.internal.rules.Evidence;
import dev.amphib.internal.rules.StopCurve;
import dev.amphib.internal.rules.StopRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Fits the rules for one k on one route: for each recall, the cheapest under which every kind of query meets it. */
final class RungFit {
    /** What a random direction may miss beyond the target. */
    static final double STRANGE_ALLOWANCE = 0.015;

    /** The standard errors that they must have to spare, as there are few of them. */
    private static final double STRANGE_ERRORS = 2;

    /** Stored vectors stand in for real queries, which are often harder. They may miss only this part of the target. */
    private static final double STAND_IN_SHARE = 0.85;

    /** The very best answers are often outliers, which stand-ins test least well. At k = 1 their part is this much less. */
    private static final double FIRST_ANSWER_SHARE = 0.2;

    /** The part of the misses that is left to the codes' errors; the rest is the walk's. */
    private static final double CODE_SHARE = 0.12;

    /** From this k on, few of the misses may come from queries that get nothing right. */
    private static final int LEAST_K_WITH_LOST = 5;

    private static final double LOST_SHARE = 0.1;

    /** A rate cannot be measured from fewer misses than this, so a lower one is reached by extrapolation. */
    private static final double FEWEST_MISSES = 3;

    /** How far the threshold must fall for the misses to fall by a factor of e. */
    private static final double THRESHOLD_PER_LOG_MISS = 0.35;

    private static final float[] SURCHARGES = {0, 0.25f, 0.5f, 0.75f, 1, 1.5f, 2, 2.5f};

    /** Real queries match the data less well than its own vectors do, and so pay more of a surcharge. */
    private static final double SURCHARGE_WEIGHT = 0.1;

    /** In choosing among rules, the weight of the work on random directions. */
    private static final double STRANGE_WEIGHT = 0.05;

    /** Past this many standard errors, a shortfall says only that the scores tie. */
    private static final float WIDEST_MARGIN = 16;

    /**
     * One way to weigh the evidence, and what it gives.
     *
     * @param familiar the typical queries that pay no surcharge, which must meet the target by themselves
     */
    private record Option(
            Evidence evidence,
            Tally typical,
            Tally familiar,
            @Nullable Tally strange) {}

    private final int k;
    private final int depth;
    private final List<Trace> typical;
    private final List<Trace> strange;
    private final List<Option> options = new ArrayList<>();

    /** With no strange traces, the typical ones are of the user's own queries. */
    RungFit(int depth, List<Trace> typical, List<Trace> strange) {
        this.k = Tracer.DEPTHS[depth];
        this.depth = depth;
        this.typical = typical;
        this.strange = strange;
        float high = medianMatch(typical);
        float low = strange.isEmpty() ? high : medianMatch(strange);
        List<Trace> familiar = typical.stream()
                .filter(trace -> trace.finalMatch(depth) >= high)
                .toList();
        boolean tellsApart = high > low && Float.isFinite(high - low);
        for (float surcharge : SURCHARGES) {
            if (surcharge == 0 || tellsApart) {
                Evidence evidence = tellsApart ? new Evidence(high, low, surcharge) : Evidence.DOUBT_ALONE;
                Tally all = new Tally(typical, depth, evidence);
                options.add(new Option(
                        evidence,
                        all,
                        surcharge == 0 ? all : new Tally(familiar, depth, evidence),
                        strange.isEmpty() ? null : new Tally(strange, depth, evidence)));
            }
        }
    }

    private float medianMatch(List<Trace> traces) {
        return (float) traces.stream()
                .mapToDouble(trace -> trace.finalMatch(depth))
                .sorted()
                .toArray()[traces.size() / 2];
    }

    List<StopCurve.Rung> rungs() {
        float[] typicalShortfalls = shortfalls(typical);
        float[] strangeShortfalls = shortfalls(strange);
        return StopCurve.MISSES.stream()
                .map(miss -> fit(
                        miss * (1 - CODE_SHARE),
                        Math.max(
                                margin(typicalShortfalls, typical.size(), miss * CODE_SHARE),
                                margin(strangeShortfalls, strange.size(), miss * CODE_SHARE + STRANGE_ALLOWANCE / 4))))
                .toList();
    }

    private StopCurve.Rung fit(double miss, float margin) {
        StopCurve.Rung best = StopCurve.Rung.unreached(margin);
        double least = Double.POSITIVE_INFINITY;
        for (Option option : options) {
            Tally strange = option.strange();
            double own = strange == null ? miss : miss * (STAND_IN_SHARE - FIRST_ANSWER_SHARE / k);
            int threshold = Math.max(
                    meeting(option.typical(), own, 1) + extrapolation(option.typical(), own),
                    meeting(option.familiar(), own, 1));
            if (strange != null) {
                threshold = Math.max(threshold, meeting(strange, miss + STRANGE_ALLOWANCE, STRANGE_ERRORS));
            }
            if (threshold >= Tally.THRESHOLDS) {
                continue;
            }
            double work = option.typical().work(threshold);
            double cost = StrictMath.log(work)
                    + SURCHARGE_WEIGHT * option.evidence().surcharge()
                    + (strange == null ? 0 : STRANGE_WEIGHT * StrictMath.log(strange.work(threshold)));
            if (cost < least) {
                least = cost;
                best = new StopCurve.Rung(
                        option.evidence(),
                        (float) Tally.threshold(threshold),
                        (float) (StopCurve.EARLIEST_SHARE * option.familiar().expansions(threshold)),
                        margin,
                        (float) work);
            }
        }
        return best;
    }

    /** The first threshold that meets a miss with some standard errors to spare; one past the grid if none does. */
    private int meeting(Tally tally, double miss, double errors) {
        double measurable = measurable(tally, miss);
        double mostLost = k < LEAST_K_WITH_LOST ? tally.queries() : LOST_SHARE * miss * tally.queries();
        IntPredicate meets =
                at -> tally.miss(at) + errors * tally.standardError(at) <= measurable && tally.lost(at) <= mostLost;
        int first = tally.first(meets);
        return meets.test(first) ? first : Tally.THRESHOLDS;
    }

    /** A query's misses come together, so its k answers count as about the root of k trials. */
    private double measurable(Tally tally, double miss) {
        return Math.max(miss, FEWEST_MISSES / (tally.queries() * Math.sqrt(k)));
    }

    private int extrapolation(Tally tally, double miss) {
        return (int) (THRESHOLD_PER_LOG_MISS * StrictMath.log(measurable(tally, miss) / miss) / Tally.STEP);
    }

    private float[] shortfalls(List<Trace> traces) {
        float[] all = new float
                [traces.stream()
                        .mapToInt(trace -> trace.shortfalls()[depth].length)
                        .sum()];
        int count = 0;
        for (Trace trace : traces) {
            float[] some = trace.shortfalls()[depth];
            System.arraycopy(some, 0, all, count, some.length);
            count += some.length;
        }
        Arrays.sort(all);
        return all;
    }

    /** The margin that loses only a share of the answers. Where that is too few to count, it is at least a wide one. */
    private float margin(float[] shortfalls, int queries, double share) {
        int spared = (int) (share * queries * k);
        float seen = spared < shortfalls.length ? shortfalls[shortfalls.length - 1 - spared] : 0;
        // The best answers are the same few nodes for many queries, so their codes' errors are a small sample.
        float margin =
                (queries > 0 && spared < FEWEST_MISSES ? Math.max(seen, StopRule.WIDE_MARGIN) : seen) * (1 + 1f / k);
        return margin < WIDEST_MARGIN ? margin : WIDEST_MARGIN;
    }
}
