package dev.amphib.internal.catalogue.folder;

import dev.amphib.internal.util.math.BitFlip;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads all that it can of a damaged log. It mends a flipped bit in a header or a short record, and steps over the rest. */
public final class LogSalvage {
    private static final int HEADER_BYTES = LogWriter.HEADER_BYTES;

    /** A record has only the one checksum, so other damage to a longer one would too often pass for a flipped bit. */
    private static final int LONGEST_MENDED = 1 << 12;

    public interface Sink {
        void sound(long offset, byte[] payload, boolean wasMended);

        /** Takes what stands in the place of a write that was saved, or nothing if even its length is unknown. */
        void damaged(long offset, byte[] payload);
    }

    private final ByteBuffer log;
    private final long number;

    public LogSalvage(byte[] log, long number) {
        this.log = ByteBuffer.wrap(log);
        this.number = number;
    }

    /** Takes how many bytes are known to have been synced. Past those, it stops at a torn end as an opening would. */
    public void read(long certain, Sink sink) {
        long synced = certain;
        for (int at = nextHeader(0); at < log.limit(); at = nextHeader(at + HEADER_BYTES)) {
            synced = Math.max(synced, log.getLong(at + 8));
        }
        int at = 0;
        while (at < log.limit()) {
            boolean isIntact = isHeader(at);
            boolean isFramed = (isIntact || mendHeader(at)) && log.getInt(at) <= log.limit() - at - HEADER_BYTES;
            byte[] payload = isFramed
                    ? Arrays.copyOfRange(log.array(), at + HEADER_BYTES, at + HEADER_BYTES + log.getInt(at))
                    : new byte[0];
            boolean isSound = isFramed && LogWriter.checksum(payload) == log.getInt(at + 4);
            if (!isSound && at >= synced) {
                return;
            }
            // A long record is mended too, though not trusted, so that the ids to give up can be read.
            if (!isSound
                    && !(isFramed
                            && BitFlip.undo(payload, payload.length, log.getInt(at + 4))
                            && payload.length <= LONGEST_MENDED)) {
                sink.damaged(at, payload);
            } else {
                sink.sound(at, payload, !(isIntact && isSound));
            }
            at = isFramed ? at + HEADER_BYTES + payload.length : nextHeader(at + 1);
            if (!isFramed && at == log.limit()) {
                return;
            }
        }
        if (at < synced) {
            sink.damaged(at, new byte[0]);
        }
    }

    private boolean isHeader(int at) {
        return at + HEADER_BYTES <= log.limit() && LogReader.isHeader(log, at, number, at);
    }

    private int nextHeader(int from) {
        int at = from;
        while (at < log.limit()
                && !(at + HEADER_BYTES <= log.limit()
                        && log.getLong(at + 8) >= 0
                        && log.getLong(at + 8) <= at
                        && isHeader(at))) {
            at++;
        }
        return Math.min(at, log.limit());
    }

    private boolean mendHeader(int at) {
        for (int bit = 0; bit < HEADER_BYTES * Byte.SIZE && at + HEADER_BYTES <= log.limit(); bit++) {
            log.array()[at + bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
            if (isHeader(at)) {
                return true;
            }
            log.array()[at + bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
        }
        return false;
    }
}
