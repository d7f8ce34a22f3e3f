package dev.amphib.internal.search;

import dev.amphib.internal.filter.Clause;
import dev.amphib.internal.format.Graph;

/** Prices the scans that could answer one query, in the unit of {@link Calibration#work}, and picks the cheaper. */
final class ScanCosts {
    private static final int PROBES = 128;
    /** Looking at a row or a slot without scoring it. */
    private static final double LISTING = 0.04;
    /** The same, where a node's row must be found and tested. */
    private static final double TESTING = 0.12;
    /** A code, with the few vectors that a likely ceiling leaves. */
    private static final double LIKELY_CODE = 0.25;
    /** A scan of the codes still scores about so many vectors for each result. */
    private static final double RESCORED_PER_RESULT = 6;

    private final Graph graph;
    private final int rows;
    private double share;
    private double work;
    private boolean readsCodes;

    ScanCosts(Graph graph) {
        this.graph = graph;
        this.rows = graph.vectors().rows();
    }

    void set(RowFilter filter, int k, boolean isCertain) {
        boolean hasCodes = graph.codes() != null;
        if (isCertain && filter.isOnlyExclusions()) {
            share = 1 - (double) filter.leftOut() / rows;
            work = Planner.scanWork(graph);
            readsCodes = hasCodes;
            return;
        }
        share = estimateShare(filter);
        Clause clause = filter.clause();
        double listed = clause == null ? graph.nodes().size() : (double) clause.reach();
        double coded = share * rows + (clause == null && !filter.narrowsRows() ? filter.leftOut() : 0);
        double byRow = Planner.rowScanWork(graph, share * rows) + LISTING * RowScan.reach(filter, rows);
        double byCode = (isCertain ? Planner.CODE_SCAN_SHARE : LIKELY_CODE) * coded
                + (filter.narrowsRows() ? TESTING : LISTING) * listed
                + Planner.rowScanWork(graph, RESCORED_PER_RESULT * k + PROBES);
        readsCodes = hasCodes && byCode < byRow;
        work = readsCodes ? byCode : byRow;
    }

    private double estimateShare(RowFilter filter) {
        Clause clause = filter.clause();
        RowSet allowed = filter.allowed();
        double kept = Math.max(1.0 / rows, 1 - (double) filter.leftOut() / rows);
        double most = (double) RowScan.reach(filter, rows) / rows;
        boolean isKnown = !filter.hasTests() && (clause == null || (clause.isCounted() && allowed == null));
        if (isKnown || most * rows < 16 * PROBES) {
            // Probing would cost more than a wrong guess about so short a scan.
            return kept * most;
        }
        int passed = 0;
        for (int i = 1; i <= PROBES; i++) {
            passed += filter.qualifies(spread(i, graph.nodes().size())) ? 1 : 0;
        }
        return Math.min(most, Math.max(0.5, passed) / PROBES);
    }

    /** Multiples of the golden ratio are evenly spread, and in step with no pattern in the rows. */
    static int spread(int step, int count) {
        return (int) Math.unsignedMultiplyHigh(step * 0x9E3779B97F4A7C15L, count);
    }

    /** About what share of the rows qualifies. */
    double share() {
        return share;
    }

    double rows() {
        return share * rows;
    }

    double work() {
        return work;
    }

    boolean readsCodes() {
        return readsCodes;
    }
}
