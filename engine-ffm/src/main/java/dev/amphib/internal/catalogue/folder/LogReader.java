package dev.amphib.internal.catalogue.folder;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Reads the records of a {@link LogWriter}, and can go on where it left off. */
public final class LogReader implements AutoCloseable {
    private static final int HEADER_BYTES = LogWriter.HEADER_BYTES;
    private static final int CHUNK = 1 << 16;

    private final Path path;
    private final long number;
    private final long certain;
    private final RandomAccessFile file;
    private long offset;
    private long records;
    private volatile long seen = -1;

    /** Takes how many bytes are known to have been synced. */
    public LogReader(Path path, long number, long certain) throws IOException {
        if (!Files.exists(path)) {
            throw new NoSuchFileException(path.toString());
        }
        this.path = path;
        this.number = number;
        this.certain = certain;
        this.file = new RandomAccessFile(path.toFile(), "r");
    }

    /**
     * Hands over each whole record that is new. It stops at a torn end, and refuses damage to anything that was synced.
     *
     * @param mayYetFail whether records that no empty one follows belong to a write under way, and so must wait
     */
    public void read(Consumer<byte[]> sink, BooleanSupplier mayYetFail) throws IOException {
        long end = file.length();
        seen = end;
        if (offset >= end && offset >= certain) {
            return;
        }
        file.seek(offset);
        InputStream in = new BufferedInputStream(new FileInputStream(file.getFD()), CHUNK);
        List<byte[]> pending = new ArrayList<>();
        long at = offset;
        for (byte[] payload = next(in, at, end); payload != null; payload = next(in, at, end)) {
            at += HEADER_BYTES + payload.length;
            if (payload.length > 0) {
                pending.add(payload);
            }
            if (payload.length == 0 || at <= certain) {
                handOver(pending, sink, at);
            }
        }
        if (at < certain || wasSyncedPast(at, end)) {
            throw Folder.damaged(
                    path,
                    "the record at byte " + at + " was saved, but is now " + (at == end ? "missing" : "unreadable"));
        }
        // A writer that has moved on may have taken them back first.
        if (!pending.isEmpty() && !mayYetFail.getAsBoolean() && file.length() >= at) {
            handOver(pending, sink, at);
        }
    }

    private void handOver(List<byte[]> pending, Consumer<byte[]> sink, long end) {
        pending.forEach(sink);
        records += pending.size();
        pending.clear();
        offset = end;
    }

    /** How many it has handed over. */
    public long records() {
        return records;
    }

    /** A quick look, from any thread, at whether the file has grown or gone since it was last read. */
    public boolean mayHaveChanged() {
        try {
            return Files.size(path) != seen;
        } catch (IOException gone) {
            return true;
        }
    }

    private byte @Nullable [] next(InputStream in, long at, long end) throws IOException {
        ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES));
        if (header.limit() < HEADER_BYTES
                || !isHeader(header, 0, number, at)
                || header.getInt(0) > end - at - HEADER_BYTES) {
            return null;
        }
        byte[] payload = in.readNBytes(header.getInt(0));
        return LogWriter.checksum(payload) == header.getInt(Integer.BYTES) ? payload : null;
    }

    static boolean isHeader(ByteBuffer bytes, int at, long number, long place) {
        return bytes.getInt(at) >= 0
                && bytes.getInt(at + 16)
                        == LogWriter.headerChecksum(
                                number, place, bytes.getInt(at), bytes.getInt(at + 4), bytes.getLong(at + 8));
    }

    /** Whether a later record says that the bad one had been synced. Pages that were not may reach the disk in any order. */
    private boolean wasSyncedPast(long bad, long end) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK + HEADER_BYTES);
        for (long start = bad + 1; start + HEADER_BYTES <= end; start += CHUNK) {
            file.seek(start);
            int count = file.read(chunk.array(), 0, (int) Math.min(chunk.capacity(), end - start));
            for (int at = 0; at + HEADER_BYTES <= count; at++) {
                long synced = chunk.getLong(at + 8);
                if (synced > bad && synced <= start + at && isHeader(chunk, at, number, start + at)) {
                    return true;
                }
            }
        }
        return false;
    }

    @Override
    public void close() {
        CloseHelper.quietClose(file);
    }
}
