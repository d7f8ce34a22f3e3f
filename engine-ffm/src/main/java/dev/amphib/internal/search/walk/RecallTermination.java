package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Selection;
import dev.amphib.internal.store.calibration.Evidence;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.util.math.Keys;
import org.jspecify.annotations.Nullable;

/** Stops a walk once its {@link Evidence} meets a rule, allowing for a filter and for what earlier segments have found. */
public final class RecallTermination implements Termination {
    /** The lenient rule is that for this many times the misses. */
    public static final double MOST_LENIENCE = 4;

    /** Answers below the top lie close together, and so are harder than the k-th's rank alone says. */
    private static final double SHIFT_RATE = 1.5;

    private static final double LOG_HUB_REACH = StrictMath.log(HubScan.REACH);

    private final Collector collector;
    private final Space space;
    private final Selection selection = new Selection();

    /** Under a filter, the keys of all candidates that reach the beam. Ranking these few spares passes over the rest. */
    private int[] keys = {};

    private StopRule.Doubt rule = StopRule.Doubt.endless(new Route(0, 0, 0, 1));
    private StopRule.@Nullable Doubt lenient;
    private int minKey;
    private int k;

    public RecallTermination(Collector collector, Space space) {
        this.collector = collector;
        this.space = space;
    }

    /** Starts on the collector's query, for k results. Takes the rule for {@link #MOST_LENIENCE}, if there is one. */
    public Termination start(int k, StopRule.Doubt rule, StopRule.@Nullable Doubt lenient) {
        this.k = k;
        this.rule = rule;
        this.lenient = collector.hasMinScore() && collector.filter().isOnlyExclusions() ? lenient : null;
        minKey = this.lenient == null ? Keys.NONE : Keys.of(collector.minScoreIn(space));
        return this;
    }

    @Override
    public int earliest(Anms walk) {
        return (lenient == null || walk.isRefined() ? rule : lenient).earliest();
    }

    @Override
    public boolean isMet(Anms walk) {
        BeamSearch search = walk.search();
        Beam beam = search.beam();

        int width = Anms.beamWidth(k);
        if (!beam.isFiltered()) {
            return isMet(walk, Math.max(1, search.expansions()), walk.match(width), 0, 0);
        }
        int size = gather(search.candidates(), beam.bound(width));
        double depth = Math.max(k, Kernels.WALKS.countFrom(keys, size, beam.bound(k)));
        double rank = depth / Math.max(width, size) * width;
        double shift = k == width ? 0 : SHIFT_RATE * StrictMath.log(rank / k) / StrictMath.log((double) width / k);
        float match = walk.scoreOf(selection.bound(keys, size, Anms.matchRank(width)));
        // The walk has had to go deeper for the same k.
        return isMet(
                walk,
                Math.max(1, search.expansions()) * (k / depth),
                match,
                Math.clamp(shift, 0, 1),
                Math.min(1, StrictMath.log(depth / k) / LOG_HUB_REACH));
    }

    private int gather(Candidates candidates, int bound) {
        int size = candidates.list(0, bound);
        if (keys.length < size + Kernels.SLACK) {
            keys = new int[2 * size + Kernels.SLACK];
        }
        for (int i = 0; i < size; i++) {
            keys[i] = candidates.key(candidates.listed(i));
        }
        Kernels.WALKS.pad(keys, size);
        return size;
    }

    private boolean isMet(Anms walk, double expansions, float match, double rankShift, double hubShift) {
        BeamSearch search = walk.search();
        double logDoubt = StrictMath.log(search.doubt(Anms.beamWidth(k)));
        double logExpansions = StrictMath.log(expansions);
        double excess = rule.excess(logDoubt, logExpansions, match, rankShift, hubShift);
        // A refined walk measures scores from another's, so they cannot be held against the collector's.
        if (lenient == null || walk.isRefined()) {
            return excess <= 0;
        }
        double weight = lenience(search.beam()) * (1 - rankShift);
        return search.expansions() >= (1 - weight) * rule.earliest() + weight * lenient.earliest()
                && (1 - weight) * excess + weight * lenient.excess(logDoubt, logExpansions, match, rankShift, hubShift)
                        <= 0;
    }

    /**
     * From 0 to 1, how far to move towards the lenient rule. Only the competitive nodes are answers, and perhaps one more.
     * The fewer they are, the less a miss among this segment's best costs, and its very best are the seldomest missed.
     */
    private double lenience(Beam beam) {
        double fewer = k / (beam.countFrom(minKey) + 1.0);
        return Math.clamp(StrictMath.log(Math.min(fewer, collector.lenience())) / StrictMath.log(MOST_LENIENCE), 0, 1);
    }
}
