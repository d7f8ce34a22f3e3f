package dev.amphib.internal.search;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.CellScan;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.calibration.StopRule.Field;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Points;
import java.util.Objects;
import org.agrona.BitUtil;

/**
 * Chooses the cheapest {@link Plan} for each query on one segment. Work is counted in the nodes that a hop scores in the same time. A
 * cap on work has no say, as it only stops a search. For one thread.
 */
public final class Planner {
    /** A walk's memory grows with what it scores, so past this it gives way to a scan, however large the index. */
    public static final double LONGEST_WALK = 1 << 20;

    /** An answer that is only just ahead is lost if its estimate understates it by this share of a normal tail's bound. */
    private static final double TAIL_SHARE = 0.8;

    /** What a hop spends on a node beside its arithmetic, as the bytes that could be scored in the same time. */
    private static final int HOP_OVERHEAD_BYTES = 200;

    /** Looking at a row without scoring it, and the same where it must be found from its node and tested. */
    private static final double LISTING = 0.04;

    private static final double TESTING = 0.12;

    /** A scan of the codes still scores about so many vectors for each result, and for a few more. */
    private static final int RESCORED_PER_RESULT = 6;

    private final Graph graph;
    private final Calibration calibration;
    private final StopRule rule;
    private final double vectorWork;
    private final int nodes;
    private Effort effort = Effort.ofRecall(1);
    private RowFilter filter;
    private int k;
    private int depth;
    private boolean isExact;

    public Planner(RowStore store) {
        this.graph = store.graph();
        this.calibration = store.calibration();
        this.rule = new StopRule(calibration);
        this.nodes = graph.nodes().size();
        this.filter = new RowFilter(store);
        this.vectorWork = vectorWork(graph);
    }

    private static double vectorWork(Graph graph) {
        int rowBytes = Points.padded(graph.vectors().dimension()) * Float.BYTES;
        Codes codes = graph.codes();
        return (rowBytes + BitUtil.CACHE_LINE_LENGTH)
                / (double) ((codes == null ? rowBytes : codes.rowBytes()) + HOP_OVERHEAD_BYTES);
    }

    /** The work past which a walk with no filter gives way to an exact scan. */
    public static double longestWalk(Graph graph) {
        return Math.min(
                LONGEST_WALK,
                (graph.codes() == null ? vectorWork(graph) : 2 * CellScan.CODE_WORK)
                        * graph.nodes().size());
    }

    /**
     * Plans a search for k rows.
     *
     * @param share the part of all answers that this segment is expected to hold, which is 1 for the first
     * @param reorders whether its ranking looks past the k best scores
     */
    public Plan plan(Effort effort, int k, RowFilter filter, double share, boolean reorders) {
        this.effort = effort;
        this.k = k;
        this.filter = filter;
        depth = Math.clamp(Math.round(share * k / filter.share()), 1, Integer.MAX_VALUE);
        boolean canWalk =
                graph.hasEdges() && (effort.hasPool() ? calibration.covers(0) : calibration.covers(effort.recall()));
        // A margin serves only a recall that a filter, a ranking or an earlier segment has made cheaper to scan for.
        isExact = effort.needsExactScan() || (filter.isOnlyExclusions() && share == 1 && !(reorders && canWalk));
        Plan scan = scanTo(depth);
        boolean walks = canWalk
                && ((effort.hasPool() && filter.acceptsAll())
                        ? pool(depth) < nodes / 2
                        : work(Plan.WALK, depth) < work(scan, depth));
        return walks ? Plan.WALK : scan;
    }

    /** How far down the segment's ranking the last answer is expected to lie. */
    int depth() {
        return depth;
    }

    /** The cheapest scan for answers that lie down to a depth. */
    Plan scanTo(int depth) {
        Plan best = Plan.VECTOR_SCAN;
        if (graph.codes() != null) {
            best = cheaper(best, isExact ? Plan.EXACT_CODE_SCAN : Plan.CODE_SCAN, depth);
        }
        CellTable cells = graph.cells();
        return isExact || cells == null || !cells.coversAll() ? best : cheaper(best, Plan.CELL_SCAN, depth);
    }

    private Plan cheaper(Plan one, Plan other, int depth) {
        return work(other, depth) < work(one, depth) ? other : one;
    }

    /** The work to expect of a plan, if the answers lie down to a depth. */
    double work(Plan plan, int depth) {
        Clause clause = filter.clause();
        double passing = filter.share() * filter.rows();
        double test = filter.narrowsRows() ? TESTING : LISTING;
        double rescoring = vectorWork * RESCORED_PER_RESULT * (k + Kernels.SLACK);
        return switch (plan) {
            case WALK ->
                rule(depth).get(Field.WORK) * (effort.hasPool() ? pool(depth) / (1 + rule.get(Field.EXPANSIONS)) : 1);
            case CELL_SCAN -> {
                CellTable cells = Objects.requireNonNull(graph.cells());
                double read = calibration.covers(effort.recall()) ? rule(depth).get(Field.SCAN_SHARE) : 1;
                yield CellScan.CODE_WORK * (cells.groups() + Math.sqrt(read) * cells.entries())
                        + read * nodes * CellScan.rowWork(graph)
                        + test * Math.min(nodes, RESCORED_PER_RESULT * (double) depth)
                        + rescoring;
            }
            // Rows that are left out by name are looked for only after their codes are read.
            case CODE_SCAN, EXACT_CODE_SCAN ->
                CellScan.CODE_WORK
                                * (plan.isExact() ? 2 : 1)
                                * (clause != null || filter.narrowsRows() ? passing : nodes)
                        + test * (clause == null ? nodes : (double) clause.reach())
                        + rescoring;
            case VECTOR_SCAN -> vectorWork * passing + LISTING * filter.reach();
        };
    }

    /** The work past which a walk gives way, however near its end it may be. One with a pool and no filter never does. */
    double patience() {
        return effort.hasPool() && filter.acceptsAll() ? Double.POSITIVE_INFINITY : longestWalk(graph);
    }

    /** The rule for a depth. With a pool, that is the one for the lowest recall that expands as many nodes. */
    StopRule rule(int depth) {
        if (!effort.hasPool()) {
            return rule.set(depth, effort.recall());
        }
        return rule.setByExpansions(depth, pool(depth));
    }

    /** A pool grows in step with the depth that a filter or a ranking asks for. */
    int pool(int depth) {
        return (int) Math.min(nodes, Math.max(k, effort.ef()) * Math.max(1, (double) depth / k));
    }

    /** By how many standard errors a code or a sketch may understate its row in a scan. */
    double scanMargin() {
        double tail = TAIL_SHARE * Math.sqrt(-2 * Math.log(1 - effort.recall()));
        return calibration.covers(effort.recall()) ? Math.max(tail, rule(k).get(Field.MARGIN)) : tail;
    }

    /** The lead below which a scan of cells stops. */
    double scanLead() {
        return calibration.covers(effort.recall()) ? rule(k).get(Field.SCAN_LEAD) : Double.NEGATIVE_INFINITY;
    }
}
