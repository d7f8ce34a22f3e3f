package dev.amphib.internal.collect;

import dev.amphib.Metric;
import dev.amphib.PlanKind;
import dev.amphib.internal.rules.Effort;
import dev.amphib.internal.table.NodeTable;
import org.jspecify.annotations.Nullable;

/** One query, its best rows over all segments so far, and the work that they took. It is set in place. */
public final class Results {
    private final Query query = new Query();
    private final TopK top = new TopK();
    private Request request = Request.of(Effort.ofRecall(1));
    private int skippedRow;
    private long scored;
    private int poolSize;
    private boolean cutShort;
    private @Nullable PlanKind planKind;
    private @Nullable StringBuilder explanation;

    /** Starts afresh, with a request that has been checked and a row to leave out, or {@link NodeTable#NO_ROW}. */
    public Results start(float[] vector, Metric metric, int k, Request request, int skippedRow) {
        this.request = request;
        this.skippedRow = skippedRow;
        query.set(vector, metric, k);
        top.reset(k);
        scored = 0;
        poolSize = 0;
        cutShort = false;
        planKind = null;
        explanation = request.explains() ? new StringBuilder() : null;
        return this;
    }

    /** Counts in the search of one segment. */
    public void add(PlanKind kind, long scored, int poolSize, boolean cutShort) {
        planKind = planKind == null ? kind : planKind;
        this.scored += scored;
        this.poolSize = Math.max(this.poolSize, poolSize);
        this.cutShort |= cutShort;
    }

    /** Ends the query, and leaves its rows as users get them: in order, with float32 scores, and a distance as its negative. */
    public void finish() {
        top.keepBestRounded(query.isEuclidean());
        top.dropBelow(query.isEuclidean() ? -request.worstScore() : request.worstScore());
    }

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
