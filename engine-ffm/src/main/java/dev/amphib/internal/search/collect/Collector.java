package dev.amphib.internal.search.collect;

import dev.amphib.PlanKind;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the search of one segment talks to. It says which rows qualify, what score they must beat and how much work is left.
 * It takes candidates, re-scores them from their vectors, and keeps the best in the query's {@link Results}.
 */
public final class Collector {
    private final RowStore store;
    private final LowestIds lowestIds;
    private final double[] spareScores = new double[1 + Kernels.SLACK];
    private @Nullable Ranker ranker;
    private final NodeTable nodes;
    private final RowFilter filter;
    private final Rescorer rescorer;
    private Results results = new Results();
    private int firstRow;
    private long cap;

    private long scored;
    private boolean isCutShort;

    public Collector(RowStore store) {
        this.store = store;
        this.lowestIds = new LowestIds(store);
        this.nodes = store.graph().nodes();
        this.filter = new RowFilter(store);
        this.rescorer = new Rescorer(store.graph().vectors(), filter.defers() ? filter::passesDeferred : null);
    }

    /**
     * Starts on a query.
     *
     * @param firstRow the number that the results give this segment's row 0
     * @param cap the most that this segment's search may score
     */
    public Collector start(Results results, int firstRow, int rows, Bitmap deleted, Columns columns, long cap) {
        this.results = results;
        this.firstRow = firstRow;
        this.cap = cap;

        scored = 0;
        int skipped = results.skippedRow() - firstRow;
        filter.set(
                request().filter(),
                rows,
                deleted,
                columns,
                skipped >= 0 && skipped < rows ? skipped : NodeTable.NO_ROW);
        GroupedTopK grouped = results.grouped();
        ranker = grouped == null ? null : new Ranker(store, columns, results, grouped, firstRow, spareScores);
        rescorer.start(query(), ranker == null ? results.top() : ranker);
        return this;
    }

    public Query query() {
        return results.query();
    }

    public Request request() {
        return results.request();
    }

    public RowFilter filter() {
        return filter;
    }

    /** Null unless the ranking reorders the rows. */
    public @Nullable Ranker ranker() {
        return ranker;
    }

    /** How many more codes and vectors may be scored. */
    public long allowance() {
        return cap - scored;
    }

    public long scored() {
        return scored;
    }

    /** Counts scores against the allowance. */
    public void charge(long scores) {
        scored += scores;
    }

    /** The exact score that a row must reach to be among the best. Minus infinity until k rows have been collected. */
    public double minScore() {
        return rescorer.flush().tighten();
    }

    public boolean hasMinScore() {
        return minScore() > Double.NEGATIVE_INFINITY;
    }

    /** The same, in the units of the scorers of a space. */
    public float minScoreIn(Space space) {
        return query().toFrame(minScore(), space);
    }

    /** What a ceiling must reach, once it has been {@link #lift}ed. */
    public float minCeiling(Space space) {
        float plain = minScoreIn(space);
        return ranker == null ? plain : Math.nextDown((float) ranker.minMerit());
    }

    /** Turns ceilings on the scores of some nodes, or slots, into ceilings on what they are ranked by. */
    public void lift(int[] units, boolean areNodes, float[] ceilings, int count, Space space) {
        if (ranker != null) {
            float least = query().toFrame(ranker.minScore(), space);
            for (int i = 0; i < count; i++) {
                float lifted = ceilings[i] < least
                        ? Float.NEGATIVE_INFINITY
                        : ranker.lift(
                                units[i], standsForMore(units[i], areNodes), query().fromFrame(ceilings[i], space));
                ceilings[i] = lifted == Float.NEGATIVE_INFINITY || isShutOut(units[i], areNodes, lifted)
                        ? Float.NEGATIVE_INFINITY
                        : lifted;
            }
        }
    }

    private boolean standsForMore(int unit, boolean isNode) {
        return isNode && nodes.anyCopies() && nodes.hasCopies(unit);
    }

    /** Whether the group of a node, or slot, is full of rows above its lifted ceiling. */
    public boolean isShutOut(int unit, boolean isNode, float ceiling) {
        return ranker != null && !standsForMore(unit, isNode) && ranker.isShutOut(unit, ceiling);
    }

    /** Takes a row that qualifies. */
    public void collect(int row) {
        rescorer.add(row, firstRow + row);
    }

    /** Takes some rows that qualify, and may overwrite them. */
    public void collect(int[] rows, int count) {
        rescorer.addAll(rows, count, firstRow);
    }

    /** Takes those of a node's qualifying rows that may be among so many results, and returns how many that fills. */
    public int collectNode(int node, int most) {
        if (!nodes.hasCopies(node)) {
            boolean qualifies = most > 0 && filter.qualifies(node);
            if (qualifies) {
                collect(nodes.row(node));
            }
            return qualifies ? 1 : 0;
        }
        if (!firstRowsWinTies() && collectLowestIds(node, most)) {
            return most;
        }
        int count = 0;
        for (int row = nodes.row(node);
                row != NodeTable.NO_ROW && (count < most || !firstRowsWinTies());
                row = nodes.nextCopy(row)) {
            if (filter.accepts(row)) {
                collect(row);
                count++;
            }
        }
        return Math.min(count, most);
    }

    /** The same for the slot of a row that passes any condition. */
    int collectSlot(int slot) {
        int row = Objects.requireNonNull(filter.columns().slots()).rowOf(slot);
        boolean qualifies = !filter.isLeftOut(row);
        if (qualifies) {
            collect(row);
        }
        return qualifies ? 1 : 0;
    }

    /** Makes ready for a scan that may meet the rows that have been collected. */
    public void skipRepeats() {
        rescorer.flush();
        results.top().skipRepeats();
    }

    /** Whether, of rows with one score, the first that qualify are the best. */
    public boolean firstRowsWinTies() {
        return ranker == null && results.breaksTiesByRow();
    }

    /** Where all rows tie: takes the k that have the lowest ids, if it knows them, and returns whether it did. */
    public boolean collectLowestIds() {
        return !firstRowsWinTies() && collectLowestIds(LowestIds.ALL_ROWS, query().k());
    }

    private boolean collectLowestIds(int node, int count) {
        int[] rows = ranker == null && store instanceof IndexFile ? lowestIds.of(node) : null;
        int[] chosen = rows == null || rows.length < count
                ? null
                : Arrays.stream(rows).filter(filter::accepts).limit(count).toArray();
        if (chosen == null || chosen.length < count) {
            return false;
        }
        Arrays.stream(chosen).forEach(this::collect);
        return true;
    }

    /** Ends the search of this segment, with the figures that {@link Results} reports. */
    public void finish(PlanKind kind, int poolSize, boolean cutShort) {
        rescorer.flush();
        isCutShort = cutShort;
        results.add(kind, scored, poolSize, cutShort);
    }

    /** Whether the cap on work ended the search that has finished. */
    public boolean isCutShort() {
        return isCutShort;
    }
}
