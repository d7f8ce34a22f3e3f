package dev.amphib.internal.collect;

import dev.amphib.Metric;
import dev.amphib.internal.rules.Effort;

/** One query, its best rows over all segments so far, and the work that they took. It is set in place. */
public final class Results {
    private final Query query = new Query();
    private final TopK top = new TopK();
    private Request request = Request.of(Effort.ofRecall(1));
    private int skippedRow;
    private long scored;
    private int poolSize;
    private boolean cutShort;

    /** Starts afresh, with a request that has been checked and a row to leave out, or {@link NodeTable#NO_ROW}. */
    public Results start(float[] vector, Metric metric, int k, Request request, int skippedRow) {
        this.request = request;
        this.skippedRow = skippedRow;
        query.set(vector, metric, k);
        top.reset(k);
        scored = 0;
        poolSize = 0;
        cutShort = false;
        return this;
    }

    /** Counts in the search of one segment. */
    public void add(long scored, int poolSize, boolean cutShort) {
        this.scored += scored;
        this.poolSize = Math.max(this.poolSize, poolSize);
        this.cutShort |= cutShort;
    }

    /** Ends the query, and returns its rows as users get them: in order, with float32 scores, and a distance as its negative. */
    public TopK finish() {
        top.keepBestRounded(query.isEuclidean());
        top.dropBelow(query.isEuclidean() ? -request.worstScore() : request.worstScore());
        return top;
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

    int skippedRow() {
        return skippedRow;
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
