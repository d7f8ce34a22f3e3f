package dev.amphib.internal.util.paging;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Whether a file's pages may be missing from memory. A file is watched when it is opened, and after any search that is too slow for
 * its work. Until then its {@link Pages} cost one test of a field. Threads share it without order, as a lost update costs only time.
 */
public final class Paging {
    /** For memory that is never worth watching. */
    public static final Paging NONE = new Paging(null);

    /** The system's read-ahead soon brings in the whole of a smaller file. */
    private static final long LEAST_BYTES = 16 << 20;

    /** The searches that must pass with no page missing. */
    private static final int WATCHED_SEARCHES = 4;

    /** A search is slow past this much time, and so much more for each score. */
    private static final long SLOW_NANOS = 500_000;

    private static final long SLOW_NANOS_PER_SCORE = 300;

    private final @Nullable Memory memory;
    private int searchesLeft;

    public Paging(@Nullable Memory memory) {
        this.memory = memory;
        this.searchesLeft = memory == null ? 0 : WATCHED_SEARCHES;
    }

    public static Paging of(MemorySegment file) {
        return file.byteSize() < LEAST_BYTES ? NONE : new Paging(SystemMemory.INSTANCE);
    }

    public Pages pagesOf(MemorySegment section) {
        return new Pages(this, memory == null ? SystemMemory.INSTANCE : memory, section);
    }

    public boolean isWatched() {
        return searchesLeft > 0;
    }

    void watch() {
        searchesLeft = WATCHED_SEARCHES;
    }

    /** Notes that a search starts, and returns the time to {@link #review} it by. */
    public long start() {
        if (searchesLeft > 0) {
            searchesLeft--;
        }
        return memory == null ? 0 : System.nanoTime();
    }

    /** Takes how many scores a search has made so far. */
    public void review(long started, long scored) {
        if (memory != null && System.nanoTime() - started > SLOW_NANOS + SLOW_NANOS_PER_SCORE * scored) {
            watch();
        }
    }
}
