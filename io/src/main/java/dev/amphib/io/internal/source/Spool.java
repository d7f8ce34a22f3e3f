package dev.amphib.io.internal.source;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A scratch file that is appended to and then mapped. */
public final class Spool {
    private final FileChannel channel;
    private final Arena arena;
    private final Path folder;
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(LITTLE_ENDIAN);
    private final AtomicLong spareMemory;

    /** What has been flushed, for as long as the input's spare memory lasts. */
    private final List<MemorySegment> chunks = new ArrayList<>();

    private @Nullable Arena chunkMemory;
    private long flushed;

    Spool(FileChannel channel, Arena arena, Path folder, AtomicLong spareMemory) {
        this.spareMemory = spareMemory;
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

    public void put(byte[] bytes) {
        for (int at = 0; at < bytes.length; ) {
            int count = Math.min(bytes.length - at, room(1).remaining());
            buffer.put(bytes, at, count);
            at += count;
        }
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
        if (chunks.isEmpty()) {
            return channel.map(FileChannel.MapMode.READ_WRITE, 0, flushed, arena);
        }
        MemorySegment whole = arena.allocate(flushed, Long.BYTES);
        long at = 0;
        for (MemorySegment chunk : chunks) {
            MemorySegment.copy(chunk, 0, whole, at, chunk.byteSize());
            at += chunk.byteSize();
        }
        freeChunks();
        return whole;
    }

    void freeChunks() {
        chunks.clear();
        if (chunkMemory != null) {
            chunkMemory.close();
            chunkMemory = null;
        }
    }

    private void flush() {
        boolean fitsMemory = (flushed == 0 || !chunks.isEmpty()) && spareMemory.addAndGet(-buffer.position()) > 0;
        flushed += buffer.flip().remaining();
        if (fitsMemory) {
            chunkMemory = chunkMemory == null ? Arena.ofShared() : chunkMemory;
            chunks.add(chunkMemory.allocate(buffer.remaining()).copyFrom(MemorySegment.ofBuffer(buffer)));
        } else {
            chunks.forEach(chunk -> write(ByteBuffer.wrap(chunk.toArray(ValueLayout.JAVA_BYTE))));
            freeChunks();
            write(buffer);
        }
        buffer.clear();
    }

    private void write(ByteBuffer bytes) {
        try {
            while (bytes.hasRemaining()) {
                channel.write(bytes);
            }
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }
}
