package dev.amphib.internal.collect;

import dev.amphib.internal.column.Columns;
import dev.amphib.PlanKind;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.runtime.Bitmap;
import dev.amphib.internal.filter.RowFilter;
import dev.amphib.internal.format.RowStore;
import dev.amphib.internal.table.NodeTable;

/**
 * What the search of one segment talks to. It says which rows qualify, what score they must beat and how much work is left.
 * It takes candidates, re-scores them from their vectors, and keeps the best in the query's {@link Results}.
 */
public final class Collector {
    private final NodeTable nodes;
    private final RowFilter filter;
    private final Rescorer rescorer;
    private Results results = new Results();
    private int firstRow;
    private long cap;
    private double lenience;
    private long scored;

    public Collector(RowStore store) {
        this.nodes = store.graph().nodes();
        this.filter = new RowFilter(store);
        this.rescorer = new Rescorer(store.graph().vectors(), filter::passesDeferred);
    }

    /**
     * Starts on a query.
     *
     * @param firstRow the number that the results give this segment's row 0
     * @param cap the most that this segment's search may score
     */
    public Collector start(Results results, int firstRow, int rows, Bitmap deleted, Columns columns, long cap, double lenience) {
        this.results = results;
        this.firstRow = firstRow;
        this.cap = cap;
        this.lenience = lenience;
        scored = 0;
        int skipped = results.skippedRow() - firstRow;
        filter.set(request().filter(), rows, deleted, columns, skipped >= 0 && skipped < rows ? skipped : NodeTable.NO_ROW);
        rescorer.start(query(), results.top());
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

    /** At most how many times the usual share of this segment's best rows a walk may miss, if few of them are competitive. */
    public double lenience() {
        return lenience;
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

    /** Takes a row that qualifies. */
    public void collect(int row) {
        rescorer.add(row, firstRow + row);
    }

    /** Takes a node's qualifying rows, up to a limit, and returns how many there were. */
    public int collectNode(int node, int most) {
        boolean isLone = !nodes.hasCopies(node);
        int count = 0;
        for (int row = nodes.row(node);
                row != NodeTable.NO_ROW && count < most;
                row = isLone ? NodeTable.NO_ROW : nodes.nextCopy(row)) {
            if (isLone ? filter.qualifies(node) : filter.accepts(row)) {
                collect(row);
                count++;
            }
        }
        return count;
    }

    /** Ends the search of this segment, with the figures that {@link Results} reports. */
    public void finish(PlanKind kind, int poolSize, boolean cutShort) {
        rescorer.flush();
        results.add(kind, scored, poolSize, cutShort);
    }
}
