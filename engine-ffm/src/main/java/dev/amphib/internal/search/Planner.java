package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.RecallTermination;
import dev.amphib.internal.search.walk.TwoHopEdges;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.Effort;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopCurves;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import java.util.Objects;
import java.util.stream.Stream;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** Chooses each query's {@link Plan} for one segment. It keeps the plans that it has made, so as not to allocate. For one thread. */
public final class Planner {
    /** Rules for more misses than this stop walks that have not yet come near the answers. */
    private static final double MOST_LENIENT_MISS = 0.25;

    /** The rules were fitted on the whole graph, so a two-hop walk asks for fewer misses by this factor. */
    private static final double TWO_HOP_CAUTION = 3;

    /** An answer that is only just ahead is lost if its code understates it by this share of a normal tail's bound. */
    private static final double TAIL_SHARE = 0.8;

    private static final int MOST_MENUS = 256;

    /**
     * The steps that are open to one effort at one k, and the plans made of them so far.
     *
     * @param beatsScan whether the walk can be trusted to meet its target, and usually costs less than an exact scan
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Menu(
            Effort effort,
            int k,
            Plan.ProjectedScan projected,
            Plan.Walk walk,
            boolean beatsScan,
            Plan.@Nullable Walk twoHop,
            Plan.Scan likely,
            @Nullable Plan[] plans) {
        boolean isFor(Effort wanted, int count) {
            return k == count && effort.equals(wanted);
        }

        Plan plan(boolean projects, boolean walks, Plan.@Nullable Walk detour, Plan.Scan scan) {
            int variant = (projects ? 16 : 0)
                    | (walks ? 8 : 0)
                    | (detour != null ? 4 : 0)
                    | (scan.readsCodes() ? 2 : 0)
                    | (scan.margin() == Plan.Scan.CERTAIN ? 1 : 0);
            Plan plan = plans[variant];
            if (plan == null) {
                plan = new Plan(
                        Stream.<Plan.@Nullable Step>of(projects ? projected : null, walks ? walk : null, detour, scan)
                                .filter(Objects::nonNull)
                                .toList());
                plans[variant] = plan;
            }
            return plan;
        }
    }

    private final Graph graph;
    private final Calibration calibration;
    private final @Nullable Route chosenEdges;
    private final CostModel costs;
    private final Int2ObjectHashMap<Menu> menus = new Int2ObjectHashMap<>();
    private @Nullable Menu last;

    /** Takes the edge counts that the user chose when opening the index, if any. */
    public Planner(Graph graph, Calibration calibration, @Nullable Route chosenEdges) {
        this.graph = graph;
        this.calibration = calibration;
        this.chosenEdges = chosenEdges;
        this.costs = new CostModel(graph);
    }

    Plan plan(Collector collector, boolean hasProjections) {
        Query query = collector.query();
        RowFilter filter = collector.filter();
        Menu menu = menu(collector.request().effort(), query.k());
        if (query.allTie()) {
            return menu.plan(false, false, null, Plan.Scan.OF_VECTORS);
        }
        // A margin serves only a recall target that a filter or a ranking sends to a scan, or a small segment's share
        // of one.
        boolean reorders = collector.ranker() != null && menu.beatsScan();
        boolean isExact = menu.effort().needsExactScan()
                || (filter.isOnlyExclusions() && !reorders && (graph.hasEdges() || !collector.hasMinScore()));
        Plan.Scan ofCodes = isExact ? Plan.Scan.OF_CODES : menu.likely();
        Plan.Scan scan = graph.codes() != null && isCheaper(ofCodes, Plan.Scan.OF_VECTORS, collector)
                ? ofCodes
                : Plan.Scan.OF_VECTORS;
        Plan.Walk twoHop =
                isExact || collector.request().isCapped() || collector.ranker() != null ? null : menu.twoHop();
        twoHop = twoHop != null && isCheaper(twoHop, scan, collector) ? twoHop : null;
        boolean walkPays = menu.beatsScan()
                && (filter.acceptsAll() || isCheaper(menu.walk(), twoHop == null ? scan : twoHop, collector));
        boolean scanFits = filter.share() * filter.rows() <= collector.allowance();
        return menu.plan(
                hasProjections && collector.hasMinScore(), walkPays || (!scanFits && graph.hasEdges()), twoHop, scan);
    }

    private boolean isCheaper(Plan.Step step, Plan.Step other, Collector collector) {
        return costs.work(step, collector) < costs.work(other, collector);
    }

    /** Rounds a depth up to a power of the root of two, so that few need plans of their own. */
    static int roundDepth(int depth) {
        int power = Integer.highestOneBit(depth);
        return depth == power ? depth : depth <= power * 1.42 ? (int) (power * 1.42) : 2 * power;
    }

    /** The walk for an effort, whether or not it would pay. */
    public Plan.Walk walk(Effort effort, int k) {
        return menu(effort, k).walk();
    }

    /** What a query with no filter does first. */
    public Plan.Step usualStep(Effort effort, int k) {
        Menu menu = menu(effort, k);
        return menu.beatsScan() ? menu.walk() : Plan.Scan.OF_CODES;
    }

    private Menu menu(Effort effort, int k) {
        if (last == null || !last.isFor(effort, k)) {
            last = lookUp(effort, k);
        }
        return last;
    }

    private Menu lookUp(Effort effort, int k) {
        int hash = 31 * effort.hashCode() + k;
        Menu menu = menus.get(hash);
        if (menu == null || !menu.isFor(effort, k)) {
            if (menus.size() == MOST_MENUS) {
                menus.clear();
            }
            menu = newMenu(effort, k);
            menus.put(hash, menu);
        }
        return menu;
    }

    private Menu newMenu(Effort effort, int k) {
        StopRule rule = effort.hasPool() ? poolRule(Math.max(k, effort.ef()), k) : recallRule(effort, k);
        boolean beatsScan = effort.hasPool()
                ? graph.hasEdges() && Math.max(k, effort.ef()) < graph.nodes().size() / 2
                : rule.work() < costs.exactScan();
        double margin = effort.needsExactScan()
                ? Plan.Scan.CERTAIN
                : TAIL_SHARE * Math.sqrt(-2 * Math.log(1 - effort.recall()));
        return new Menu(
                effort,
                k,
                new Plan.ProjectedScan(
                        Math.max(StopRule.WIDE_MARGIN, margin),
                        costs.mostSurvivors(beatsScan ? rule.work() : Double.POSITIVE_INFINITY)),
                new Plan.Walk(
                        rule.on(route(rule.route(), effort)),
                        beatsScan ? lenientRule(rule, k, effort.recall()) : null,
                        false,
                        rule.work()),
                beatsScan,
                beatsScan && chosenEdges == null && !effort.needsExactScan()
                        ? twoHopWalk(rule, k, effort.recall())
                        : null,
                new Plan.Scan(true, Math.max(graph.hasEdges() ? rule.margin() : 0, margin)),
                new Plan[32]);
    }

    private StopRule poolRule(int ef, int k) {
        Route route = calibration.standard();
        return new StopRule.Pool(
                route.withEntries(Math.max(route.entries(), ef)),
                Math.min(ef, graph.nodes().size()),
                calibration.margin(k, ef),
                calibration.work(ef));
    }

    private StopRule recallRule(Effort effort, int k) {
        boolean isByHand =
                chosenEdges != null || effort.euclideanSteps() != Effort.UNSET || effort.entries() != Effort.UNSET;
        StopRule rule = effort.recall() < 1 ? calibration.choose(k, effort.recall(), isByHand) : null;
        return rule == null ? StopRule.Doubt.endless(calibration.standard()) : rule;
    }

    /** A calibrated route, with whatever the user has set by hand in its place. */
    private Route route(Route calibrated, Effort effort) {
        Route edges = chosenEdges == null ? calibrated : chosenEdges;
        return new Route(
                edges.dominators(),
                edges.euclidean(),
                effort.euclideanSteps() == Effort.UNSET ? calibrated.euclideanSteps() : effort.euclideanSteps(),
                Math.min(
                        effort.entries() == Effort.UNSET ? calibrated.entries() : effort.entries(),
                        graph.entries().size()),
                calibrated.readsHubs() && effort.entries() == Effort.UNSET);
    }

    private StopRule.@Nullable Doubt lenientRule(StopRule rule, int k, double recall) {
        double miss = Math.min(MOST_LENIENT_MISS, RecallTermination.MOST_LENIENCE * (1 - recall));
        return rule instanceof StopRule.Doubt && miss > 1 - recall && calibration instanceof StopCurves curves
                ? curves.chooseOn(rule.route(), k, 1 - miss)
                : null;
    }

    /** Its answers match the query poorly because of the filter, and its sample has shown it where they lie, so it pays no surcharge. */
    private Plan.@Nullable Walk twoHopWalk(StopRule usual, int k, double recall) {
        StopRule rule =
                calibration.choose(k, 1 - Math.max(StopCurve.MISSES.getLast(), (1 - recall) / TWO_HOP_CAUTION), true);
        return rule == null || rule.work() >= costs.exactScan()
                ? null
                : new Plan.Walk(
                        rule.withoutSurcharge()
                                .on(rule.route().withEuclideanSteps(0).withEntries(TwoHopEdges.ENTRIES)),
                        null,
                        true,
                        TwoHopEdges.ENTRIES + CostModel.SLOW_WALK * usual.work());
    }
}
