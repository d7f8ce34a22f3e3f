package dev.amphib.internal.util;

import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/** Cuts a segment into consecutive parts, each starting on 8 bytes. With no segment it only measures them. */
public final class Slicer {
    private final @Nullable MemorySegment whole;
    private long end;

    public Slicer(@Nullable MemorySegment whole) {
        this.whole = whole;
    }

    public MemorySegment next(long bytes) {
        long start = end;
        if (bytes < 0 || (whole != null && bytes > whole.byteSize() - start)) {
            throw new IllegalArgumentException("a part of " + bytes + " bytes does not fit");
        }
        end += BitUtil.align(bytes, (long) Long.BYTES);
        return whole == null ? MemorySegment.NULL : whole.asSlice(start, bytes);
    }

    public long end() {
        return end;
    }
}
