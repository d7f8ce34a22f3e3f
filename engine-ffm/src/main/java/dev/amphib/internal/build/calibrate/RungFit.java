package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.Evidence;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** Fits the rules for one k on one route: for each recall, the cheapest under which every kind of query meets it. */
final class RungFit {
    /** What a random direction may miss beyond the target, as a part of the target's own misses and besides. */
    private static final double STRANGE_SHARE = 0.1;

    private static final double STRANGE_ALLOWANCE = 0.005;

    /** Fewer misses than this cannot be shown on so few random directions. */
    static final double LEAST_STRANGE_MISS = 0.015;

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

    private static final int STEADY_DEPTH = StopCurve.DEPTHS.indexOf(10);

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
     * @param steady the typical queries again, at a k of at least ten
     * @param familiar the typical queries that pay no surcharge, which must meet the target by themselves
     */
    private record Option(Evidence evidence, Tally typical, Tally steady, Tally familiar, List<Tally> strange) {}

    private final int k;
    private final int depth;
    private final List<Trace> typical;
    private final List<List<Trace>> strange;
    private final List<Option> options = new ArrayList<>();

    /** Takes the strange traces by kind. With none, the typical ones are of the user's own queries. */
    RungFit(int depth, List<Trace> typical, List<List<Trace>> strange) {
        this.k = Tracer.DEPTHS[depth];
        this.depth = depth;
        this.typical = typical;
        this.strange = strange;
        float high = medianMatch(typical);
        float low =
                (float) strange.stream().mapToDouble(this::medianMatch).min().orElse(high);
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
                        depth < STEADY_DEPTH ? new Tally(typical, STEADY_DEPTH, evidence) : all,
                        surcharge == 0 ? all : new Tally(familiar, depth, evidence),
                        strange.stream()
                                .map(kind -> new Tally(kind, depth, evidence))
                                .toList()));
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
        List<float[]> strangeShortfalls = strange.stream().map(this::shortfalls).toList();
        List<StopCurve.Rung> rungs = new ArrayList<>();
        for (double miss : StopCurve.MISSES) {
            float margin = margin(typicalShortfalls, typical.size(), miss * CODE_SHARE);
            for (int kind = 0; kind < strange.size(); kind++) {
                margin = Math.max(
                        margin,
                        margin(strangeShortfalls.get(kind), strange.get(kind).size(), strangeMiss(miss) * CODE_SHARE));
            }
            rungs.add(fit(miss, margin));
        }
        return rungs;
    }

    private static double strangeMiss(double miss) {
        return Math.max(LEAST_STRANGE_MISS, miss * (1 + STRANGE_SHARE) + STRANGE_ALLOWANCE);
    }

    private StopCurve.Rung fit(double miss, float margin) {
        StopCurve.Rung best = StopCurve.Rung.unreached(margin);
        double least = Double.POSITIVE_INFINITY;
        for (Option option : options) {
            int threshold = threshold(option, miss);
            if (threshold >= Tally.THRESHOLDS) {
                continue;
            }
            double work = option.typical().work(threshold);
            double strangeWork = option.strange().stream()
                    .mapToDouble(kind -> kind.work(threshold))
                    .max()
                    .orElse(1);
            double cost = StrictMath.log(work)
                    + SURCHARGE_WEIGHT * option.evidence().surcharge()
                    + STRANGE_WEIGHT * StrictMath.log(strangeWork);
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

    /** The first threshold at which every kind of query misses no more than its part. */
    private int threshold(Option option, double miss) {
        double own = miss * (1 - CODE_SHARE) * (strange.isEmpty() ? 1 : STAND_IN_SHARE - FIRST_ANSWER_SHARE / k);
        int threshold = Math.max(extrapolated(option, own), meetingTypical(option.familiar(), own));
        for (Tally kind : option.strange()) {
            threshold = Math.max(threshold, meeting(kind, strangeMiss(miss) * (1 - CODE_SHARE), STRANGE_ERRORS, 0));
        }
        return threshold;
    }

    /** A few lost queries show no rate, and waiting for the last of them would make every search several times longer. */
    private int meetingTypical(Tally tally, double miss) {
        return meeting(tally, miss, 1, FEWEST_MISSES);
    }

    /** The first threshold that meets a miss with some standard errors to spare; one past the grid if none does. */
    private int meeting(Tally tally, double miss, double errors, double excusedLost) {
        double measurable = measurable(tally, miss);
        double mostLost = tally.k() < LEAST_K_WITH_LOST
                ? tally.queries()
                : Math.max(excusedLost, LOST_SHARE * miss * tally.queries());
        IntPredicate meets =
                at -> tally.miss(at) + errors * tally.standardError(at) <= measurable && tally.lost(at) <= mostLost;
        int first = tally.first(meets);
        return meets.test(first) ? first : Tally.THRESHOLDS;
    }

    /** A query's misses come together, so its k answers count as about the root of k trials. */
    private double measurable(Tally tally, double miss) {
        return Math.max(miss, FEWEST_MISSES / (tally.queries() * Math.sqrt(tally.k())));
    }

    /** A small k has few trials. Past what they can show, it goes no further than a k with more trials must. */
    private int extrapolated(Option option, double miss) {
        int shown = meetingTypical(option.typical(), miss);
        int steady = meetingTypical(option.steady(), miss) + extrapolation(option.steady(), miss);
        return Math.max(shown, Math.min(shown + extrapolation(option.typical(), miss), steady));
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
