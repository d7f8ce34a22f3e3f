package dev.amphib.internal.search;

import dev.amphib.internal.filter.Binding;
import dev.amphib.internal.filter.Clause;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.format.AttributeTable;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Which rows of one index a search may return. Reused from one query to the next. */
final class RowFilter implements NodeFilter {
    /** Up to so many ids to leave out are first used as they are, as looking each up costs more than the search. */
    private static final int MOST_UNRESOLVED = 1 << 14;

    /** Carries what a user's predicate threw past the code that would take it for damage. */
    static final class UserFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        final RuntimeException failure;

        UserFailure(RuntimeException failure) {
            super(failure);
            this.failure = failure;
        }
    }

    private final IndexFile file;
    private final int rows;
    private final NodeTable nodes;
    private final @Nullable AttributeTable attributes;
    private @Nullable Criteria criteria;
    private @Nullable RowSet allowed;
    private @Nullable RowSet excluded;
    private @Nullable IdSelection unresolved;
    private @Nullable Clause clause;
    private List<Criteria.RowTest> tests = List.of();
    private Deletions deleted = Deletions.NONE;
    private int skipped = NodeTable.NO_ROW;
    private boolean narrowsRows;
    private long leftOut;

    RowFilter(IndexFile file) {
        this.file = file;
        this.rows = file.header().shape().rows();
        this.nodes = file.graph().nodes();
        this.attributes = file.attributes();
    }

    /** Takes criteria that have been checked. */
    RowFilter set(Criteria next, Deletions deleted, int skipped) {
        Criteria last = criteria;
        if (!isSame(next, last) || unresolved != null) {
            criteria = null;
            adopt(next, last);
            criteria = next;
        }
        this.deleted = deleted;
        this.skipped = skipped;
        leftOut = (excluded != null ? excluded.size() : unresolved != null ? unresolved.size() : 0)
                + deleted.count()
                + (skipped == NodeTable.NO_ROW ? 0 : 1);
        return this;
    }

    @SuppressWarnings("ReferenceEquality") // Comparing them would cost as much as using them.
    private static boolean isSame(@Nullable Object one, @Nullable Object other) {
        return one == other;
    }

    private void adopt(Criteria next, @Nullable Criteria last) {
        IdSelection listed = next.allowed();
        IdSelection named = next.excluded();
        Expression condition = next.condition();
        allowed = listed == null ? null : listed.rowsIn(file);
        boolean isReused = last != null && isSame(named, last.excluded());
        excluded = named == null
                ? null
                : isReused || named.size() > MOST_UNRESOLVED || 2 * named.size() >= rows
                        ? named.rowsIn(file)
                        : named.knownRowsIn(file);
        unresolved = excluded == null ? named : null;
        clause = condition == null || attributes == null ? null : Binding.of(condition, attributes);
        if (clause != null && clause.isCounted() && clause.reach() == rows) {
            clause = null;
        } else if (condition != null && attributes == null && !condition.holds(_ -> null)) {
            allowed = RowSet.EMPTY;
        }
        tests = next.tests();
        narrowsRows = allowed != null || !tests.isEmpty();
    }

    boolean acceptsAll() {
        return clause == null && !narrowsRows && leftOut == 0;
    }

    /** Whether all rows qualify but for some that are named or deleted. */
    boolean isOnlyExclusions() {
        return clause == null && !narrowsRows && 2 * leftOut < rows;
    }

    /** Whether some rows are deleted and none is named. Names tend to be of the best rows, and deletes of any. */
    boolean isOnlyDeletions() {
        return deleted.count() > 0 && excluded == null && unresolved == null && isOnlyExclusions();
    }

    @Nullable
    Clause clause() {
        return clause;
    }

    @Nullable
    RowSet allowed() {
        return allowed;
    }

    /** Whether a list of ids or a predicate must pass a row. */
    boolean narrowsRows() {
        return narrowsRows;
    }

    boolean hasTests() {
        return !tests.isEmpty();
    }

    /** At most how many rows are named or deleted. */
    long leftOut() {
        return leftOut;
    }

    boolean accepts(int row) {
        return (clause == null || clause.test(Objects.requireNonNull(attributes).slotOf(row))) && passesRowTests(row);
    }

    /** All but the condition. */
    boolean passesRowTests(int row) {
        return (allowed == null || allowed.contains(row)) && !isLeftOut(row) && passesTests(row);
    }

    boolean isLeftOut(int row) {
        return row == skipped
                || deleted.contains(row)
                || (excluded != null && excluded.contains(row))
                || (unresolved != null
                        && unresolved.names(file, row, file.header().shape().integerIds()));
    }

    boolean passesTests(int row) {
        for (int i = 0; i < tests.size(); i++) {
            Objects.checkIndex(row, rows);
            try {
                if (!tests.get(i).holds(file, row)) {
                    return false;
                }
            } catch (RuntimeException e) {
                throw new UserFailure(e);
            }
        }
        return true;
    }

    /** Whether any of a node's rows qualifies. */
    boolean qualifies(int node) {
        if (nodes.anyCopies() && nodes.hasCopies(node)) {
            return countRows(node, 1) > 0;
        }
        return (clause == null || clause.test(node))
                && ((!narrowsRows && leftOut == 0) || passesRowTests(nodes.row(node)));
    }

    @Override
    public int keepNodes(int[] batch, int count) {
        int anyCopies = 0;
        for (int i = 0; i < count && (nodes.anyCopies() || narrowsRows || leftOut > 0); i++) {
            anyCopies |= nodes.loneRow(batch[i]);
        }
        int left = clause == null || anyCopies < 0 ? count : clause.keep(batch, count);
        if (anyCopies >= 0 && !narrowsRows && leftOut == 0) {
            return left;
        }
        int kept = 0;
        for (int i = 0; i < left; i++) {
            int node = batch[i];
            batch[kept] = node;
            kept += (anyCopies < 0 ? qualifies(node) : passesRowTests(nodes.row(node))) ? 1 : 0;
        }
        return kept;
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
        if (!nodes.hasCopies(node)) {
            return !qualifies(node) || scorer.add(nodes.row(node));
        }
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
}
