package dev.amphib.internal.search;

import dev.amphib.internal.filter.Clause;
import dev.amphib.internal.format.AttributeTable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Scores every qualifying row from its vector. */
final class RowScan {
    private final int rows;
    private final @Nullable AttributeTable attributes;
    private final RowScorer scorer;
    private final int[] buffer = new int[CodeScan.BLOCK];
    private final Clause.Sink sink = this::submit;
    private @Nullable RowFilter filter;

    RowScan(int rows, @Nullable AttributeTable attributes, RowScorer scorer) {
        this.rows = rows;
        this.attributes = attributes;
        this.scorer = scorer;
    }

    /** How many rows a scan looks at. */
    static long reach(RowFilter filter, int rows) {
        Clause clause = filter.clause();
        RowSet allowed = filter.allowed();
        return Math.min(clause == null ? rows : clause.reach(), allowed == null ? rows : allowed.size());
    }

    /**
     * Returns false if the scorer's budget ran out.
     *
     * @param enough how many of the lowest rows would do, as where all tie
     */
    boolean run(RowFilter filter, int enough) {
        Clause clause = filter.clause();
        RowSet allowed = filter.allowed();
        if (clause != null && (allowed == null || clause.reach() < allowed.size())) {
            this.filter = filter;
            return clause.list(buffer, sink);
        }
        int candidates = allowed == null ? rows : allowed.size();
        int left = allowed == null || allowed.isAscending() ? enough : candidates;
        for (int position = 0, row = -1; position < candidates && left > 0; position++) {
            row = allowed == null ? position : allowed.at(position, row);
            if (clause != null ? filter.accepts(row) : !filter.isLeftOut(row) && filter.passesTests(row)) {
                if (!scorer.add(row)) {
                    return false;
                }
                left--;
            }
        }
        return true;
    }

    private boolean submit(int[] slots, int count) {
        AttributeTable table = Objects.requireNonNull(attributes);
        RowFilter rest = Objects.requireNonNull(filter);
        for (int i = 0; i < count; i++) {
            slots[i] = table.rowOf(slots[i]);
        }
        for (int i = 0; i < count; i++) {
            if (rest.passesRowTests(slots[i]) && !scorer.add(slots[i])) {
                return false;
            }
        }
        return true;
    }
}
