package dev.amphib.internal.search;

import dev.amphib.internal.kernel.Keys;
import dev.amphib.internal.rules.StopCurve;
import dev.amphib.internal.rules.StopRule;
import org.jspecify.annotations.Nullable;

/** Puts a walk's evidence to its {@link StopRule}, allowing for a filter and for a floor. For one thread. */
final class StopCheck {
    /** The lenient rule is that for this many times the misses. */
    static final double MOST_LENIENCE = 4;

    private static final int DEEPEST_MATCH = StopCurve.DEPTHS.getLast();

    /** Answers that have sunk lie close together, and so are harder than the k-th's rank alone says. */
    private static final double SINKING_RATE = 1.5;

    private final GraphWalk walk;
    private final Foremost foremost = new Foremost();
    private StopRule rule;
    private int k;
    private int witnesses;
    private boolean isFiltered;
    private float scoreOrigin;
    private @Nullable StopRule lenient;
    private int floor;
    private double mostLenience;
    private @Nullable NodeFilter deferred;
    private double expectedSinking;
    private int lastRank;

    StopCheck(GraphWalk walk, StopRule rule) {
        this.walk = walk;
        this.rule = rule;
    }

    void start(StopRule rule, int k, boolean isFiltered) {
        this.rule = rule;
        this.k = k;
        this.isFiltered = isFiltered;
        witnesses = Anms.witnesses(k);
        scoreOrigin = 0;
        lenient = null;
        deferred = null;
        lastRank = k;
    }

    /** Whether the witnesses would hold the answers with room to spare, were only a random share of them to qualify. */
    static boolean canDefer(int k, double share) {
        return k < StopRule.LEAST_WITNESSES && sinkingAt(k / share, k) < 1;
    }

    /**
     * Takes a filter that the walk ignores. Any node is as good a witness as another, and testing one costs cache misses, so
     * it is put only to the leaders of a walk that seems over. If too few pass, the walk goes on under the filter.
     */
    void defer(NodeFilter qualifies, double share) {
        deferred = qualifies;
        expectedSinking = sinkingAt(k / share, k);
        lastRank = 0;
    }

    /** Says that other files have given k rows whose keys would reach a floor. Takes the rule of {@link #MOST_LENIENCE}. */
    void setFloor(int floor, double mostLenience, StopRule lenient) {
        this.mostLenience = mostLenience;
        this.floor = floor;
        this.lenient = lenient;
    }

    /** Says that scores are now measured from another's, and so cannot be held against the floor. */
    void moveOrigin(float score) {
        scoreOrigin = score;
        lenient = null;
    }

    /** The expansions before which the check is not worth making. */
    int earliest() {
        return (lenient == null ? rule : lenient).earliest();
    }

    boolean isMet() {
        double expansions = Math.max(1, walk.expansions());
        double doubt = walk.doubt(witnesses);
        if (isFiltered) {
            return isMetUnderFilter(doubt, expansions);
        }
        float match = match(witnesses);
        if (deferred == null) {
            return isMet(doubt, expansions, match, 0);
        }
        if (!isMet(doubt, expansions, match, expectedSinking)) {
            return false;
        }
        int rank = applyDeferred();
        if (isFiltered) {
            // The new leaders have yet to be looked at for a crowd.
            return false;
        }
        double sinking = sinkingAt(rank, k);
        boolean isMet = sinking <= expectedSinking || isMet(doubt, expansions, match, sinking);
        lastRank = isMet ? rank : 0;
        expectedSinking = sinking;
        return isMet;
    }

    /** Returns the rank of the k-th qualifying leader. */
    private int applyDeferred() {
        NodeFilter qualifies = deferred;
        int rank = qualifies == null ? k : walk.leaders().rankOfQualifying(k, qualifies);
        if (sinkingAt(rank, k) >= 1) {
            walk.lead(witnesses, qualifies);
            isFiltered = true;
            deferred = null;
            rank = k;
            lastRank = k;
        }
        return rank;
    }

    /** Once the walk is over, how many of its leaders it takes to give k rows. */
    int leadersDue() {
        if (lastRank == 0) {
            lastRank = applyDeferred();
        }
        return lastRank;
    }

    private static double sinkingAt(double rank, int k) {
        return SINKING_RATE * StrictMath.log(rank / k) / StrictMath.log((double) Anms.witnesses(k) / k);
    }

    private boolean isMetUnderFilter(double doubt, double expansions) {
        foremost.gather(walk.candidates(), walk.leaders().bound(witnesses));
        double depth = Math.max(k, foremost.countFrom(walk.leaders().bound(k)));
        double sinking = k == witnesses ? 0 : sinkingAt(depth / Math.max(witnesses, foremost.size()) * witnesses, k);
        // The walk has had to go deeper for the same k.
        return isMet(
                doubt,
                expansions * (k / depth),
                scoreOrigin + Keys.score(foremost.bound(Math.min(witnesses, DEEPEST_MATCH))),
                Math.clamp(sinking, 0, 1));
    }

    private boolean isMet(double doubt, double expansions, float match, double sinking) {
        double logDoubt = StrictMath.log(doubt);
        double logExpansions = StrictMath.log(expansions);
        double excess = rule.excess(logDoubt, logExpansions, match, sinking);
        if (lenient == null) {
            return excess <= 0;
        }
        double lenience = lenience() * (1 - sinking);
        return walk.expansions() >= (1 - lenience) * rule.earliest() + lenience * lenient.earliest()
                && (1 - lenience) * excess + lenience * lenient.excess(logDoubt, logExpansions, match, sinking) <= 0;
    }

    /**
     * From 0 to 1, how far to move towards the lenient rule. Only the leaders above the floor are answers, and perhaps one
     * more. The fewer they are, the less a miss among this file's best costs, and its very best are the seldomest missed.
     */
    private double lenience() {
        double fewer = k / (walk.leaders().countFrom(floor) + 1.0);
        return Math.clamp(StrictMath.log(Math.min(fewer, mostLenience)) / StrictMath.log(MOST_LENIENCE), 0, 1);
    }

    /** How well the query matches the data, whatever the filter: the score at a rank. See {@link Evidence}. */
    float match(int witnesses) {
        int rank = Math.min(witnesses, DEEPEST_MATCH);
        return scoreOrigin
                + Keys.score(
                        isFiltered
                                ? walk.candidates().bound(rank)
                                : walk.leaders().bound(rank));
    }

    /** How many times deeper than k the k-th qualifying candidate lies, as far as is known. */
    double depthOverK() {
        if (deferred != null) {
            return Math.max(1, (double) lastRank / k);
        }
        Leaders leaders = walk.leaders();
        return leaders.size() < k
                ? walk.candidates().size() / Math.max(0.5, leaders.size())
                : (double) Math.max(k, walk.candidates().countFrom(leaders.bound(k))) / k;
    }
}
