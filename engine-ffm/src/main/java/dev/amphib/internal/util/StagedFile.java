package dev.amphib.internal.util;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.CloseHelper;

/**
 * A file written beside its target and renamed over it once whole. Its writer holds a lock on it, which tells a later
 * writer whether a staged file is in use or was left by a process that died.
 */
public final class StagedFile implements AutoCloseable {
    private static final String SUFFIX = ".building";

    /** Never probed for their lock: closing any channel to a file drops this process's locks on it. */
    private static final Set<String> IN_USE_HERE = ConcurrentHashMap.newKeySet();

    private final Path target;
    private final Path path;
    private final FileChannel channel;

    private StagedFile(Path target, Path path, FileChannel channel) {
        this.target = target;
        this.path = path;
        this.channel = channel;
    }

    public static StagedFile beside(Path target) throws IOException {
        if (Files.exists(target) && !Files.isRegularFile(target)) {
            throw new IOException("is a folder or a device, not a file");
        }
        Path folder = Objects.requireNonNull(target.toAbsolutePath().getParent());
        // A hash, as the target's name may already be as long as a name can be.
        String prefix = ".amphib-"
                + Integer.toHexString(String.valueOf(target.getFileName()).hashCode()) + "-";
        removeLeftovers(folder, prefix);
        while (true) {
            String name = prefix + UUID.randomUUID() + SUFFIX;
            Path path = folder.resolve(name);
            IN_USE_HERE.add(name);
            StagedFile staged = new StagedFile(
                    target,
                    path,
                    FileChannel.open(
                            path, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE));
            // Another process may have taken it for a leftover just before it was locked.
            if (staged.lock() && Files.exists(path)) {
                Access.copy(target, path, true);
                return staged;
            }
            staged.close();
        }
    }

    private boolean lock() {
        try {
            return channel.tryLock() != null;
        } catch (IOException unsupported) {
            // On a file system without locks, nobody can take this file for a leftover either.
            return true;
        }
    }

    private static void removeLeftovers(Path folder, String prefix) throws IOException {
        try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(folder, prefix + "*" + SUFFIX)) {
            for (Path leftover : leftovers) {
                if (IN_USE_HERE.contains(String.valueOf(leftover.getFileName()))) {
                    continue;
                }
                try (FileChannel probe = FileChannel.open(leftover, StandardOpenOption.WRITE)) {
                    if (probe.tryLock() != null) {
                        Files.delete(leftover);
                    }
                } catch (IOException | OverlappingFileLockException notOurs) {
                    // Another user's file, or another build is removing it.
                }
            }
        }
    }

    public Path folder() {
        return Objects.requireNonNull(path.getParent());
    }

    public FileChannel channel() {
        return channel;
    }

    public void commit() throws IOException {
        Access.copy(target, path, false);
        channel.force(true);
        Files.move(path, target, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel folder = FileChannel.open(folder())) {
            folder.force(true);
        } catch (IOException unsupported) {
            // Not every system can sync a folder, and the index is in place regardless.
        }
    }

    @Override
    public void close() {
        CloseHelper.quietClose(() -> Files.deleteIfExists(path));
        CloseHelper.quietClose(channel);
        IN_USE_HERE.remove(String.valueOf(path.getFileName()));
    }
}
