package dev.amphib.internal.search;

import dev.amphib.internal.format.NodeTable;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Which rows a search may return. Reused from one query to the next. */
public final class RowFilter {
    private static final int PROBES = 128;

    private final int rows;
    private final NodeTable nodes;
    private @Nullable RowSet allowed;
    private @Nullable RowSet excluded;
    private @Nullable IntPredicate predicate;
    private int skipped = NodeTable.NO_ROW;

    public RowFilter(int rows, NodeTable nodes) {
        this.rows = rows;
        this.nodes = nodes;
    }

    public void set(
            @Nullable RowSet allowed, @Nullable RowSet excluded, @Nullable IntPredicate predicate, int skipped) {
        this.allowed = allowed;
        this.excluded = excluded;
        this.predicate = predicate;
        this.skipped = skipped;
    }

    public boolean acceptsAll() {
        return allowed == null && excluded == null && predicate == null && skipped == NodeTable.NO_ROW;
    }

    public boolean accepts(int row) {
        return (allowed == null || allowed.contains(row)) && passesRest(row);
    }

    /** Whether all rows qualify but for some that are named. */
    boolean isOnlyExclusions() {
        return allowed == null && predicate == null && 2L * namedExclusions() < rows;
    }

    /** How many of a node's rows qualify, up to a limit. */
    int countRows(int node, int most) {
        int count = 0;
        for (int row = nodes.row(node); row != NodeTable.NO_ROW && count < most; row = nodes.nextCopy(row)) {
            count += accepts(row) ? 1 : 0;
        }
        return count;
    }

    /** Hands a node's qualifying rows to a scorer, up to a limit. Returns false if the scorer's budget ran out. */
    boolean submit(int node, int most, RowScorer scorer) {
        for (int row = nodes.row(node), left = most; row != NodeTable.NO_ROW && left > 0; row = nodes.nextCopy(row)) {
            if (accepts(row)) {
                if (!scorer.add(row)) {
                    return false;
                }
                left--;
            }
        }
        return true;
    }

    private boolean passesRest(int row) {
        return row != skipped
                && (excluded == null || !excluded.contains(row))
                && (predicate == null || predicate.test(row));
    }

    private int namedExclusions() {
        return (excluded == null ? 0 : excluded.size()) + (skipped == NodeTable.NO_ROW ? 0 : 1);
    }

    /** Estimates the share of rows that qualify. */
    double share() {
        double share = allowed == null ? 1 : (double) allowed.size() / rows;
        share *= Math.max(0, 1 - (double) namedExclusions() / rows);
        if (predicate == null || share * rows < 16 * PROBES) {
            // Probing would cost more than a wrong guess about so short a scan.
            return share;
        }
        int passed = 0;
        for (int i = 1; i <= PROBES; i++) {
            // Multiples of the golden ratio are evenly spread, and in step with no pattern in the rows.
            passed += predicate.test((int) Math.unsignedMultiplyHigh(i * 0x9E3779B97F4A7C15L, rows)) ? 1 : 0;
        }
        return share * passed / PROBES;
    }

    /** Hands the qualifying rows to a scorer in ascending order, up to a limit. Returns false if its budget ran out. */
    boolean scan(RowScorer scorer, int most) {
        RowSet allowed = this.allowed;
        int candidates = allowed == null ? rows : allowed.size();
        for (int position = 0, row = -1, left = most; position < candidates && left > 0; position++) {
            row = allowed == null ? position : allowed.at(position, row);
            if (passesRest(row)) {
                if (!scorer.add(row)) {
                    return false;
                }
                left--;
            }
        }
        return true;
    }
}
