package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Ranker;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Frontier;
import dev.amphib.internal.search.walk.RecallTermination;
import dev.amphib.internal.search.walk.Shortlist;
import dev.amphib.internal.search.walk.Termination;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a {@link Plan.Walk}, a hop at a time, and hands its best nodes to the collector. A walk passes through every
 * node and judges only those that qualify. If they prove to lie too deep it gives way, so a filter costs time and not recall.
 */
final class GraphSearch {
    /** Under a cap, the part kept back for re-scoring is this many rows for each result, up to half of the cap. */
    private static final double RESCORED_PER_RESULT = 2;

    /** Below the very top, scores lie closer together, and so the codes' errors reorder more of them. */
    private static final double DEEP_MARGIN = 1;

    /** While the k-th answer lies less than this many times deeper than k, the answers lie as they do with no filter. */
    private static final double SHALLOW = 2;

    private final Collector collector;
    private final CostModel costs;
    private final Anms anms;
    private final RecallTermination byRecall;
    private final Shortlist shortlist;
    private final Frontier frontier;
    private final Space space;
    private final Planner planner;
    private final Supplier<Scan> scan;
    private @Nullable Deepening deepening;
    private int depth;
    private long charged;
    private Plan.Walk step = new Plan.Walk(StopRule.Doubt.endless(new Route(0, 0, 0, 1)), null, false, 0);
    private double nextWork;
    private boolean mayGiveWay;
    private double nextReview;
    private boolean isTooDeep;

    GraphSearch(Graph graph, Collector collector, Planner planner, Supplier<Scan> scan) {
        this.space = graph.space();
        this.planner = planner;
        this.scan = scan;
        this.collector = collector;
        this.costs = new CostModel(graph);
        this.anms = new Anms(graph);
        this.byRecall = new RecallTermination(collector, graph.space());
        this.shortlist = new Shortlist(graph);
        this.frontier = new Frontier(anms, collector.filter());
    }

    /** Starts a walk for the collector's query, given the step that it would give way to. */
    GraphSearch start(Plan.Walk step, Plan.Step next) {
        depth = collector.query().k();
        charged = 0;
        isTooDeep = false;
        nextWork = costs.work(next, collector);
        Ranker ranker = collector.ranker();
        deepening = ranker == null ? null : new Deepening(space, collector, ranker, anms, frontier, scan.get());
        long budget = take(step);
        anms.start(
                collector.query(),
                step.rule(),
                termination(step.lenient()),
                isFiltered() ? collector.filter() : null,
                budget,
                Anms.NO_NODE);
        return this;
    }

    private boolean isFiltered() {
        return !step.isTwoHop() && !collector.filter().acceptsAll();
    }

    private Termination termination(StopRule.@Nullable Doubt lenient) {
        return step.rule() instanceof StopRule.Doubt rule ? byRecall.start(depth, rule, lenient) : Termination.AT_ONCE;
    }

    /** Takes a step as the one under way, and returns how many nodes the walk may score in all. */
    private long take(Plan.Walk next) {
        step = next;
        RowFilter filter = collector.filter();
        long cap = collector.allowance();
        double patience = costs.patience(step, nextWork, collector);
        mayGiveWay = patience + filter.share() * filter.rows() <= cap;
        nextReview = mayGiveWay && isFiltered() ? step.scores() : Double.POSITIVE_INFINITY;
        return mayGiveWay
                ? (long) patience
                : cap
                        - (long) Math.min(
                                cap / 2.0,
                                RESCORED_PER_RESULT * collector.query().k())
                        + Math.min(charged, Long.MAX_VALUE - cap);
    }

    /** Returns the search with its next hop chosen, for the caller to expand, or null once the walk is over. */
    @Nullable
    BeamSearch nextHop() {
        BeamSearch search = anms.search();
        if (search.work() >= nextReview) {
            nextReview *= 2;
            isTooDeep = costs.walkAtDepth(step, search.depthOver(depth), collector) - search.work() > nextWork;
        }
        while (!isTooDeep) {
            if (anms.chooseHop()) {
                return search;
            }
            if (deepening == null || !goesDeeper(deepening)) {
                break;
            }
        }
        return null;
    }

    /** Ends a round of a walk whose ranking reorders, and starts another unless the results stand. */
    private boolean goesDeeper(Deepening rounds) {
        BeamSearch search = anms.search();
        charge();
        int wanted = rounds.next(depth, rounds.looksDeeper() ? margin(DEEP_MARGIN) : deepMargin());
        if (wanted == Deepening.SETTLED
                || search.allowance() <= 0
                || search.beam().size() < depth) {
            return false;
        }
        depth = Planner.roundDepth(wanted);
        Plan.Walk deeper = planner.walk(collector.request().effort(), depth);
        isTooDeep = mayGiveWay && costs.work(deeper, collector) - search.work() > nextWork;
        if (!isTooDeep) {
            long budget = take(deeper);
            anms.deepen(depth, deeper.rule(), termination(null), budget);
        }
        return true;
    }

    /** Takes what to add to the rule's own margin, if no filter has pushed the answers deep. */
    private double margin(double extra) {
        boolean isShallow = collector.filter().acceptsAll()
                || (!step.isTwoHop()
                        && anms.search().depthOver(collector.query().k()) < SHALLOW);
        return isShallow ? step.rule().margin() + extra : deepMargin();
    }

    /** A later interest needs this too: its codes are held against exact scores, and codes understate the best rows. */
    private double deepMargin() {
        return Math.max(StopRule.WIDE_MARGIN, step.rule().margin() + DEEP_MARGIN);
    }

    private void charge() {
        collector.charge(anms.search().scored() - charged);
        charged = anms.search().scored();
    }

    /** Collects the best nodes of a walk that is over, unless it gives way. */
    Outcome finish() {
        BeamSearch search = anms.search();
        RowFilter filter = collector.filter();
        charge();
        boolean isSpent = search.allowance() <= 0;
        boolean hasTooFew = search.beam().size() < depth;
        if (isTooDeep || (isSpent && mayGiveWay)) {
            return isTooDeep ? Outcome.TOO_DEEP : Outcome.TOO_LONG;
        }
        if (hasTooFew && filter.share() * filter.rows() <= collector.allowance()) {
            return Outcome.TOO_FEW;
        }

        boolean isCutShort = !(deepening == null ? shortlist.submit(anms, margin(0), collector) : deepening.isWhole())
                || isSpent
                || hasTooFew
                || (!mayGiveWay && anms.hasSkippedHubs());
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
