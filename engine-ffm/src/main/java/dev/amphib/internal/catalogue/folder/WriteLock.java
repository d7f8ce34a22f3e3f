package dev.amphib.internal.catalogue.folder;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.folder.WriterMark.Owner;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import org.agrona.CloseHelper;

/**
 * The right to write to a folder. The system's lock keeps others out, and is given back however the process ends. It cannot be
 * trusted alone: a process loses it by closing any handle to that file, and a deleted file locks nothing. So a writer also
 * puts its {@link WriterMark} on the folder before it reads anything, and looks for that mark before it changes a file or
 * acknowledges a write. Whatever it has acknowledged, a later writer will therefore read.
 */
public final class WriteLock implements AutoCloseable {
    private final Folder folder;
    private final Owner owner;
    private final FileChannel lock;
    private final RandomAccessFile mark;

    private WriteLock(Folder folder, Owner owner, FileChannel lock, RandomAccessFile mark) {
        this.folder = folder;
        this.owner = owner;
        this.lock = lock;
        this.mark = mark;
    }

    /** Takes a folder that exists. One that is named through a link is held by its real path, as the link may move. */
    public static synchronized WriteLock take(Folder named) throws IOException {
        Path real = named.path().toRealPath();
        Folder folder = real.equals(named.path().toAbsolutePath().normalize()) ? named : new Folder(real, named.disk());
        WriterMark last = WriterMark.read(folder);
        if (last.isOwnerAlive()) {
            throw refusal(named, last.owner.pid() == ProcessHandle.current().pid() ? "this" : "another");
        }
        FileChannel lock = FileChannel.open(folder.lock(), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        RandomAccessFile mark = null;
        try {
            if (lock.tryLock() == null) {
                throw refusal(named, "another");
            }
            mark = new RandomAccessFile(folder.mark().toFile(), "rw");
            WriteLock taken = new WriteLock(folder, Owner.here(new SecureRandom().nextLong() | 1, folder), lock, mark);
            taken.put(WriterMark.PART_BYTES, WriterMark.read(folder).progress.encode());
            taken.put(0, taken.owner.encode());
            return taken;
        } catch (IOException | RuntimeException | Error e) {
            CloseHelper.quietCloseAll(mark, lock);
            if (e instanceof OverlappingFileLockException) {
                throw refusal(named, "this");
            }
            throw e;
        }
    }

    private static AmphibException refusal(Folder folder, String process) {
        return new AmphibException(
                AmphibException.Reason.LOCKED,
                folder.path() + ": is locked, as " + process
                        + " process has the catalogue open for writing. Only one writer is allowed; any number may read");
    }

    private synchronized void put(int at, byte[] part) throws IOException {
        mark.seek(at);
        mark.write(part);
    }

    /** Refuses to go on if the folder no longer has this writer's mark. */
    public void check() throws IOException {
        ByteBuffer found = WriterMark.bytesOf(folder);
        if (found.limit() < Long.BYTES || found.getLong(0) != owner.token()) {
            throw new AmphibException(
                    AmphibException.Reason.LOCKED,
                    folder.path()
                            + ": this writer no longer has the catalogue, as the folder was moved or replaced, or another"
                            + " writer has opened it. Earlier writes are safe. Close the catalogue and open it again");
        }
    }

    /** Notes that this writer appends to a log, and how much of it is synced. */
    public void noteProgress(long identity, long log, long synced) throws IOException {
        put(WriterMark.PART_BYTES, new WriterMark.Progress(owner.token(), identity, log, synced).encode());
    }

    /** The folder, on a disk that looks for the mark at each change of files. */
    public Folder folder() {
        Disk disk = folder.disk();
        return new Folder(folder.path(), new Disk() {
            @Override
            public Output create(Path path) throws IOException {
                check();
                return disk.create(path);
            }

            @Override
            public void build(Path path, Runnable build) throws IOException {
                check();
                disk.build(path, build);
            }

            @Override
            public void rename(Path from, Path to) throws IOException {
                check();
                disk.rename(from, to);
            }

            @Override
            public void delete(Path path) throws IOException {
                check();
                disk.delete(path);
            }

            @Override
            public void syncFolder(Path path) throws IOException {
                disk.syncFolder(path);
                check();
            }
        });
    }

    /** Goes by its own handle, and so reaches a folder that has moved. */
    @Override
    public synchronized void close() {
        CloseHelper.quietClose(() -> {
            mark.seek(0);
            if (mark.readLong() == owner.token()) {
                put(0, new Owner(0, 0, 0, 0).encode());
            }
        });
        CloseHelper.quietCloseAll(mark, lock);
    }
}
