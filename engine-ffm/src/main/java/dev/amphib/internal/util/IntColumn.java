package dev.amphib.internal.util;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** An off-heap array of ints. */
public record IntColumn(MemorySegment segment) {
    public int get(long index) {
        return segment.getAtIndex(ValueLayout.JAVA_INT, index);
    }

    public void set(long index, int value) {
        segment.setAtIndex(ValueLayout.JAVA_INT, index, value);
    }

    public long size() {
        return segment.byteSize() / Integer.BYTES;
    }
}
