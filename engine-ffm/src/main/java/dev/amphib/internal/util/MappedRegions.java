package dev.amphib.internal.util;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import org.agrona.BitUtil;
import org.agrona.CloseHelper;

/** Hands out zeroed, writable regions at the end of a file. */
public final class MappedRegions implements AutoCloseable {
    public static final int PAGE = 4096;

    private static final int HUGE_PAGE = 2 << 20;
    private static final MemorySegment ZEROS = Arena.global().allocate(HUGE_PAGE);

    private final FileChannel channel;
    private final Arena arena = Arena.ofShared();
    private long end;

    public MappedRegions(FileChannel channel) {
        this.channel = channel;
    }

    public long end() {
        return end;
    }

    /**
     * Writes the zeros for real, so that a full disk is an exception here and not a fault on the mapping later. The
     * writes are aligned to huge pages, which lets Linux cache and map the file with them.
     */
    public MemorySegment append(long bytes) throws IOException {
        long start = end;
        long stop = start + BitUtil.align(bytes, (long) PAGE);
        while (end < stop) {
            long count = Math.min(stop - end, HUGE_PAGE - end % HUGE_PAGE);
            end += channel.write(ZEROS.asSlice(0, count).asByteBuffer(), end);
        }
        return channel.map(FileChannel.MapMode.READ_WRITE, start, stop - start, arena);
    }

    @Override
    public void close() {
        unmap();
        CloseHelper.quietClose(channel);
    }

    /** Ends the mappings, and leaves the file open. */
    public void unmap() {
        if (arena.scope().isAlive()) {
            arena.close();
        }
    }
}
