package dev.amphib.internal.search.collect;

import dev.amphib.Metric;
import dev.amphib.PlanKind;
import dev.amphib.internal.store.table.NodeTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** One query, its best rows over all segments so far, and the work that they took. It is set in place. */
public final class Results {
    private final List<Query> interests = new ArrayList<>(List.of(new Query()));
    private Query query = interests.getFirst();
    private int round;
    private final TopK top = new TopK();
    private Request request = Request.of(Effort.ofRecall(1));
    private Ties ties = Ties.BY_ROW;
    private @Nullable GroupedTopK grouped;
    private List<GroupedTopK.Entry> entries = List.of();
    private int k;
    private int rowsAbove;
    private int skippedRow;
    private long scored;
    private int poolSize;
    private boolean cutShort;
    private boolean isLastPage;
    private @Nullable PlanKind planKind;
    private @Nullable StringBuilder explanation;

    /**
     * Starts afresh, with a request that has been checked.
     *
     * @param depth how many rows to find: k, and for a later page those above it too
     * @param skippedRow a row to leave out, or {@link NodeTable#NO_ROW}
     */
    public Results start(float[] vector, Metric metric, int k, int depth, Request request, int skippedRow, Ties ties) {
        this.request = request;
        this.skippedRow = skippedRow;
        this.ties = ties;
        this.k = k;
        int dimension = vector.length / interests();
        for (int i = 0; i < interests(); i++) {
            if (i == interests.size()) {
                interests.add(new Query());
            }
            interests
                    .get(i)
                    .set(
                            interests() == 1 ? vector : Arrays.copyOfRange(vector, i * dimension, (i + 1) * dimension),
                            metric,
                            depth);
        }
        query = interests.getFirst();
        top.reset(depth, ties);
        grouped = request.ranking().reorders()
                ? new GroupedTopK(depth, request.ranking().caps().size(), ties)
                : null;
        rowsAbove = 0;
        scored = 0;
        poolSize = 0;
        cutShort = false;
        planKind = null;
        explanation = request.explains() ? new StringBuilder() : null;
        return this;
    }

    /** Counts in the work of an earlier try at the same page. */
    public Results carry(long spent) {
        scored += spent;
        return this;
    }

    /** Counts in the search of one segment. */
    public void add(PlanKind kind, long scored, int poolSize, boolean cutShort) {
        planKind = planKind == null ? kind : planKind;
        this.scored += scored;
        this.poolSize = Math.max(this.poolSize, poolSize);
        this.cutShort |= cutShort;
    }

    public int interests() {
        return request.ranking().interests();
    }

    Query interest(int number) {
        return interests.get(number);
    }

    /** Turns to the interest of a round. The longest go first, as their scores are likely to be the ones to beat. */
    public Results turnTo(int round) {
        this.round = round;
        if (interests() > 1) {
            List<Query> byLength = new ArrayList<>(interests.subList(0, interests()));
            byLength.sort(Comparator.comparingDouble(Query::norm).reversed());
            query = byLength.get(round);
        }
        return this;
    }

    /** How many interests are yet to be searched for in this segment, the present one included. */
    public int roundsLeft() {
        return interests() - round;
    }

    /** Tells this query from nearly any other. */
    public int signature() {
        int signature = 0;
        for (int i = 0; i < interests(); i++) {
            signature = 31 * signature + interests.get(i).signature();
        }
        return signature;
    }

    /** Ends a search of all segments, and returns whether the ranking needs another. */
    public boolean needsAnotherRound() {
        return grouped != null && !grouped.settle() && !cutShort;
    }

    /**
     * Ends the query, and leaves its rows as users get them: in order, with float32 scores, and a distance as its negative. Returns
     * false if so many lie above its page that it should have gone deeper.
     */
    public boolean finish(long live) {
        GroupedTopK reordered = grouped;
        if (reordered != null) {
            reordered.results().forEach(entry -> top.offer(entry.row(), entry.merit()));
        }
        boolean isDeepEnough = true;
        int found = Math.min(top.size(), query.k());
        boolean hasAllRows = found < query.k() || found >= live;
        Cursor after = request.ranking().after();
        if (after != null) {
            top.keepBest();
            while (rowsAbove < top.size() && isServed(rowsAbove, after)) {
                rowsAbove++;
            }
            isDeepEnough = top.size() < query.k() || top.size() - rowsAbove >= k || cutShort || after.isEnd();
            top.keepRange(rowsAbove, k);
        }
        // A large boost leaves float32 too few digits for the score.
        top.keepBestRounded(
                query.isEuclidean() && reordered == null,
                request.ranking().boosts().isEmpty());
        top.dropBelow(
                query.isEuclidean()
                        ? -request.scoreLimit().greatestDistance()
                        : request.scoreLimit().leastSimilarity());
        isLastPage = !cutShort && (top.size() < k || (hasAllRows && rowsAbove + top.size() == found));
        entries = reordered == null ? List.of() : inOrder(reordered.results());
        return isDeepEnough;
    }

    private boolean isServed(int rank, Cursor after) {
        return top.score(rank) > after.score()
                || (top.score(rank) == after.score() && Ties.compareKeys(ties.keyOf(top.row(rank)), after.tie()) <= 0);
    }

    private List<GroupedTopK.Entry> inOrder(Collection<GroupedTopK.Entry> all) {
        Int2ObjectHashMap<GroupedTopK.Entry> byRow = new Int2ObjectHashMap<>(2 * all.size(), 0.6f);
        all.forEach(entry -> byRow.put(entry.row(), entry));
        GroupedTopK.Entry[] ordered = new GroupedTopK.Entry[top.size()];
        Arrays.setAll(ordered, rank -> byRow.get(top.row(rank)));
        return List.of(ordered);
    }

    /** Once it has ended: each result's entry if the ranking reorders, and otherwise none. */
    public List<GroupedTopK.Entry> entries() {
        return entries;
    }

    /** Whether it is known that no row follows its results. */
    public boolean isLastPage() {
        return isLastPage;
    }

    /** How many rows it found above its page. */
    public int rowsAbove() {
        return rowsAbove;
    }

    /** How many results are wanted. */
    public int k() {
        return k;
    }

    @Nullable
    GroupedTopK grouped() {
        return grouped;
    }

    @SuppressWarnings("ReferenceEquality") // There is only one.
    boolean breaksTiesByRow() {
        return ties == Ties.BY_ROW;
    }

    /** The interest that is being searched for. */
    public Query query() {
        return query;
    }

    /** The best rows so far, numbered across all segments. */
    public TopK top() {
        return top;
    }

    public Request request() {
        return request;
    }

    public int skippedRow() {
        return skippedRow;
    }

    /** The kind of step that answered in the first segment. */
    public PlanKind planKind() {
        return planKind == null ? PlanKind.SCAN : planKind;
    }

    /** What the segments' searches have said of themselves, or null unless the request asks for that. */
    public @Nullable StringBuilder explanation() {
        return explanation;
    }

    /** How many codes and vectors were scored. */
    public long scored() {
        return scored;
    }

    /** The ef, or the nodes expanded if there was none; 0 after exact scans. */
    public int poolSize() {
        return poolSize;
    }

    /** Whether the cap on work ended the search early. */
    public boolean cutShort() {
        return cutShort;
    }
}
