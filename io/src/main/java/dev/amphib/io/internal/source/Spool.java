package dev.amphib.io.internal.source;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** A scratch file that is appended to and then mapped. */
public final class Spool {
    private final FileChannel channel;
    private final Arena arena;
    private final Path folder;
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(LITTLE_ENDIAN);
    private long flushed;

    Spool(FileChannel channel, Arena arena, Path folder) {
        this.channel = channel;
        this.arena = arena;
        this.folder = folder;
    }

    /** A buffer with room for so many bytes, at most 64 KiB. */
    public ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            flush();
        }
        return buffer;
    }

    /** Appends up to so many bytes of a stream. */
    public void copy(InputStream in, long most) throws IOException {
        for (long left = most; left > 0; ) {
            int count = in.read(room(1).array(), buffer.position(), (int) Math.min(left, buffer.remaining()));
            if (count < 0) {
                return;
            }
            buffer.position(buffer.position() + count);
            left -= count;
        }
    }

    /** Appends real zeros, so that a full disk is an exception here and not a fault on the mapping later. */
    public Spool zeros(long bytes) {
        for (long left = bytes; left > 0; left -= Long.BYTES) {
            room(Long.BYTES).putLong(0);
        }
        return this;
    }

    public long size() {
        return flushed + buffer.position();
    }

    public MemorySegment map() throws IOException {
        flush();
        return channel.map(FileChannel.MapMode.READ_WRITE, 0, flushed, arena);
    }

    private void flush() {
        try {
            for (buffer.flip(); buffer.hasRemaining(); ) {
                flushed += channel.write(buffer);
            }
            buffer.clear();
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }
}
