package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.catalogue.folder.WriteLock;
import dev.amphib.internal.catalogue.manifest.Checkpoint;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.update.PatchCompaction;
import dev.amphib.internal.catalogue.view.Buffer;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.util.Faults;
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
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Makes each change durable, and then publishes it. A small write is a record of the log; any other is a {@link Checkpoint}.
 * Whichever writer gets the lock commits all that wait, with one sync.
 */
final class Journal implements AutoCloseable {
    /** What the buffer may hold beside its vectors, unless one write is larger. */
    private static final long MOST_WEIGHT = 1 << 24;

    /** What a write returns once it is made. */
    static final long MADE = -1;

    private static final long RETRY_NANOS = 10_000_000;

    final Folder folder;
    final CurrentView current;

    private final WriteLock fence;
    private final boolean syncsEachWrite;
    private final AtomicLong nextNumber;
    private final Set<Path> unlisted = ConcurrentHashMap.newKeySet();
    private final Queue<Write> waiting = new ConcurrentLinkedQueue<>();
    private final ReentrantLock lock = new ReentrantLock();

    /** Whoever adds or removes segments or columns takes this first, and may hold it while small writes go on. */
    private final ReentrantLock structure = new ReentrantLock(true);

    /** The writes that the leader has taken on. */
    private final List<Write> group = new ArrayList<>();
    /** Null until the first write, and after a failure: an old log is never written again. */
    private @Nullable LogWriter log;

    /** What this writer's last checkpoint wrote. */
    private @Nullable Manifest listed;

    private final long writer = Manifest.newIdentity();
    private volatile History history;
    private volatile long logBytes;
    private volatile long lastWrite = System.nanoTime();
    private volatile boolean isUnsaved;

    Journal(WriteLock fence, CurrentView current, History history, long nextNumber, boolean syncsEachWrite) {
        this.fence = fence;
        this.history = history;
        this.folder = fence.folder();
        this.current = current;
        this.nextNumber = new AtomicLong(nextNumber);
        this.syncsEachWrite = syncsEachWrite;
    }

    /** Whether the buffer's attributes take much memory, or reading the log would slow an opening. */
    boolean isHeavy() {
        return current.peek().buffer().weight() >= MOST_WEIGHT / 4 || logBytes >= MOST_WEIGHT / 2;
    }

    /** How far the writers had got at the state that it shows, or a little further. */
    History history() {
        return history;
    }

    long idleNanos() {
        return System.nanoTime() - lastWrite;
    }

    /** A number for a file that is about to be written, which is safe from tidying until it is given back. */
    long reserve() {
        long number = nextNumber.getAndIncrement();
        unlisted.addAll(List.of(folder.segment(number), folder.columns(number), folder.sample(number)));
        return number;
    }

    void giveBack(long number) {
        unlisted.removeAll(List.of(folder.segment(number), folder.columns(number), folder.sample(number)));
    }

    /** Returns {@link #MADE} once a write is durable and visible, or else the rows that the buffer must first have room for. */
    long write(Write write) {
        Faults.checkInterrupt();
        waiting.add(write);
        boolean isInterrupted = false;
        while (!write.isDone()) {
            if (lock.tryLock()) {
                try {
                    lead();
                } finally {
                    unlock();
                }
            } else {
                LockSupport.parkNanos(this, RETRY_NANOS);
                isInterrupted |= Thread.interrupted();
                if (isInterrupted && waiting.remove(write)) {
                    Thread.currentThread().interrupt();
                    Faults.checkInterrupt();
                }
            }
        }
        if (isInterrupted) {
            Thread.currentThread().interrupt();
        }
        return write.outcomeOrThrow();
    }

    private void unlock() {
        lock.unlock();
        Write next = waiting.peek();
        if (next != null) {
            LockSupport.unpark(next.thread);
        }
    }

    /** Every write that it takes on is ended, even with the heap full, and so the ending allocates nothing. */
    private void lead() {
        Throwable failure = null;
        try {
            if (!waiting.isEmpty()) {
                commit(log != null ? log : checkpoint(new ViewEdit(current.peek())));
            }
        } catch (RuntimeException | Error e) {
            failure = e;
            Write first = group.isEmpty() ? waiting.poll() : null;
            if (first != null) {
                first.end(e);
            }
        }
        while (!group.isEmpty()) {
            group.removeLast().end(failure);
        }
    }

    boolean hasRoom(long puts) {
        View view = current.peek();
        return hasRoom(view.buffer(), view.schema(), puts) && PatchCompaction.hasRoom(view);
    }

    private static boolean hasRoom(Buffer buffer, Schema schema, long puts) {
        return puts == 0
                || schema.dimension() == 0
                || (buffer.size() + puts <= Buffer.mostRows(schema.bufferRows(), schema.dimension())
                        && buffer.weight() < MOST_WEIGHT);
    }

    private void commit(LogWriter out) {
        long start = out.length();
        View next = null;
        boolean isCommitted = false;
        History reached;
        try (ViewEdit edit = new ViewEdit(current.peek())) {
            try {
                for (Write write = waiting.peek(); write != null; write = waiting.peek()) {
                    takeOn(write, edit, out);
                }
                next = edit.finish();
                reached = history.advanced(writer, out.number(), out.records());
                boolean isWritten = out.length() > start;
                if (isWritten && syncsEachWrite) {
                    out.sync();
                    current.monitor().add(Counter.SYNCS, 1);
                }
                out.flush();
                fence.check();
                if (isWritten) {
                    out.markCommitted();
                }
                isCommitted = true;
                isUnsaved |= isWritten && !syncsEachWrite;
            } finally {
                if (!isCommitted) {
                    log = null;
                    out.abandonFrom(start);
                }
                if (!isCommitted && next != null) {
                    edit.discard(next);
                }
            }
            history = reached;
            current.publish(next);
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        }
        logBytes = out.length();
        lastWrite = System.nanoTime();
        if (syncsEachWrite) {
            noteSynced(out);
        }
    }

    /** Adds a write to the group, the log and the edit, unless it is refused or its thread has given up. */
    private void takeOn(Write write, ViewEdit edit, LogWriter out) throws IOException {
        group.add(write);
        if (!waiting.remove(write)) {
            group.removeLast();
            return;
        }
        List<Change> changes;
        Schema schema;
        byte[] record;
        try {
            List<Change> planned = write.plan.apply(edit);
            long rows = edit.rowsFor(planned);
            if (!hasRoom(edit.buffer(), edit.schema(), rows)
                    || (planned.stream().anyMatch(Change.Update.class::isInstance)
                            && !PatchCompaction.hasRoom(edit.base()))) {
                write.outcome = rows;
                return;
            }
            changes = planned;
            schema = edit.schemaCheck().of(planned, at -> write.placeOf.apply(planned.get(at), at));
            record = ChangeCodec.encode(changes);
        } catch (RuntimeException | OutOfMemoryError refusal) {
            group.removeLast().end(refusal);
            return;
        }

        if (!changes.isEmpty()) {
            out.append(record);
            edit.apply(changes, schema);
        }
    }

    private void noteSynced(LogWriter out) {
        try {
            fence.noteProgress(current.peek().schema().identity(), out.number(), out.synced());
        } catch (IOException | OutOfMemoryError e) {
            // The writes are safe. The next note covers them too.
        }
    }

    /** Runs some work during which no other thread adds or removes a segment or a column. */
    <T> T restructure(Supplier<T> work) {
        Faults.lock(structure);
        try {
            return work.get();
        } finally {
            structure.unlock();
        }
    }

    /** Makes a change of any size, if it returns true, and returns that. */
    boolean change(Predicate<ViewEdit> change) {
        Faults.lock(lock);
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
                lastWrite = System.nanoTime();
            }
            return isChanged;
        } finally {
            unlock();
        }
    }

    private LogWriter checkpoint(ViewEdit given) {
        try (ViewEdit edit = given) {
            // Should this fail, either manifest may be the one that lasts, and so the old log is no place for more.
            isUnsaved = true;
            LogWriter old = log;
            log = null;
            CloseHelper.quietClose(old);
            edit.compactBuffer();
            View view = edit.finish();
            LogWriter out = null;
            Manifest manifest;
            History reached;
            try {
                long number = nextNumber.getAndIncrement();
                manifest = Manifest.of(view, number, nextNumber.get(), history.advanced(writer, number, 0));
                out = Checkpoint.write(folder, view, manifest);
                reached = history.advanced(writer, number, out.records());
                fence.noteProgress(view.schema().identity(), out.number(), out.synced());
            } catch (IOException | RuntimeException | Error e) {
                CloseHelper.quietClose(out);
                edit.discard(view);
                throw e;
            }
            log = out;
            isUnsaved = false;
            logBytes = 0;
            listed = manifest;
            history = reached;
            current.monitor().add(Counter.SYNCS, 1);
            current.publish(view);
            removeUnlisted();
            return out;
        } catch (IOException e) {
            throw AmphibException.of(folder.path(), e);
        }
    }

    private void removeUnlisted() {
        try {
            if (listed != null && !isUnsaved) {
                Set<Path> needed = listed.files(folder);
                folder.removeAllBut(file -> needed.contains(file) || unlisted.contains(file), false);
            }
        } catch (OutOfMemoryError e) {
            // The change has been made, and must not seem to have failed. The next one tries again.
        }
    }

    boolean isUnsaved() {
        return isUnsaved;
    }

    /** Makes all that is visible durable. A failed sync is never tried again: the state is saved afresh instead. */
    void sync() {
        Faults.lock(lock);
        try {
            save();
        } finally {
            unlock();
        }
    }

    private void save() {
        LogWriter out = log;
        if (isUnsaved && out != null) {
            try {
                out.sync();
                current.monitor().add(Counter.SYNCS, 1);
                isUnsaved = false;
                noteSynced(out);
                out.markCommitted();
            } catch (IOException e) {
                // A checkpoint takes its place, now or at the next write, or fails in its turn.
                log = null;
                out.close();
            }
        }
        if (isUnsaved) {
            checkpoint(new ViewEdit(current.peek()));
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            save();
            // A segment may have been merged away while its number was still reserved.
            removeUnlisted();
        } catch (AmphibException e) {
            // A writer that has lost the folder has nothing left to save there.
            if (e.reason() != AmphibException.Reason.LOCKED) {
                throw e;
            }
        } finally {
            isUnsaved = false;
            CloseHelper.quietClose(log);
            log = null;
            current.close();
            unlock();
        }
    }
}
