package dev.amphib.internal.search;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.HubScan;
import dev.amphib.internal.search.walk.TwoHopEdges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.HubLists;
import dev.amphib.internal.util.math.Points;

/** Every estimate of a search's work on one segment, in one unit: the nodes that a walk scores in the same time. */
public record CostModel(Graph graph) {
    /** A walk's memory grows with what it scores, so past this it gives way to a scan, however large the index. */
    public static final double LONGEST_WALK = 1 << 20;

    /** A walk may always spend this many times what it is expected to, as its slowest queries do. */
    static final double SLOW_WALK = 2;

    /** The queries that projections leave many nodes for are those that take a walk this many times its usual work. */
    private static final double HARD_WALK = 3;

    /** A walk's work grows about as this power of the rank at which its k-th answer lies. */
    private static final double DEPTH_POWER = 0.75;

    /** Each score of a two-hop walk takes this much for every node that is tested to find it. */
    private static final double TWO_HOP_TEST = 2.5;

    /** What a walk spends on a node beside its arithmetic, as the bytes that could be scored in the same time. */
    private static final int WALK_OVERHEAD_BYTES = 200;

    /** The same for a scan, which has no edges to follow and no misses to wait for. */
    private static final int SCAN_OVERHEAD_BYTES = 64;

    /** A scanned code, with the vectors that it cannot rule out for certain. */
    private static final double CERTAIN_CODE = 0.6;

    /** The same, with the few that a margin leaves. */
    private static final double LIKELY_CODE = 0.25;

    /** A code in the sample that a two-hop walk starts from. Each lies in a cache line of its own. */
    private static final double SAMPLED_CODE = 0.5;

    /** Looking at a row or a slot without scoring it. */
    private static final double LISTING = 0.04;

    /** The same, where a node's row must be found and tested. */
    private static final double TESTING = 0.12;

    /** A scan of the codes still scores about so many vectors for each result, and so many more while it has no score to beat. */
    private static final double RESCORED_PER_RESULT = 6;

    private static final double RESCORED_AT_FIRST = 128;

    /** A row from the tail of a boost, whose code lies anywhere. */
    private static final double TAIL_ROW = 0.6;

    /** How many rows of a boost's tail can be read in the time that would take a walk twice as deep, given its scores so far. */
    static double tailRowsPerStep(long scored) {
        return (Math.pow(2, DEPTH_POWER) - 1) * (double) scored / TAIL_ROW;
    }

    /** An exact search with no filter. */
    public double exactScan() {
        return graph.codes() == null
                ? vectors(graph.vectors().rows())
                : CERTAIN_CODE * graph.nodes().size();
    }

    private double vectors(double rows) {
        int rowBytes = Points.padded(graph.vectors().dimension()) * Float.BYTES;
        Codes codes = graph.codes();
        return rows
                * (rowBytes + SCAN_OVERHEAD_BYTES)
                / ((codes == null ? rowBytes : codes.rowBytes()) + WALK_OVERHEAD_BYTES);
    }

    /** The work to expect of a step, for the collector's query. */
    double work(Plan.Step step, Collector collector) {
        RowFilter filter = collector.filter();
        return switch (step) {
            case Plan.Walk walk
            when walk.isTwoHop() ->
                TwoHopEdges.probesIn(graph) * (TESTING + SAMPLED_CODE * filter.share())
                        + SLOW_WALK * walk.scores() * TWO_HOP_TEST / filter.share();
            case Plan.Walk walk -> walkAtDepth(walk, 1 / filter.share(), collector);
            case Plan.Scan scan
            when scan.readsCodes() -> codeScan(scan, filter, collector.query().k());
            case Plan.Scan _ -> vectors(filter.share() * filter.rows()) + LISTING * filter.reach();
            case Plan.ProjectedScan scan -> CERTAIN_CODE * scan.mostSurvivors();
        };
    }

    private double codeScan(Plan.Scan scan, RowFilter filter, int k) {
        Clause clause = filter.clause();
        int nodes = graph.nodes().size();
        // Rows that are left out by name are looked for only after their codes are read.
        double read =
                clause != null ? filter.share() * filter.rows() : filter.narrowsRows() ? filter.share() * nodes : nodes;
        return (scan.margin() == Plan.Scan.CERTAIN ? CERTAIN_CODE : LIKELY_CODE) * read
                + (filter.narrowsRows() ? TESTING : LISTING) * (clause == null ? nodes : (double) clause.reach())
                + vectors(RESCORED_PER_RESULT * k + RESCORED_AT_FIRST);
    }

    /** A walk whose k-th answer lies so many times deeper than k. */
    double walkAtDepth(Plan.Walk walk, double timesK, Collector collector) {
        return walk.scores()
                * (timesK == 1 || collector.request().effort().hasPool() ? timesK : Math.pow(timesK, DEPTH_POWER));
    }

    /** How many nodes a walk may score before the step after it would have been the better bet. */
    double patience(Plan.Walk walk, double nextWork, Collector collector) {
        if (walk.isTwoHop()) {
            return Math.min(
                    LONGEST_WALK,
                    nextWork / SLOW_WALK / TWO_HOP_TEST * collector.filter().share());
        }
        if (collector.request().effort().hasPool() && collector.filter().acceptsAll()) {
            return Double.POSITIVE_INFINITY;
        }
        double walked = Math.max(Math.min(nextWork, LONGEST_WALK), SLOW_WALK * work(walk, collector));
        HubLists hubs = graph.entries().hubs();
        return hubs == null || !walk.rule().route().readsHubs() ? walked : walked + HubScan.mostRows(hubs, walked);
    }

    /** How many nodes projections may leave for a scan of them to beat a walk of some usual work. */
    int mostSurvivors(double walkWork) {
        return (int) (Math.min(HARD_WALK * walkWork, exactScan()) / CERTAIN_CODE);
    }
}
