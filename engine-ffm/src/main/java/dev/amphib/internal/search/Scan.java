package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.codec.CodeScorer;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Selection;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.filter.RowSet;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.math.Keys;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Passes the qualifying rows of a segment through ever finer bounds on their scores: their {@link Projections}, their codes,
 * and last their vectors, which the collector scores. Those whose codes are competitive wait, and the most promising are
 * collected first, which raises the score to beat past most of the rest.
 */
final class Scan {
    private static final int BLOCK = 256;
    private static final int WAITING_PER_RESULT = 16;
    private static final int MOST_SPARE = 1 << 16;

    /** Up to so many nodes, scoring their vectors costs less than aiming the codes. */
    private static final int FEW = 32;

    /** What the numbers that a scan lists stand for. Codes are stored by node, and attributes by slot. */
    private enum Unit {
        ROW,
        NODE,
        SLOT
    }

    private final Graph graph;

    private final @Nullable ProjectionQuery projected;
    private final @Nullable CodeScorer scorer;
    private final Collector collector;
    private final RowFilter filter;
    private final Selection selection = new Selection();
    private final Clause.Sink sink = this::offer;
    private final int[] buffer = new int[BLOCK];
    private final int[] nodes = new int[BLOCK];
    private final float[] ceilings = Scorer.newScores();
    private int[] waiting = {};
    private int[] keys = {};
    private int[] places = {};
    private Unit unit = Unit.ROW;
    private @Nullable CodeScorer codes;
    private double margin;
    private int room;
    private int size;
    private int minKey;
    private int rescored;

    Scan(Leaf leaf, Collector collector) {
        this.graph = leaf.store().graph();

        Projections projections = leaf.projections();
        this.projected = projections == null ? null : new ProjectionQuery(projections);
        Codes stored = graph.codes();
        this.scorer = stored == null ? null : stored.newScorer(graph.space());
        this.collector = collector;
        this.filter = collector.filter();
    }

    /** Gives way, having scored nothing, if the projections leave too many nodes. */
    Outcome run(Plan.ProjectedScan step) {
        ProjectionQuery query = Objects.requireNonNull(projected);
        int count = query.list(collector, Math.min(graph.nodes().size(), filter.rows()), (int)
                Math.min(step.mostSurvivors(), collector.allowance()));
        if (count < 0) {
            return Outcome.TOO_MANY;
        }
        count = filter.clause() == null ? count : filter.keepNodes(query.survivors(), count);
        start(Unit.NODE, count > FEW ? aimed() : null, step.margin());
        for (int from = 0; from < count; from += BLOCK) {
            System.arraycopy(query.survivors(), from, buffer, 0, Math.min(BLOCK, count - from));
            offer(buffer, Math.min(BLOCK, count - from));
        }
        return finish(true);
    }

    /** For a walk: collects those of some nodes that can compete, given their ceilings. Returns false if the allowance ran out. */
    boolean collectScored(int[] listed, float[] listedCeilings, int count) {
        start(Unit.NODE, null, Plan.Scan.CERTAIN);
        makeRoom();
        int fitting = (int) Math.min(count, collector.allowance());
        for (int from = 0; from < fitting; from += BLOCK) {
            int block = Math.min(BLOCK, fitting - from);
            System.arraycopy(listed, from, buffer, 0, block);
            System.arraycopy(listedCeilings, from, ceilings, 0, block);
            hold(buffer, block);
        }
        drain(true);
        collector.charge(rescored);
        return fitting == count;
    }

    /** The same for the rows of a clause, which need not qualify, with the walk's codes. */
    boolean collectRows(Clause rows, @Nullable CodeScorer aimed, double margin) {
        start(Unit.SLOT, aimed, margin);
        Clause condition = filter.clause();
        return drain(rows.list(
                buffer, (slots, count) -> offer(slots, condition == null ? count : condition.keep(slots, count))));
    }

    private @Nullable CodeScorer aimed() {
        return scorer == null ? null : collector.query().aim(scorer);
    }

    Outcome run(Plan.Scan step) {
        if (collector.query().allTie() && collector.collectLowestIds()) {
            start(Unit.ROW, null, step.margin());
            return finish(true);
        }
        Clause clause = filter.clause();
        RowSet allowed = filter.allowed();
        // A scan that its cap will cut short gains nothing by ruling rows out.
        boolean readsCodes = step.readsCodes() && filter.share() * filter.rows() <= collector.allowance();
        if (clause != null && (readsCodes || allowed == null || clause.reach() < allowed.size())) {
            start(Unit.SLOT, readsCodes ? aimed() : null, step.margin());
            return finish(clause.list(buffer, sink));
        }
        start(readsCodes ? Unit.NODE : Unit.ROW, readsCodes ? aimed() : null, step.margin());
        if (!readsCodes) {
            return finish(listRows(allowed));
        }
        if (filter.acceptsAll()) {
            // An exact search reports every row as scored, copies too.
            collector.charge(filter.rows() - graph.nodes().size());
        }
        return finish(Clause.listAll(graph.nodes().size(), buffer, sink));
    }

    private void start(Unit unit, @Nullable CodeScorer aimed, double margin) {
        this.unit = unit;
        this.codes = aimed;
        this.margin = codes == null ? Plan.Scan.CERTAIN : margin;
        size = 0;
        rescored = 0;
        if (codes != null) {
            makeRoom();
        }
    }

    private void makeRoom() {
        int k = collector.query().k();
        room = k + Math.min(WAITING_PER_RESULT * k + BLOCK / 2, MOST_SPARE);
        if (keys.length < room + BLOCK + Kernels.SLACK) {
            keys = new int[room + BLOCK + Kernels.SLACK];
            waiting = keys.clone();
            places = keys.clone();
        }
        raiseMinKey();
    }

    private void raiseMinKey() {
        float minCeiling = collector.minCeiling(graph.space());
        minKey = Float.isNaN(minCeiling) ? Keys.NONE + 1 : Keys.of(minCeiling);
    }

    private boolean drain(boolean isWhole) {
        for (int count = collector.query().k(); size > 0; count = Math.min(room, 2 * count)) {
            collectBest(count);
        }
        return isWhole;
    }

    private Outcome finish(boolean isWhole) {
        drain(isWhole);
        collector.finish(PlanKind.SCAN, isWhole && margin == Plan.Scan.CERTAIN ? 0 : Math.max(1, rescored), !isWhole);
        return isWhole ? Outcome.ALL_SCANNED : Outcome.CUT_SHORT;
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
            holdCompetitive(codes, units, count);
        } else if (unit == Unit.NODE) {
            for (int i = 0; i < count; i++) {
                collect(units[i]);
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
        if (!filter.narrowsRows() && (codes != null || (meetsClause && filter.leftOut() == 0))) {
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

    private void holdCompetitive(CodeScorer scorer, int[] units, int count) {
        int[] batch = units;
        if (unit == Unit.SLOT && graph.nodes().anyCopies()) {
            batch = nodes;
            for (int i = 0; i < count; i++) {
                batch[i] = slots().nodeOf(units[i]);
            }
        }
        if (margin == Plan.Scan.CERTAIN) {
            scorer.ceilings(batch, count, ceilings);
        } else {
            scorer.likelyCeilings(batch, count, margin, ceilings);
        }
        hold(units, count);
    }

    /** Keeps those whose ceilings can compete. */
    private void hold(int[] units, int count) {
        collector.lift(units, unit == Unit.NODE, ceilings, count, graph.space());
        size = Kernels.WALKS.appendCeilings(ceilings, units, count, minKey, keys, waiting, size);
        if (size >= room) {
            collectBest(collector.query().k());
            if (size > room / 2) {
                collectBest(size);
            }
        }
    }

    /** Collects about so many of the best that wait, and drops those that can then no longer compete. */
    private void collectBest(int count) {
        int bound = count >= size ? Keys.NONE + 1 : selection.bound(keys, size, count);
        for (int i = 0, listed = Kernels.WALKS.listFrom(keys, 0, size, bound, places); i < listed; i++) {
            int place = places[i];
            if (!collector.isShutOut(waiting[place], unit == Unit.NODE, Keys.score(keys[place]))) {
                collect(waiting[place]);
                rescored++;
            }
            keys[place] = Keys.NONE;
        }
        raiseMinKey();
        size = Kernels.WALKS.keepFrom(keys, waiting, size, minKey);
    }

    /** Takes a node or a slot. */
    private void collect(int listed) {
        if (unit == Unit.NODE) {
            collector.collectNode(listed, collector.query().k());
            return;
        }
        int row = slots().rowOf(listed);
        if (!filter.isLeftOut(row)) {
            collector.collect(row);
        }
    }

    private AttributeTable slots() {
        return Objects.requireNonNull(filter.columns().slots());
    }
}
