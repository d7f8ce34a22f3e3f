package dev.amphib.internal.catalogue.folder;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Arrays;

/**
 * What the last writer says of itself and of its log. It is rewritten in place and never synced, so it may lag, and a part
 * whose checksum fails counts as zeros. Numbers are big-endian.
 *
 * <pre>
 * owner:     long token, or 0 once closed | long process id | long its start, in ms | long the folder's key | int CRC32C
 * progress:  long token of the writer that appends to the log, or 0 | long the catalogue's identity | long log number
 *            long bytes synced | int CRC32C
 * </pre>
 */
public final class WriterMark {
    static final int PART_BYTES = 4 * Long.BYTES + Integer.BYTES;

    record Owner(long token, long pid, long started, long folderKey) {
        static Owner here(long token, Folder folder) throws IOException {
            return new Owner(token, ProcessHandle.current().pid(), startOf(ProcessHandle.current()), keyOf(folder));
        }

        byte[] encode() {
            return part(token, pid, started, folderKey);
        }
    }

    record Progress(long token, long identity, long log, long synced) {
        static final Progress NONE = new Progress(0, 0, 0, 0);

        byte[] encode() {
            return part(token, identity, log, synced);
        }
    }

    final Owner owner;
    final Progress progress;

    private WriterMark(Owner owner, Progress progress) {
        this.owner = owner;
        this.progress = progress;
    }

    /** The mark of an open writer means nothing in a copy of its folder, whose files were copied at different times. */
    public static WriterMark read(Folder folder) throws IOException {
        ByteBuffer bytes = bytesOf(folder);
        LongBuffer first = partAt(bytes, 0);
        Owner owner = new Owner(first.get(), first.get(), first.get(), first.get());
        if (owner.token() != 0 && owner.folderKey() != keyOf(folder)) {
            return new WriterMark(new Owner(0, 0, 0, 0), Progress.NONE);
        }
        LongBuffer second = partAt(bytes, PART_BYTES);
        return new WriterMark(owner, new Progress(second.get(), second.get(), second.get(), second.get()));
    }

    static ByteBuffer bytesOf(Folder folder) throws IOException {
        try (InputStream in = Files.newInputStream(folder.mark())) {
            return ByteBuffer.wrap(in.readNBytes(2 * PART_BYTES));
        } catch (NoSuchFileException e) {
            return ByteBuffer.allocate(0);
        }
    }

    private static LongBuffer partAt(ByteBuffer bytes, int at) {
        long[] values = new long[4];
        if (bytes.limit() >= at + PART_BYTES) {
            bytes.slice(at, PART_BYTES).asLongBuffer().get(values);
            if (bytes.slice(at, PART_BYTES).equals(ByteBuffer.wrap(part(values)))) {
                return LongBuffer.wrap(values);
            }
        }
        return LongBuffer.allocate(4);
    }

    private static byte[] part(long... values) {
        ByteBuffer out = ByteBuffer.allocate(PART_BYTES);
        Arrays.stream(values).forEach(out::putLong);
        return out.putInt(LogWriter.checksum(Arrays.copyOf(out.array(), out.position())))
                .array();
    }

    private static long keyOf(Folder folder) throws IOException {
        Object key =
                Files.readAttributes(folder.path(), BasicFileAttributes.class).fileKey();
        return (key == null ? folder.path().toRealPath() : key).hashCode();
    }

    private static long startOf(ProcessHandle process) {
        return process.info().startInstant().map(Instant::toEpochMilli).orElse(-1L);
    }

    /** Whether the writer is known to be running on this machine. A process that has died but not been reaped has no command. */
    public boolean isOwnerAlive() {
        return owner.token() != 0
                && owner.started() > 0
                && ProcessHandle.of(owner.pid())
                        .filter(process -> startOf(process) == owner.started()
                                && process.info().command().isPresent())
                        .isPresent();
    }

    /** How much of a log is known to have been synced. */
    public long syncedBytes(long identity, long log) {
        return progress.identity() == identity && progress.log() == log ? progress.synced() : 0;
    }

    /** Whether an open writer appends to a log, and has acknowledged no later one. */
    public boolean isAppendingTo(long identity, long log) {
        return owner.token() != 0
                && progress.token() == owner.token()
                && progress.identity() == identity
                && progress.log() == log;
    }
}
