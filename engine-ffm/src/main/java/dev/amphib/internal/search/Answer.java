package dev.amphib.internal.search;

/** What one query found, and how. It is set in place, so that a search allocates nothing. */
public final class Answer {
    private TopRows rows = new TopRows();
    private long scored;
    private int poolSize;
    private boolean cutShort;

    public Answer set(TopRows rows, long scored, int poolSize, boolean cutShort) {
        this.rows = rows;
        this.scored = scored;
        this.poolSize = poolSize;
        this.cutShort = cutShort;
        return this;
    }

    /** The best rows. A distance is scored as its negative. */
    public TopRows rows() {
        return rows;
    }

    /** How many codes and vectors were scored. */
    public long scored() {
        return scored;
    }

    /** The ef, or the nodes expanded if there was none; 0 after a whole scan. */
    public int poolSize() {
        return poolSize;
    }

    /** Whether the cap on work ended the search early. */
    public boolean cutShort() {
        return cutShort;
    }
}
