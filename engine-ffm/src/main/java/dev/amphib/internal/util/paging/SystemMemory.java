package dev.amphib.internal.util.paging;

import dev.amphib.internal.util.Faults;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * Tells a read of the disk by the time that it takes. The system could be asked which pages are in memory, but Linux answers "all"
 * about a file that the process may not write.
 */
public final class SystemMemory implements Memory {
    public static final SystemMemory INSTANCE = new SystemMemory();

    /** Longer than mapping a page that is in memory, or than nearly any interrupt, and shorter than a disk's read-ahead. */
    private static final long DISK_NANOS = 80_000;

    private static final long HUGE_PAGE = 2 << 20;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    private SystemMemory() {}

    /** Links to the system now, so that no query has to. */
    public void prepare() {
        Advice.isAvailable();
    }

    /** Asks for a mapping that is in memory to be held in huge pages, which spares a walk most lookups of the page tables. */
    public void preferHugePages(MemorySegment mapping) {
        long end = mapping.address() + mapping.byteSize();
        for (long at = Math.ceilDiv(mapping.address(), HUGE_PAGE) * HUGE_PAGE; at + HUGE_PAGE <= end; at += HUGE_PAGE) {
            Faults.checkInterrupt();
            Advice.collapse(at, HUGE_PAGE);
        }
    }

    @Override
    public boolean ask(MemorySegment mapping, long offset, long length) {
        if (Advice.isAvailable()) {
            Advice.willNeed(mapping.address() + offset, length);
            return false;
        }
        long started = System.nanoTime();
        mapping.asSlice(offset, length).load();
        return System.nanoTime() - started > DISK_NANOS;
    }

    @Override
    public boolean touch(MemorySegment mapping, long offset) {
        long started = System.nanoTime();
        touched = mapping.get(ValueLayout.JAVA_BYTE, offset);
        return System.nanoTime() - started > DISK_NANOS;
    }
}
