package dev.amphib.internal.catalogue.folder;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.agrona.CloseHelper;

/**
 * Appends checksummed records to a new file. An empty record follows each commit and each sync, so that a reader can tell a write that may yet fail from one that has not, and damage to what was synced from an end that was torn. After any failure the log must not be used again.
 *
 * <pre>
 * int length | int CRC32C of the payload | long bytes synced before it | int CRC32C of the log's number, the record's
 * offset and those three | payload
 * </pre>
 */
public final class LogWriter implements AutoCloseable {
    public static final int HEADER_BYTES = 20;

    private static final int BUFFER_BYTES = 1 << 16;

    private final Disk.Output out;
    private final long number;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
    private long length;
    private long synced;
    private long records;

    public LogWriter(Disk.Output out, long number) {
        this.out = out;
        this.number = number;
    }

    public static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    static int headerChecksum(long number, long offset, int length, int payloadChecksum, long synced) {
        return checksum(ByteBuffer.allocate(4 * Long.BYTES)
                .putLong(number)
                .putLong(offset)
                .putInt(length)
                .putInt(payloadChecksum)
                .putLong(synced)
                .array());
    }

    public long number() {
        return number;
    }

    public long synced() {
        return synced;
    }

    /** How many it has that are not empty. */
    public long records() {
        return records;
    }

    public long length() {
        return length;
    }

    public void append(byte[] payload) throws IOException {
        if (buffer.remaining() < HEADER_BYTES + payload.length) {
            flush();
        }
        int checksum = checksum(payload);
        buffer.putInt(payload.length)
                .putInt(checksum)
                .putLong(synced)
                .putInt(headerChecksum(number, length, payload.length, checksum, synced));
        if (payload.length <= buffer.remaining()) {
            buffer.put(payload);
        } else {
            flush();
            out.write(payload, 0, payload.length);
        }
        length += HEADER_BYTES + payload.length;
        records += payload.length > 0 ? 1 : 0;
    }

    /** Hands the records to the system, where they outlive this process. */
    public void flush() throws IOException {
        if (buffer.position() > 0) {
            out.write(buffer.array(), 0, buffer.position());
            buffer.clear();
        }
    }

    public void sync() throws IOException {
        flush();
        out.sync();
        synced = length;
    }

    public void markCommitted() throws IOException {
        append(new byte[0]);
        flush();
    }

    /** Tries to take back records that failed, so that they do not come back at the next opening. */
    public void abandonFrom(long offset) {
        CloseHelper.quietClose(() -> out.truncate(offset));
        close();
    }

    @Override
    public void close() {
        CloseHelper.quietClose(out);
    }
}
