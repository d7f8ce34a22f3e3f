package dev.amphib.internal.folder;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The right to write to a folder, which the system takes back however the process ends. */
public final class WriteLock implements AutoCloseable {
    /** Never opened a second time: closing any channel to a file drops this process's locks on it. */
    private static final Set<Path> HELD_HERE = ConcurrentHashMap.newKeySet();

    private final Path key;
    private @Nullable FileChannel channel;

    public WriteLock(Folder folder) throws IOException {
        this.key = folder.path().toRealPath();
        if (!HELD_HERE.add(key)) {
            throw refusal(folder, "this");
        }
        boolean isHeld = false;
        try {
            channel = FileChannel.open(folder.lock(), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            isHeld = channel.tryLock() != null;
        } catch (OverlappingFileLockException anotherClassLoader) {
            throw refusal(folder, "this");
        } finally {
            if (!isHeld) {
                close();
            }
        }
        if (!isHeld) {
            throw refusal(folder, "another");
        }
    }

    private static AmphibException refusal(Folder folder, String process) {
        return new AmphibException(
                AmphibException.Reason.LOCKED,
                folder.path() + ": is locked, as " + process
                        + " process has the catalogue open for writing. Only one writer is allowed; any number may read");
    }

    @Override
    public void close() {
        CloseHelper.quietClose(channel);
        HELD_HERE.remove(key);
    }
}
