package dev.amphib.internal.search;

/** How one query searches one segment. */
public enum Plan {
    /** A walk on the graph, fed from the best cells. It gives way to a scan if that proves cheaper. */
    WALK("walk from the best cells"),
    /** A scan of the cells that may hold an answer, the most promising first. */
    CELL_SCAN("scan of the best cells"),
    /** A scan of the code of every row that qualifies, which trusts each within a margin. */
    CODE_SCAN("scan of the codes"),
    /** The same, but it rules out only the rows that certainly lose. */
    EXACT_CODE_SCAN("exact scan by the codes"),
    VECTOR_SCAN("scan of the vectors");

    private final String words;

    Plan(String words) {
        this.words = words;
    }

    boolean isExact() {
        return this == EXACT_CODE_SCAN || this == VECTOR_SCAN;
    }

    @Override
    public String toString() {
        return words;
    }
}
