package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Ranker;
import dev.amphib.internal.search.collect.Shortlist;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Candidates;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.calibration.Odds;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Keys;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a {@link Plan#WALK}, a hop at a time. The walk passes through every node, whether it qualifies or not. So a filter or a
 * ranking is the plain search to a greater depth: each time that the {@link StopRule} is met, this looks where the answers lie in the
 * plain ranking, and asks for more if they lie deeper than the rule assumed.
 */
final class GraphSearch {
    /** Under a cap, so many rows for each result are kept back for re-scoring, up to half of the cap. */
    private static final int RESCORED_PER_RESULT = 2;

    /** A margin that loses no answer to speak of. It serves where codes are held against exact scores, which they may understate. */
    private static final double WIDE_MARGIN = 3;

    /** A ranking's deeper rounds may yet raise its results, and so each is at most this many times as deep as the last. */
    private static final int LONGEST_STEP = 4;

    /** Each node that is passed over deepens a walk by so many, as a filter may keep just the nodes that few edges lead to. */
    private static final double PASSED_OVER = 1.4;

    private static final int[] NO_NODES = {};

    private final Space space;
    private final Route route;
    private final Collector collector;
    private final Planner planner;
    private final Supplier<Scan> scan;
    private final Anms anms;
    private final BeamSearch search;
    private final Candidates candidates;
    private final Shortlist shortlist;
    private final Selection selection = new Selection();
    private final Odds odds = new Odds();
    private int[] nodes = {};
    private int[] keys = {};
    private float[] ceilings = {};
    private @Nullable BoostTails tails;
    private int depth;
    private int kth;
    private int handedOver;
    private long charged;
    private double patience;
    private boolean givesWay;
    private boolean isWhole;

    GraphSearch(Graph graph, Route route, Collector collector, Planner planner, Supplier<Scan> scan) {
        this.space = graph.space();
        this.route = route;
        this.collector = collector;
        this.planner = planner;
        this.scan = scan;
        this.anms = new Anms(graph);
        this.search = anms.search();
        this.candidates = search.candidates();
        this.shortlist = new Shortlist(graph, collector);
    }

    /** Starts a walk for the collector's query, which the planner has planned. */
    GraphSearch start() {
        Ranker ranker = collector.ranker();
        tails = ranker == null ? null : new BoostTails(collector, ranker);
        depth = planner.depth();
        patience = planner.patience();
        handedOver = 0;
        charged = 0;
        odds.reset();
        givesWay = false;
        isWhole = true;
        anms.start(collector.query(), effort(), route, width(), planner.work(Plan.WALK, depth), allowance(), NO_NODES);
        return this;
    }

    private Effort effort() {
        return collector.request().effort();
    }

    private int width() {
        return effort().hasPool() ? planner.pool(depth) : depth;
    }

    private long allowance() {
        return collector.allowance()
                - Math.min(
                        collector.allowance() / 2,
                        (long) RESCORED_PER_RESULT * collector.query().k());
    }

    /** Returns the search with its next hop chosen, for the caller to expand, or null once the walk is over. */
    @Nullable
    BeamSearch nextHop() {
        if (search.allowance() > 0 && search.resume()) {
            return search;
        }
        anms.feed();
        while (!anms.isCutShort()) {
            givesWay = anms.work() > patience;
            if (!givesWay && (effort().hasPool() ? search.chooseWithin(width()) : !isSure() && anms.choose())) {
                return search;
            }
            if (givesWay || !goesDeeper()) {
                break;
            }
        }
        return null;
    }

    private boolean isSure() {
        float[] evidence = anms.evidence();
        return evidence != null && planner.rule(depth).isMet(evidence, odds);
    }

    /** Ends a round, and starts another unless the answers stand or a scan would find them sooner. */
    private boolean goesDeeper() {
        Ranker ranker = collector.ranker();
        int wanted = ranker == null ? depthOfAnswers() : depthOfResults(ranker);
        if (wanted <= depth || !isWhole) {
            return false;
        }
        givesWay = candidates.size() < depth
                || planner.work(Plan.WALK, wanted) - anms.work() > planner.work(planner.scanTo(wanted), wanted);
        depth = wanted;
        odds.reset();
        if (!givesWay) {
            anms.deepen(width());
        }
        return !givesWay;
    }

    /** The depth of the plain search that would miss as much. Only the candidates that beat earlier segments are answers, and perhaps one more. */
    private int depthOfAnswers() {
        int k = collector.query().k();
        int answers = collector.hasMinScore() ? Math.min(k, rankOf(collector.minScore()) + 1) : k;
        if (collector.filter().acceptsAll()) {
            kth = answers <= depth ? search.beam().bound(answers) : candidates.bound(answers);
            return answers;
        }
        int count = 0;
        for (long looked = depth; count < answers && looked < (long) depth + 2L * candidates.size(); looked *= 2) {
            count = listQualifying(
                    0, candidates.bound((int) Math.min(looked + answers, Integer.MAX_VALUE)), Integer.MAX_VALUE);
        }
        kth = selection.bound(keys, count, answers);
        if (count < answers) {
            return (int) (2.0 * Math.max(depth, candidates.size()) * answers / (count + answers / 2.0 + 0.5));
        }
        int half = (answers + 1) / 2;
        return depthOf(answers, candidates.countFrom(selection.bound(keys, count, half)), candidates.countFrom(kth));
    }

    /** A walk misses a node more often the lower it ranks. So where all answers lie near the last, it must go twice as deep. */
    private static int depthOf(int answers, int medianRank, int lastRank) {
        double depth = Math.max(lastRank, (double) medianRank * answers / Math.ceilDiv(answers, 2));
        return (int) (answers + PASSED_OVER * (depth - answers));
    }

    /**
     * The same under a ranking, whose results only exact scores can show. For boosts this is the threshold algorithm of Fagin, Lotem and
     * Naor (2001): a row that neither the walk nor the {@link BoostTails} has reached is bounded by the sum of their bounds.
     */
    private int depthOfResults(Ranker ranker) {
        handOverNew();
        if (!collector.hasMinScore()) {
            return (int) ((double) LONGEST_STEP * depth);
        }
        BoostTails boosts = Objects.requireNonNull(tails);
        int needed = 0;
        if (!boosts.settle(meritAt(ranker, depth), meritAt(ranker, 2L * depth), anms.work(), this::collectRows)) {
            needed = (int) Math.min(2.0 * depth, rankOf(ranker.scoreOf(ranker.minMerit() - boosts.bound())));
        }
        int[] ranks = ranker.results().stream()
                .mapToInt(result -> boosts.hasRead(result) ? 0 : rankOf(ranker.scoreOf(result.plain())))
                .sorted()
                .toArray();
        needed = Math.max(needed, depthOf(ranks.length, ranks[(ranks.length - 1) / 2], ranks[ranks.length - 1]));
        return (int) Math.min(needed, (double) LONGEST_STEP * depth);
    }

    private boolean collectRows(Clause rows) {
        isWhole = scan.get().collectRows(rows, Math.max(WIDE_MARGIN, margin()));
        search.limit(charged + allowance());
        return isWhole;
    }

    private double meritAt(Ranker ranker, long rank) {
        return ranker.meritOf(collector
                .query()
                .fromFrame(
                        Keys.score(candidates.bound(Math.clamp(rank, 1, Math.max(1, candidates.size() - 1)))), space));
    }

    /** How many candidates may have an exact score. Codes understate the best rows, so this allows for their error. */
    private int rankOf(double score) {
        return candidates.countFrom(Keys.of((float) (collector.query().toFrame(score, space) - search.error())));
    }

    /** Lists the qualifying candidates from a place on whose keys lie between two bounds, and returns how many there are. */
    private int listQualifying(int from, int bound, int below) {
        int listed = candidates.list(from, bound);
        if (nodes.length < listed + Kernels.SLACK) {
            nodes = new int[2 * listed + Kernels.SLACK];
            keys = nodes.clone();
            ceilings = new float[nodes.length];
        }
        candidates.copyListed(listed, nodes, keys, 0);
        int count = 0;
        for (int i = 0; i < listed; i++) {
            nodes[count] = nodes[i];
            keys[count] = keys[i];
            count += keys[i] < below || below == Integer.MAX_VALUE ? 1 : 0;
        }
        count = collector.filter().acceptsAll() ? count : collector.filter().keepNodes(nodes, keys, count);
        Kernels.WALKS.pad(keys, count);
        return count;
    }

    /** Below the very top, scores lie closer together, and so the codes' errors reorder more of them. */
    private double margin() {
        int k = collector.query().k();
        double own = planner.rule(k).get(StopRule.Field.MARGIN);
        return depth <= k ? own : Math.min(Math.max(WIDE_MARGIN, own + 1), own + Math.log((double) depth / k));
    }

    /** Has the collector score the candidates that have come since the last round and can compete, the best so many first. */
    private void handOverNew() {
        int first = handedOver == 0 ? candidates.bound(depth) : Integer.MAX_VALUE;
        double error = search.error();
        if (handedOver == 0) {
            handOver(listQualifying(0, first, Integer.MAX_VALUE), error);
        }
        handOver(listQualifying(handedOver, leastCompetitive(error), first), error);
        handedOver = candidates.size();
        search.limit(charged + allowance());
    }

    private int leastCompetitive(double error) {
        return collector.hasMinScore()
                ? Keys.of((float) (collector.minScoreIn(space) - Math.max(WIDE_MARGIN, margin()) * error))
                : Keys.NONE + 1;
    }

    private void handOver(int count, double error) {
        collector.charge(search.scored() - charged);
        charged = search.scored();
        float allowed = (float) (Math.max(WIDE_MARGIN, margin()) * error);
        for (int i = 0; i < count; i++) {
            float score = Keys.score(keys[i]);
            ceilings[i] = score + (allowed + 2 * Math.ulp(score));
        }
        shortlist.start(false, collector.allowance());
        shortlist.add(nodes, ceilings, count);
        isWhole &= shortlist.drain(RESCORED_PER_RESULT * collector.query().k());
        collector.charge(shortlist.collected());
    }

    /** Collects the best nodes of a walk that is over. Returns the scan that it gives way to, or null if it has answered. */
    @Nullable
    Plan finish() {
        boolean isCutShort = anms.isCutShort();
        if (collector.ranker() != null) {
            handOverNew();
        } else {
            if (isCutShort || givesWay) {
                depthOfAnswers();
            }
            double error = search.error();
            int bound =
                    kth == Keys.NONE + 1 ? kth : Math.min(kth, Keys.of((float) (Keys.score(kth) - margin() * error)));
            handOver(listQualifying(0, Math.max(bound, leastCompetitive(error)), Integer.MAX_VALUE), error);
        }
        isCutShort |= !isWhole;
        if (collector.hasMinScore() && (isCutShort || !givesWay)) {
            collector.finish(
                    PlanKind.WALK, effort().hasPool() ? width() : Math.max(1, search.expansions()), isCutShort);
            return null;
        }
        // What is left of a cap goes on filling the results.
        collector.skipRepeats();
        return isCutShort ? Plan.VECTOR_SCAN : planner.scanTo(depth);
    }
}
