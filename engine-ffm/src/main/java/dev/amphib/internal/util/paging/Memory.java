package dev.amphib.internal.util.paging;

import java.lang.foreign.MemorySegment;

/** What paging needs of the system. A test puts a model in its place. */
public interface Memory {
    /** Asks for the pages of a range and no others, without waiting for them where the system allows. Returns whether it waited for a disk. */
    boolean ask(MemorySegment mapping, long offset, long length);

    /** Reads a byte, and returns whether that waited for a disk. */
    boolean touch(MemorySegment mapping, long offset);
}
