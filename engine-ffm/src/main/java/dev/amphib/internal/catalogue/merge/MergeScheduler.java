package dev.amphib.internal.catalogue.merge;

import dev.amphib.internal.util.PeriodicTask;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Runs the merges of all catalogues on shared threads. They keep to half of the cores, or searches would have to wait for
 * one: the smallest go first, and the others stand still meanwhile.
 */
public final class MergeScheduler {
    private static final int AT_ONCE = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    private static final long POLL_NANOS = 10_000_000;
    private static final Executor THREADS = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 5, TimeUnit.SECONDS, new SynchronousQueue<>(), PeriodicTask.threads("amphib-merge-"));

    /** The rows of each merge under way. */
    private static final List<Long> RUNNING = new CopyOnWriteArrayList<>();

    private MergeScheduler() {}

    /** Whether a new merge of so many rows would have a core. */
    public static boolean hasRoomFor(long rows) {
        return RUNNING.stream().filter(other -> other <= rows).count() < AT_ONCE;
    }

    public static void start(long rows, Runnable merge) {
        Long entry = rows;
        RUNNING.add(entry);
        try {
            THREADS.execute(() -> {
                try {
                    merge.run();
                } finally {
                    RUNNING.remove(entry);
                }
            });
        } catch (RuntimeException | Error e) {
            RUNNING.remove(entry);
            throw e;
        }
    }

    /** For a merge under way: waits while smaller ones have the cores, unless it has become urgent. */
    public static void giveWay(long rows, BooleanSupplier isUrgent) {
        while (!hasRoomFor(rows - 1) && !isUrgent.getAsBoolean()) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }
}
