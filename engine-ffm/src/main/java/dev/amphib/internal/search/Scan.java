package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.codec.CodeScorer;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Shortlist;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.filter.RowSet;
import dev.amphib.internal.search.walk.CellScan;
import dev.amphib.internal.search.walk.ExactScorer;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Faults;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Passes the qualifying rows of a segment through ever finer estimates of their scores: their cells and sketches if the plan trusts
 * those, then their codes, and last their vectors, which the collector scores.
 */
final class Scan {
    private static final int BLOCK = 256;

    /** A scan of cells reads this share more between looks at the score to beat. */
    private static final double GROWTH = 0.5;

    /** What the numbers that a scan lists stand for. Codes are stored by node, and attributes by slot. */
    private enum Unit {
        ROW,
        NODE,
        SLOT
    }

    private final Graph graph;
    private final Scorer scorer;
    private final @Nullable CellScan cells;
    private final Collector collector;
    private final RowFilter filter;
    private final Shortlist shortlist;
    private final Clause.Sink sink = this::offer;
    private final int[] buffer = new int[BLOCK];
    private final int[] nodes = new int[BLOCK];
    private final float[] ceilings = Scorer.newScores();
    private Unit unit = Unit.ROW;
    private @Nullable CodeScorer codes;
    private double margin;

    Scan(Graph graph, Collector collector) {
        this.graph = graph;
        this.scorer = ExactScorer.fastestOf(graph);
        this.cells = graph.cells() == null ? null : new CellScan(graph, scorer);
        this.collector = collector;
        this.filter = collector.filter();
        this.shortlist = new Shortlist(graph, collector);
    }

    void run(Plan plan, Planner planner) {
        double trust = plan.isExact() ? Double.POSITIVE_INFINITY : planner.scanMargin();
        boolean readsCodes = plan != Plan.VECTOR_SCAN;
        Clause clause = filter.clause();
        RowSet allowed = filter.allowed();
        boolean isWhole;
        if (collector.query().allTie() && collector.collectLowestIds()) {
            isWhole = start(Unit.ROW, false, trust);
        } else if (plan == Plan.CELL_SCAN) {
            isWhole = start(Unit.NODE, true, trust) && readCells(Objects.requireNonNull(cells), planner.scanLead());
        } else if (clause != null && (readsCodes || allowed == null || clause.reach() < allowed.size())) {
            isWhole = start(Unit.SLOT, readsCodes, trust) && clause.list(buffer, sink);
        } else if (readsCodes) {
            // An exact search reports every row as scored, copies too.
            long copies = filter.acceptsAll() ? filter.rows() - graph.nodes().size() : 0;
            isWhole = start(Unit.NODE, true, trust)
                    && Clause.listAll(graph.nodes().size(), buffer, sink);
            collector.charge(Math.clamp(copies, 0, collector.allowance()));
        } else {
            isWhole = start(Unit.ROW, false, trust) && listRows(allowed);
        }
        shortlist.drain(collector.query().k());
        collector.finish(PlanKind.SCAN, isWhole && plan.isExact() ? 0 : Math.max(1, shortlist.collected()), !isWhole);
    }

    /** For a walk: collects those of a clause's rows that qualify and can compete. Returns false if the allowance ran out. */
    boolean collectRows(Clause rows, double margin) {
        start(Unit.SLOT, true, margin);
        Clause condition = filter.clause();
        boolean isWhole = rows.list(
                buffer, (slots, count) -> offer(slots, condition == null ? count : condition.keep(slots, count)));
        shortlist.drain(collector.query().k());
        return isWhole;
    }

    /** Takes by how many standard errors a code may understate its row. */
    private boolean start(Unit unit, boolean aims, double margin) {
        this.unit = unit;
        this.margin = margin;
        codes = aims && collector.query().aim(scorer) instanceof CodeScorer aimed ? aimed : null;
        shortlist.start(unit == Unit.SLOT, Long.MAX_VALUE);
        return true;
    }

    /** Reads cells until the best that is left leads the score to beat by less than so many deviations. */
    private boolean readCells(CellScan scan, double lead) {
        int k = collector.query().k();
        int wanted = (int) Math.min(BLOCK / 2, 2 * k / filter.share());
        collector.charge(scan.start(margin, collector.allowance()));
        boolean fits = true;
        while (fits && scan.promise() > Float.NEGATIVE_INFINITY) {
            float floor = collector.minScoreIn(graph.space());
            float least = floor > Float.NEGATIVE_INFINITY
                    ? (float) (floor + lead * scan.deviationAt(floor))
                    : Float.NEGATIVE_INFINITY;
            if (scan.promise() < least) {
                break;
            }
            collector.charge(scan.read(GROWTH * scan.work(), least, floor, collector.allowance()));
            for (int count = wanted; fits && count >= wanted; ) {
                count = scan.take(wanted, collector.minScoreIn(graph.space()), buffer);
                fits = offer(buffer, count);
                if (shortlist.size() >= (collector.hasMinScore() ? 2 * k : k)) {
                    shortlist.collectBest(k);
                }
            }
            fits &= !scan.isCutShort();
        }
        return fits && !scan.isCutShort();
    }

    /** Returns false if the allowance ran out. Where all rows tie, the first k that qualify are the answer. */
    private boolean listRows(@Nullable RowSet allowed) {
        boolean firstWin = collector.query().allTie()
                && collector.firstRowsWinTies()
                && (allowed == null || allowed.isAscending());
        int block = firstWin ? Math.min(BLOCK, collector.query().k()) : BLOCK;
        int end = allowed == null ? filter.rows() : allowed.size();
        boolean fits = true;
        for (int from = 0, row = -1; from < end && fits && !(firstWin && collector.hasMinScore()); from += block) {
            int count = Math.min(block, end - from);
            for (int i = 0; i < count; i++) {
                row = allowed == null ? from + i : allowed.at(from + i, row);
                buffer[i] = row;
            }
            fits = offer(buffer, count);
        }
        return fits || (firstWin && collector.hasMinScore());
    }

    /** Takes one block down the cascade. Returns false if the allowance ran out. */
    private boolean offer(int[] units, int given) {
        Faults.checkInterrupt();
        int qualifying = keepQualifying(units, given);
        int count = (int) Math.min(qualifying, collector.allowance());
        collector.charge(count);
        if (codes != null) {
            shortlist(codes, units, count);
        } else if (unit == Unit.NODE) {
            for (int i = 0; i < count; i++) {
                collector.collectNode(units[i], collector.query().k());
            }
        } else {
            if (unit == Unit.SLOT) {
                slots().toRows(units, count);
            }
            collector.collect(units, count);
        }
        return count == qualifying;
    }

    /** Rows that are left out by name are few, and a code costs less than finding its row, so those are tested as they are collected. */
    private int keepQualifying(int[] units, int count) {
        boolean meetsClause = unit == Unit.SLOT || filter.clause() == null;
        if (meetsClause && !filter.narrowsRows() && (codes != null || filter.leftOut() == 0)) {
            return count;
        }
        if (unit == Unit.NODE) {
            return filter.keepNodes(units, count);
        }
        int kept = 0;
        for (int i = 0; i < count; i++) {
            units[kept] = units[i];
            kept += (unit == Unit.ROW ? filter.accepts(units[i]) : filter.passesRowTests(slots().rowOf(units[i])))
                    ? 1
                    : 0;
        }
        return kept;
    }

    private void shortlist(CodeScorer aimed, int[] units, int count) {
        int[] batch = units;
        if (unit == Unit.SLOT && graph.nodes().anyCopies()) {
            batch = nodes;
            for (int i = 0; i < count; i++) {
                batch[i] = slots().nodeOf(units[i]);
            }
        }
        if (margin == Double.POSITIVE_INFINITY) {
            aimed.ceilings(batch, count, ceilings);
        } else {
            aimed.likelyCeilings(batch, count, margin, ceilings);
        }
        shortlist.add(units, ceilings, count);
    }

    private AttributeTable slots() {
        return Objects.requireNonNull(filter.columns().slots());
    }
}
