package dev.amphib.internal.search.filter;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which rows of one segment a search may return. Reused from one query to the next. The write buffer has no tables to test
 * rows by, so there a test costs more than a score, and is deferred until a row has scored well enough to be collected.
 */
public final class RowFilter {
    /** Up to so many ids to leave out are first used as they are, as looking each up costs more than the search. */
    private static final int MOST_UNRESOLVED = 1 << 14;

    private static final int PROBES = 128;

    /** Carries what a user's predicate threw past the code that would take it for damage. */
    public static final class UserFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        public final RuntimeException failure;

        UserFailure(RuntimeException failure) {
            super(failure);
            this.failure = failure;
        }
    }

    private final RowStore store;
    private final NodeTable nodes;
    private Columns columns = Columns.NONE;
    private List<String> tested = List.of();
    private @Nullable Filter bound;
    private Filter deferred = Filter.NONE;
    private @Nullable RowSet allowed;
    private @Nullable RowSet excluded;
    private @Nullable IdSelection unresolved;
    private @Nullable Clause clause;
    private List<Filter.RowTest> tests = List.of();
    private Bitmap deleted = Bitmap.NONE;
    private int[] sifted = {};
    private int skipped = NodeTable.NO_ROW;
    private int rows;
    private boolean narrowsRows;
    private long leftOut;
    private double share;

    public RowFilter(RowStore store) {
        this.store = store;
        this.nodes = store.graph().nodes();
    }

    /** Applies a filter that has been checked to the store's first rows. */
    @SuppressWarnings("ReferenceEquality") // Comparing filters would cost as much as binding them.
    public RowFilter set(Filter filter, int rows, Bitmap deleted, Columns now, int skipped) {
        boolean isStale = now != columns && (bound == null || !now.agreesWith(columns, namesTested()));
        this.columns = now;
        this.rows = rows;
        this.deleted = deleted;
        this.skipped = skipped;
        if (!(store instanceof IndexFile file)) {
            deferred = filter;
        } else if (filter != bound || unresolved != null || isStale) {
            boolean isReused = bound != null && filter.excluded() == bound.excluded();
            bound = null;
            bind(filter, file, isReused);
            bound = filter;
        }
        leftOut = (excluded != null ? excluded.size() : unresolved != null ? unresolved.size() : 0)
                + deleted.count()
                + (skipped == NodeTable.NO_ROW ? 0 : 1);
        share = Double.NaN;
        return this;
    }

    private List<String> namesTested() {
        Expression condition = bound == null ? null : bound.condition();
        if (condition != null && tested.isEmpty()) {
            tested = condition.names().distinct().toList();
        }
        return tested;
    }

    private void bind(Filter filter, IndexFile file, boolean isReused) {
        AttributeTable attributes = columns.slots();
        tested = List.of();
        IdSelection listed = filter.allowed();
        IdSelection named = filter.excluded();
        Expression condition = filter.condition();
        allowed = listed == null ? null : listed.rowsIn(file);
        excluded = named == null
                ? null
                : isReused || named.size() > MOST_UNRESOLVED || 2 * named.size() >= rows
                        ? named.rowsIn(file)
                        : named.knownRowsIn(file);
        unresolved = excluded == null ? named : null;
        clause = condition == null || attributes == null ? null : Binding.of(condition, columns);
        if (clause != null && clause.isCounted() && clause.reach() == rows) {
            clause = null;
        } else if (condition != null && attributes == null && !condition.holds(_ -> null)) {
            allowed = RowSet.EMPTY;
        }
        tests = filter.tests();
        narrowsRows = allowed != null || !tests.isEmpty();
    }

    /** Whether rows must also pass {@link #passesDeferred}. */
    public boolean defers() {
        return !(store instanceof IndexFile);
    }

    public boolean acceptsAll() {
        return clause == null && !narrowsRows && leftOut == 0;
    }

    /** Whether all rows qualify but for some that are named or deleted. */
    public boolean isOnlyExclusions() {
        return clause == null && !narrowsRows && 2 * leftOut < rows;
    }

    public @Nullable Clause clause() {
        return clause;
    }

    public Columns columns() {
        return columns;
    }

    public @Nullable RowSet allowed() {
        return allowed;
    }

    /** Whether a list of ids or a predicate must pass a row. */
    public boolean narrowsRows() {
        return narrowsRows;
    }

    /** At most how many rows are named or deleted. */
    public long leftOut() {
        return leftOut;
    }

    public boolean hasDeletes() {
        return deleted.count() > 0;
    }

    /** The rows before filtering. */
    public int rows() {
        return rows;
    }

    /** How many rows must be looked at to list all that qualify. */
    public long reach() {
        return Math.min(clause == null ? rows : clause.reach(), allowed == null ? rows : allowed.size());
    }

    /** About what share of the rows qualifies. */
    public double share() {
        if (Double.isNaN(share)) {
            share = estimateShare();
        }
        return share;
    }

    private double estimateShare() {
        double most = (double) reach() / rows;
        boolean isKnown = tests.isEmpty() && (clause == null || (clause.isNearlyCounted() && allowed == null));
        if (isKnown || reach() < 16 * PROBES) {
            // Probing would cost more than a wrong guess about so short a scan.
            return Math.max(1.0 / rows, 1 - (double) leftOut / rows) * most;
        }
        int passed = 0;
        for (int i = 1; i <= PROBES; i++) {
            passed += qualifies(nodes.spread(i)) ? 1 : 0;
        }
        return Math.min(most, Math.max(0.5, passed) / PROBES);
    }

    public boolean accepts(int row) {
        return (clause == null || clause.test(columns.slotOf(row))) && passesRowTests(row);
    }

    /** All but the condition. */
    public boolean passesRowTests(int row) {
        return (allowed == null || allowed.contains(row)) && !isLeftOut(row) && passes(tests, row);
    }

    public boolean isLeftOut(int row) {
        return row == skipped
                || deleted.contains(row)
                || (excluded != null && excluded.contains(row))
                || (unresolved != null && unresolved.names(store, row));
    }

    @SuppressWarnings("ReferenceEquality") // Spares the searches of files.
    public boolean passesDeferred(int row) {
        if (deferred == Filter.NONE) {
            return true;
        }
        IdSelection listed = deferred.allowed();
        IdSelection named = deferred.excluded();
        Expression condition = deferred.condition();
        return (listed == null || listed.names(store, row))
                && (named == null || !named.names(store, row))
                && (condition == null || condition.holds(name -> store.attributeOf(row, name)))
                && passes(deferred.tests(), row);
    }

    private boolean passes(List<Filter.RowTest> given, int row) {
        for (int i = 0; i < given.size(); i++) {
            Objects.checkIndex(row, rows);
            try {
                if (!given.get(i).holds(store, row)) {
                    return false;
                }
            } catch (RuntimeException e) {
                throw new UserFailure(e);
            }
        }
        return true;
    }

    /** Whether any of a node's rows qualifies. */
    public boolean qualifies(int node) {
        if (nodes.anyCopies() && nodes.hasCopies(node)) {
            return countRows(node, 1) > 0;
        }
        return (clause == null || clause.test(node))
                && ((!narrowsRows && leftOut == 0) || passesRowTests(nodes.row(node)));
    }

    /** Moves the nodes that qualify to the front, in their order, and counts them. A batch lets cache misses overlap. */
    public int keepNodes(int[] batch, int count) {
        int anyCopies = 0;
        nodes.require(batch, count);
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

    /** The same for nodes whose keys move with them. */
    public int keepNodes(int[] batch, int[] keys, int count) {
        if (sifted.length < count + Kernels.SLACK) {
            sifted = new int[2 * count + Kernels.SLACK];
        }
        System.arraycopy(batch, 0, sifted, 0, count);
        int kept = keepNodes(sifted, count);
        for (int i = 0, next = 0; next < kept; i++) {
            keys[next] = keys[i];
            batch[next] = batch[i];
            next += batch[i] == sifted[next] ? 1 : 0;
        }
        return kept;
    }

    /** How many of a node's rows qualify, up to a limit. */
    public int countRows(int node, int most) {
        int count = 0;
        for (int row = nodes.row(node); row != NodeTable.NO_ROW && count < most; row = nodes.nextCopy(row)) {
            count += accepts(row) ? 1 : 0;
        }
        return count;
    }
}
