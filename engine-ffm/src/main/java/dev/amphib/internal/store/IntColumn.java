package dev.amphib.internal.store;

import static dev.amphib.internal.kernel.LittleEndian.INT;

import java.lang.foreign.MemorySegment;

/** An off-heap array of ints. */
public record IntColumn(MemorySegment segment) {
    public int get(long index) {
        return segment.getAtIndex(INT, index);
    }

    public void set(long index, int value) {
        segment.setAtIndex(INT, index, value);
    }

    public long size() {
        return segment.byteSize() / Integer.BYTES;
    }
}
