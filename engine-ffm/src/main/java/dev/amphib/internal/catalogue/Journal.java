package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.LogWriter;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.view.Buffer;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.ChangeCodec;
import dev.amphib.internal.view.CurrentView;
import dev.amphib.internal.view.Schema;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Makes each change durable, and then publishes it. A small write is a record of the log; any other is a {@link Checkpoint}.
 * Whichever writer gets the lock commits all that wait, with one sync.
 */
final class Journal implements AutoCloseable {
    /** What the buffer may hold beside its vectors, unless one write is larger. */
    private static final long MOST_WEIGHT = 1 << 24;

    /** What a write returns if the buffer must first be flushed. */
    static final int NO_ROOM = -1;

    private static final long RETRY_NANOS = 10_000_000;

    /** A write that waits. */
    private static final class Write {
        final Thread thread = Thread.currentThread();
        final long puts;
        final Function<ViewEdit, List<Change>> plan;
        final IntFunction<String> placeOf;
        int made;

        @Nullable
        Throwable failure;

        volatile boolean isDone;

        Write(long puts, Function<ViewEdit, List<Change>> plan, IntFunction<String> placeOf) {
            this.puts = puts;
            this.plan = plan;
            this.placeOf = placeOf;
        }

        void end(@Nullable Throwable cause) {
            failure = cause;
            isDone = true;
            LockSupport.unpark(thread);
        }
    }

    final Folder folder;
    final CurrentView current;

    private final long identity;
    private final boolean syncsEachWrite;
    private final AtomicLong nextNumber;
    private final Set<Path> unlisted = ConcurrentHashMap.newKeySet();
    private final Queue<Write> waiting = new ConcurrentLinkedQueue<>();
    private final ReentrantLock lock = new ReentrantLock();
    /** Null until the first write, and after a failure: an old log is never written again. */
    private @Nullable LogWriter log;

    private volatile long logBytes;
    private volatile long lastWrite = System.nanoTime();
    private volatile boolean isUnsaved;

    Journal(Folder folder, CurrentView current, Manifest manifest, boolean syncsEachWrite) {
        this.folder = folder;
        this.current = current;
        this.identity = manifest.identity();
        this.nextNumber = new AtomicLong(manifest.nextNumber());
        this.syncsEachWrite = syncsEachWrite;
    }

    /** Whether the buffer's attributes take much memory, or reading the log would slow an opening. */
    boolean isHeavy() {
        return current.peek().buffer().weight() >= MOST_WEIGHT / 4 || logBytes >= MOST_WEIGHT / 2;
    }

    long idleNanos() {
        return System.nanoTime() - lastWrite;
    }

    /** A number for a file that is about to be written, which is safe from tidying until it is given back. */
    long reserve() {
        long number = nextNumber.getAndIncrement();
        unlisted.addAll(List.of(folder.segment(number), folder.sample(number)));
        return number;
    }

    void giveBack(long number) {
        unlisted.removeAll(List.of(folder.segment(number), folder.sample(number)));
    }

    /**
     * Returns how many changes were made, once they are durable and visible, or else {@link #NO_ROOM}.
     *
     * @param puts the most puts that the plan gives
     * @param plan reads the state that the write meets, and changes nothing
     */
    int write(long puts, Function<ViewEdit, List<Change>> plan, IntFunction<String> placeOf) {
        Faults.checkInterrupt();
        Write write = new Write(puts, plan, placeOf);
        waiting.add(write);
        boolean isInterrupted = false;
        while (!write.isDone) {
            if (lock.tryLock()) {
                try {
                    lead();
                } finally {
                    unlock();
                }
            } else {
                LockSupport.parkNanos(this, RETRY_NANOS);
                isInterrupted |= Thread.interrupted();
            }
        }
        if (isInterrupted) {
            Thread.currentThread().interrupt();
        }
        return switch (write.failure) {
            case null -> write.made;
            case AmphibException e -> throw new AmphibException(e.reason(), e.getMessage(), e);
            case Error e -> throw e;
            default -> throw (RuntimeException) write.failure;
        };
    }

    private void unlock() {
        lock.unlock();
        Write next = waiting.peek();
        if (next != null) {
            LockSupport.unpark(next.thread);
        }
    }

    private void lead() {
        List<Write> group = new ArrayList<>();
        Write first = waiting.peek();
        if (first == null) {
            return;
        }
        try {
            LogWriter out = log != null ? log : checkpoint(new ViewEdit(current.peek()));

            commit(group, out);
            group.forEach(write -> write.end(null));
        } catch (RuntimeException | Error e) {
            if (group.isEmpty() && waiting.remove(first)) {
                group.add(first);
            }
            group.forEach(write -> write.end(e));
        }
    }

    boolean hasRoom(long puts) {
        View view = current.peek();
        return hasRoom(view.buffer(), view.schema(), puts);
    }

    private static boolean hasRoom(Buffer buffer, Schema schema, long puts) {
        return puts == 0
                || schema.dimension() == 0
                || (buffer.size() + puts <= buffer.capacity() && buffer.weight() < MOST_WEIGHT);
    }

    private void commit(List<Write> group, LogWriter out) {
        long start = out.length();
        boolean isSaved = false;
        try (ViewEdit edit = new ViewEdit(current.peek())) {
            for (Write write = waiting.peek(); write != null; write = waiting.peek()) {
                waiting.remove();
                if (!hasRoom(edit.buffer(), edit.schema(), write.puts)) {
                    write.made = NO_ROOM;
                    write.end(null);
                    continue;
                }
                List<Change> changes;
                Schema schema;
                byte[] record;
                try {
                    changes = write.plan.apply(edit);
                    schema = edit.admit(changes, write.placeOf);
                    record = ChangeCodec.encode(changes);
                } catch (RuntimeException | OutOfMemoryError refusal) {
                    write.end(refusal);
                    continue;
                }
                group.add(write);
                write.made = changes.size();
                if (!changes.isEmpty()) {
                    out.append(record);
                    edit.apply(changes, schema);
                }
            }
            boolean syncs = syncsEachWrite && out.length() > start;
            if (syncs) {
                out.sync();
            } else {
                out.flush();
            }
            isSaved = true;
            isUnsaved |= !syncsEachWrite && out.length() > start;
            current.publish(edit.finish());
            if (syncs) {
                markSynced(out);
            }
            logBytes = out.length();
            lastWrite = System.nanoTime();
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        } finally {
            if (!isSaved) {
                out.abandonFrom(start);
                log = null;
            }
        }
    }

    private void markSynced(LogWriter out) {
        try {
            out.markSynced();
        } catch (IOException e) {
            // The write is safe. The next one starts a new log, or says why it cannot.
            out.close();
            log = null;
        }
    }

    /** Makes a change of any size, if it returns true. */
    void change(Predicate<ViewEdit> change) {
        lock.lock();
        try {
            ViewEdit edit = new ViewEdit(current.peek());
            boolean isChanged = false;
            try {
                isChanged = change.test(edit);
            } finally {
                if (!isChanged) {
                    edit.close();
                }
            }
            if (isChanged) {
                checkpoint(edit);
            }
        } finally {
            unlock();
        }
        lastWrite = System.nanoTime();
    }

    private LogWriter checkpoint(ViewEdit given) {
        try (ViewEdit edit = given) {
            // Should this fail, either manifest may be the one that lasts, and so the old log is no place for more.
            CloseHelper.quietClose(log);
            log = null;
            edit.compactBuffer();
            View view = edit.finish();
            long number = nextNumber.getAndIncrement();
            try {
                log = Checkpoint.write(folder, view, identity, number, nextNumber.get());
            } catch (IOException e) {
                throw AmphibException.of(folder.path(), e);
            } finally {
                isUnsaved = log == null;
                if (log == null) {
                    edit.discard(view);
                }
            }
            current.publish(view);
            logBytes = 0;
            Set<Path> needed = Checkpoint.filesOf(folder, view);
            needed.add(folder.log(number));
            folder.removeAllBut(file -> needed.contains(file) || unlisted.contains(file), false);
            return log;
        }
    }

    boolean isUnsaved() {
        return isUnsaved;
    }

    /** Makes all that is visible durable. A failed sync is never tried again: the state is saved afresh instead. */
    void sync() {
        lock.lock();
        try {
            LogWriter out = log;
            if (isUnsaved && out != null) {
                try {
                    out.sync();
                    isUnsaved = false;
                    markSynced(out);
                } catch (IOException e) {
                    // The checkpoint below takes its place, or fails in its turn.
                }
            }
            if (isUnsaved) {
                checkpoint(new ViewEdit(current.peek()));
            }
        } finally {
            unlock();
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            sync();
        } finally {
            isUnsaved = false;
            CloseHelper.quietClose(log);
            log = null;
            current.close();
            unlock();
        }
    }
}
