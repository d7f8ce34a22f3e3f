package dev.amphib.internal.util.paging;

import java.lang.foreign.MemorySegment;

/**
 * One section of a mapped file. A plain load of a missing page waits for it alone, and makes the system read a hundred others. So
 * once pages prove to be missing, a search asks for all that its next step needs, and waits for them together.
 */
public final class Pages {
    /** Asking costs a system call for each row, so it lasts only while at least one batch in so many has a page missing. */
    private static final int BATCHES_PER_MISS = 8;

    private static final int MOST_ASKED_BATCHES = 64;

    /** Otherwise, so many rows of each batch are timed. */
    private static final int PROBES = 2;

    private final Paging paging;
    private final Memory memory;
    private final MemorySegment section;
    private int batchesLeft;

    Pages(Paging paging, Memory memory, MemorySegment section) {
        this.paging = paging;
        this.memory = memory;
        this.section = section;
    }

    public boolean isWatched() {
        return paging.isWatched();
    }

    /** Brings in some rows of one length. */
    public void require(int[] rows, int count, int rowBytes) {
        if (paging.isWatched()) {
            requireStrided(rows, 0, count, rowBytes, rowBytes);
        }
    }

    /** For a caller who has found this watched: brings in so many bytes from a run of some multiples of a stride. */
    public void requireStrided(int[] places, int first, int count, long stride, int length) {
        // Consecutive rows are a scan's, which the read-ahead serves best.
        if (count == 0 || (count > 1 && places[first + count - 1] - places[first] == count - 1)) {
            return;
        }
        boolean isMissing = false;
        for (int probe = 0; batchesLeft <= 0 && probe < Math.min(count, PROBES) && !isMissing; probe++) {
            long offset = places[first + probe * count / Math.min(count, PROBES)] * stride;
            isMissing = holds(offset) && memory.touch(section, offset);
        }
        if (batchesLeft > 0 || isMissing) {
            for (int i = 0; i < count; i++) {
                isMissing |= ask(places[first + i] * stride, length);
            }
            // The last to be asked for is the likeliest to show that it was missing.
            for (int i = count - 1; i >= 0; i--) {
                isMissing |= touch(places[first + i] * stride, length);
            }
            note(isMissing);
        }
    }

    /** Brings in one range. */
    public void require(long offset, int length) {
        if (paging.isWatched()) {
            boolean hasWaited = batchesLeft > 0 && ask(offset, length);
            note(touch(offset, length) || hasWaited);
        }
    }

    private void note(boolean isMissing) {
        int left =
                isMissing ? Math.min(MOST_ASKED_BATCHES, batchesLeft + BATCHES_PER_MISS) : Math.max(0, batchesLeft - 1);
        batchesLeft = left;
        if (left > 0) {
            paging.watch();
        }
    }

    /** A range outside the section is damage, which the read that follows will report. */
    private boolean holds(long offset) {
        return offset >= 0 && offset < section.byteSize();
    }

    private boolean ask(long offset, int length) {
        return holds(offset) && memory.ask(section, offset, Math.min(length, section.byteSize() - offset));
    }

    private boolean touch(long offset, int length) {
        if (!holds(offset)) {
            return false;
        }
        boolean hasWaited = memory.touch(section, offset);
        return memory.touch(section, Math.min(offset + length, section.byteSize()) - 1) || hasWaited;
    }
}
