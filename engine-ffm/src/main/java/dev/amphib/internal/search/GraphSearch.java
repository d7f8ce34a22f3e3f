package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.collect.Collector;
import dev.amphib.internal.filter.RowFilter;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.rules.StopRule;
import dev.amphib.internal.table.Graph;
import dev.amphib.internal.walk.Anms;
import dev.amphib.internal.walk.BeamSearch;
import dev.amphib.internal.walk.RecallTermination;
import dev.amphib.internal.walk.Shortlist;
import dev.amphib.internal.walk.Termination;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a {@link Plan.Walk}, a hop at a time, and hands its best nodes to the collector. A walk passes through every
 * node and judges only those that qualify. If they prove to lie too deep it gives way, so a filter costs time and not recall.
 */
final class GraphSearch {
    /** Under a cap, the part kept back for re-scoring is this many rows for each result, up to half of the cap. */
    private static final double RESCORED_PER_RESULT = 2;

    /** Below the very top, scores lie closer together, and so the codes' errors reorder more of them. */
    private static final double FILTERED_MARGIN = 1;

    /** While the k-th answer lies less than this many times deeper than k, the answers lie as they do with no filter. */
    private static final double SHALLOW = 2;

    private final Collector collector;
    private final CostModel costs;
    private final Anms anms;
    private final RecallTermination byRecall;
    private final Shortlist shortlist;
    private Plan.Walk step = new Plan.Walk(StopRule.Doubt.endless(new Route(0, 0, 0, 1)), null, false, 0);
    private double nextWork;
    private boolean mayGiveWay;
    private double nextReview;
    private boolean isTooDeep;

    GraphSearch(Graph graph, Collector collector) {
        this.collector = collector;
        this.costs = new CostModel(graph);
        this.anms = new Anms(graph);
        this.byRecall = new RecallTermination(collector, graph.space());
        this.shortlist = new Shortlist(graph);
    }

    /** Starts a walk for the collector's query, given the step that it would give way to. */
    GraphSearch start(Plan.Walk step, Plan.Step next) {
        this.step = step;
        isTooDeep = false;
        RowFilter filter = collector.filter();
        boolean isFiltered = !step.isTwoHop() && !filter.acceptsAll();
        long cap = collector.allowance();
        nextWork = costs.work(next, collector);
        double patience = costs.patience(step, nextWork, collector);
        mayGiveWay = patience + filter.share() * filter.rows() <= cap;
        nextReview = mayGiveWay && isFiltered ? step.scores() : Double.POSITIVE_INFINITY;
        anms.start(
                collector.query(),
                step.rule(),
                step.rule() instanceof StopRule.Doubt rule ? byRecall.start(rule, step.lenient()) : Termination.AT_ONCE,
                isFiltered ? filter : null,
                mayGiveWay
                        ? (long) patience
                        : cap
                                - (long) Math.min(
                                        cap / 2.0,
                                        RESCORED_PER_RESULT * collector.query().k()),
                Anms.NO_NODE);
        return this;
    }

    /** Returns the search with its next hop chosen, for the caller to expand, or null once the walk is over. */
    @Nullable
    BeamSearch nextHop() {
        BeamSearch search = anms.search();
        if (search.scored() >= nextReview) {
            nextReview *= 2;
            isTooDeep =
                    costs.walkAtDepth(step, search.depthOver(collector.query().k()), collector) - search.scored()
                            > nextWork;
        }
        return !isTooDeep && anms.chooseHop() ? search : null;
    }

    /** Collects the best nodes of a walk that is over, unless it gives way. */
    Outcome finish() {
        BeamSearch search = anms.search();
        RowFilter filter = collector.filter();
        int k = collector.query().k();
        collector.charge(search.scored());
        boolean isSpent = search.allowance() <= 0;
        boolean hasTooFew = search.beam().size() < k;
        if (isTooDeep || (isSpent && mayGiveWay)) {
            return isTooDeep ? Outcome.TOO_DEEP : Outcome.TOO_LONG;
        }
        if (hasTooFew && filter.share() * filter.rows() <= collector.allowance()) {
            return Outcome.TOO_FEW;
        }
        double margin = filter.acceptsAll() || (!step.isTwoHop() && search.depthOver(k) < SHALLOW)
                ? step.rule().margin()
                : Math.max(StopRule.WIDE_MARGIN, step.rule().margin() + FILTERED_MARGIN);
        boolean isCutShort = !shortlist.submit(anms, margin, collector) || isSpent || hasTooFew;
        int ef = step.rule() instanceof StopRule.Pool pool ? pool.ef() : 1;
        collector.finish(
                step.isTwoHop() ? PlanKind.TWO_HOP_WALK : PlanKind.WALK,
                collector.request().effort().hasPool() ? ef : Math.max(ef, search.expansions()),
                isCutShort);
        return isCutShort
                ? Outcome.CUT_SHORT
                : step.rule() instanceof StopRule.Pool ? Outcome.POOL_EXHAUSTED : Outcome.EVIDENCE_MET;
    }
}
