package dev.amphib;

import dev.amphib.internal.catalogue.folder.Disk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** The real disk, with a record of what a crash of the machine would leave. It can fail any call. */
final class FaultyDisk implements Disk {
    private static final class Content {
        final ByteArrayOutputStream written = new ByteArrayOutputStream();
        byte[] synced = {};
        /** A failed sync may have dropped the pages, so no later one counts. */
        boolean isLost;
    }

    private final Path folder;
    private final Map<Path, Content> visible = new HashMap<>();
    private Map<Path, Content> durable = Map.of();
    private int calls;
    IntPredicate fails = _ -> false;
    volatile Runnable beforeEachCall = () -> {};
    volatile Runnable beforeEachBuild = () -> {};

    FaultyDisk(Path folder) {
        this.folder = folder;
    }

    synchronized int calls() {
        return calls;
    }

    private void call() throws IOException {
        beforeEachCall.run();
        if (fails.test(calls++)) {
            throw new IOException("No space left on device");
        }
    }

    /** Writes a folder as a crash might leave it. Each unsynced name, and each unsynced piece of a file, may or may not last. */
    synchronized void crashInto(Path target, SplittableRandom random, double lasting) throws IOException {
        Files.createDirectories(target);
        for (Path name : Stream.concat(visible.keySet().stream(), durable.keySet().stream())
                .distinct()
                .sorted()
                .toList()) {
            Content content = (random.nextDouble() < lasting ? visible : durable).get(name);
            if (content != null) {
                byte[] written = content.written.toByteArray();
                byte[] left = Arrays.copyOf(content.synced, Math.max(content.synced.length, (int)
                        (written.length * Math.min(1, 2 * lasting))));
                for (int at = content.synced.length; at < left.length; at += 64) {
                    if (random.nextDouble() < lasting) {
                        System.arraycopy(written, at, left, at, Math.min(64, left.length - at));
                    }
                }
                Files.write(target.resolve(name.getFileName()), left);
            }
        }
    }

    @Override
    public synchronized Output create(Path path) throws IOException {
        call();
        Output real = Disk.super.create(path);
        Content content = new Content();
        visible.put(path, content);
        return new Output() {
            @Override
            public void write(byte[] bytes, int from, int count) throws IOException {
                synchronized (FaultyDisk.this) {
                    real.write(bytes, from, count / 2);
                    content.written.write(bytes, from, count / 2);
                    call();
                    real.write(bytes, from + count / 2, count - count / 2);
                    content.written.write(bytes, from + count / 2, count - count / 2);
                }
            }

            @Override
            public void sync() throws IOException {
                synchronized (FaultyDisk.this) {
                    boolean wasLost = content.isLost;
                    content.isLost = true;
                    call();
                    content.isLost = wasLost;
                    content.synced = wasLost ? content.synced : content.written.toByteArray();
                }
            }

            @Override
            public void truncate(long length) throws IOException {
                real.truncate(length);
            }

            @Override
            public void close() throws IOException {
                real.close();
            }
        };
    }

    @Override
    public void build(Path path, Runnable build) throws IOException {
        synchronized (this) {
            call();
        }
        beforeEachBuild.run();
        build.run();
        Content content = new Content();
        content.synced = Files.readAllBytes(path);
        synchronized (this) {
            visible.put(path, content);
        }
    }

    @Override
    public synchronized void rename(Path from, Path to) throws IOException {
        call();
        Disk.super.rename(from, to);
        visible.put(to, visible.remove(from));
    }

    @Override
    public synchronized void delete(Path path) throws IOException {
        call();
        Disk.super.delete(path);
        visible.remove(path);
    }

    @Override
    public synchronized void syncFolder(Path path) throws IOException {
        call();
        durable = path.equals(folder) ? new HashMap<>(visible) : durable;
    }
}
