package dev.amphib.internal.catalogue.folder;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Every change to a catalogue's folder, so that tests can fail each and drop what was not synced. No call is interruptible. */
public interface Disk {
    Disk REAL = new Disk() {};

    /** A new file, written in order. */
    interface Output extends Closeable {
        void write(byte[] bytes, int from, int count) throws IOException;

        void sync() throws IOException;

        void truncate(long length) throws IOException;
    }

    /** Fails if the file exists. */
    default Output create(Path path) throws IOException {
        // An interrupt would close a plain channel, under every other writer too. Only a channel's sync reaches the
        // disk on macOS.
        AsynchronousFileChannel channel =
                AsynchronousFileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        RandomAccessFile file;
        try {
            file = new RandomAccessFile(path.toFile(), "rw");
        } catch (IOException e) {
            channel.close();
            throw e;
        }
        return new Output() {
            @Override
            public void write(byte[] bytes, int from, int count) throws IOException {
                file.write(bytes, from, count);
            }

            @Override
            public void sync() throws IOException {
                channel.force(true);
            }

            @Override
            public void truncate(long length) throws IOException {
                file.setLength(length);
            }

            @Override
            public void close() throws IOException {
                try (channel) {
                    file.close();
                }
            }
        };
    }

    /** Runs a build, which syncs its own file. */
    default void build(Path path, Runnable build) throws IOException {
        build.run();
    }

    default void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    }

    default void delete(Path path) throws IOException {
        Files.deleteIfExists(path);
    }

    /** Makes the folder's entries durable. Windows cannot open a folder, and needs no such step. */
    default void syncFolder(Path folder) throws IOException {
        if (File.separatorChar == '/') {
            try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }
}
