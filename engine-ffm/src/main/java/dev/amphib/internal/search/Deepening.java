package dev.amphib.internal.search;

import dev.amphib.internal.codec.Space;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.GroupedTopK;
import dev.amphib.internal.search.collect.Ranker;
import dev.amphib.internal.search.collect.Ranking;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.Frontier;
import dev.amphib.internal.store.calibration.StopRule;

/**
 * Decides how deep a walk must go under a ranking that reorders. This is the threshold algorithm of Fagin, Lotem and Naor (2001). The
 * walk gives the rows with high scores, and the {@link BoostTails} those with high boosts. A row that neither has reached is bounded by
 * the sum of their bounds, and the search ends once that sum is no more than the k-th result's merit.
 */
final class Deepening {
    /** What {@link #next} returns once the results stand. */
    static final int SETTLED = 0;

    /**
     * A walk misses a row more often the lower it ranks, and a plain search's results lie at half of its depth in the mean. So a walk
     * that is a little over twice as deep as the mean rank of these results misses no more.
     */
    private static final double DEPTH_PER_MEAN_RANK = 2.5;

    /** Deeper rounds may yet raise the results, and so each is at most this many times as deep as the last. */
    private static final int LONGEST_STEP = 4;

    private final Space space;
    private final Collector collector;
    private final Anms walk;
    private final Frontier frontier;
    private final Scan scan;
    private final Ranker ranker;
    private final BoostTails tails;
    private boolean isFirstRound = true;
    private boolean isWhole = true;
    private float error;

    Deepening(Space space, Collector collector, Ranker ranker, Anms walk, Frontier frontier, Scan scan) {
        this.space = space;
        this.collector = collector;
        this.ranker = ranker;
        this.walk = walk;
        this.frontier = frontier;
        this.scan = scan;
        this.tails = new BoostTails(collector, ranker);
        frontier.start();
    }

    /** Several interests alone take only the plain best of each. */
    boolean looksDeeper() {
        Ranking ranking = collector.request().ranking();
        return ranking.cap() != null || !ranking.boosts().isEmpty();
    }

    /** False if the cap on work has left rows out. */
    boolean isWhole() {
        return isWhole;
    }

    /**
     * Collects what a walk has found by the end of a round, and returns the depth that it must go on to, or {@link #SETTLED}.
     *
     * @param margin by how many standard errors a code may understate its row
     */
    int next(int depth, double margin) {
        error = (float) walk.search().error();
        float allowed = (float) (margin * error);
        if (isFirstRound) {
            collect(frontier.listBest(depth, allowed));
        }
        collect(frontier.listNew(collector.minScoreIn(space), isFirstRound ? depth : 0, allowed));
        isFirstRound = false;
        if (!looksDeeper()) {
            return SETTLED;
        }
        int reach = frontier.candidatesWithin(depth);
        double needed = collector.hasMinScore() ? 0 : LONGEST_STEP * (double) reach;
        if (tails.size() > 0 && !readTails(meritAt(reach), meritAt(2.0 * reach), margin)) {
            needed = Math.max(needed, Math.min(2.0 * reach, rankOf(ranker.minMerit() - tails.bound())));
        }
        needed = Math.max(needed, DEPTH_PER_MEAN_RANK * meanRank());
        return needed <= reach || !isWhole
                ? SETTLED
                : (int) Math.min(
                        Integer.MAX_VALUE / 2.0, Math.max(depth + 1, depth * Math.min(needed / reach, LONGEST_STEP)));
    }

    /** How many candidates may have a plain merit. Codes understate the best rows, so this allows for their error. */
    private int rankOf(double merit) {
        return frontier.rankOf(collector.query().toFrame(ranker.scoreOf(Math.max(-Double.MAX_VALUE, merit)), space)
                - error);
    }

    /** Where the results lie in the plain ranking. One from a tail that has been read could not have been missed, and counts as 0. */
    private double meanRank() {
        double bound = tails.size() > 0 ? tails.bound() : Double.POSITIVE_INFINITY;
        double sum = 0;
        for (GroupedTopK.Entry result : ranker.results()) {
            sum += result.merit() - result.plain() > bound + Math.ulp(result.merit())
                    ? 0
                    : rankOf(result.plain()) - 0.5;
        }
        return sum / collector.query().k();
    }

    private void collect(int count) {
        isWhole &= count == 0 || scan.collectScored(frontier.nodes(), frontier.ceilings(), count);
    }

    private double meritAt(double rank) {
        return ranker.meritOf(collector.query().fromFrame(frontier.scoreAt(rank), space));
    }

    /**
     * Reads tails for as long as that lowers the bound more cheaply than walking on would, and returns whether the results stand.
     *
     * @param walked the most that a row which the walk has missed can score
     * @param walkedOn the same, were the walk to go twice as deep
     */
    private boolean readTails(double walked, double walkedOn, double margin) {
        double rowsPerStep = CostModel.tailRowsPerStep(walk.search().work());
        while (isWhole && collector.hasMinScore()) {
            double excess = walked + tails.bound() - ranker.minMerit();
            if (excess <= 0) {
                return true;
            }
            Clause rows = tails.readBest(excess, Math.min(excess, walked - walkedOn), rowsPerStep);
            if (rows == null) {
                return false;
            }
            isWhole = scan.collectRows(rows, walk.codes(), Math.max(StopRule.WIDE_MARGIN, margin));
        }
        return false;
    }
}
