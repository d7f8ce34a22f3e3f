package dev.amphib.internal.util;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Work that recurs in the background. All tasks share one thread that keeps time and a few that work, and those end when
 * nothing needs them. A task that fails, even for want of memory, is tried again each second.
 */
public final class PeriodicTask implements AutoCloseable {
    private static final long SECOND = 1_000_000_000;
    private static final int MOST_THREADS = 4;
    private static final List<PeriodicTask> ALL = new CopyOnWriteArrayList<>();
    private static final ThreadPoolExecutor WORKERS = new ThreadPoolExecutor(
            MOST_THREADS, MOST_THREADS, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), threads("amphib-task-"));
    private static @Nullable Thread timer;

    static {
        WORKERS.allowCoreThreadTimeOut(true);
    }

    private final String onFailure;
    private final long period;
    private final BooleanSupplier isNeeded;
    private final Runnable work;
    private long due = System.nanoTime();
    private volatile boolean isRunning;
    private volatile boolean hasFailed;

    private PeriodicTask(String onFailure, long period, BooleanSupplier isNeeded, Runnable work) {
        this.onFailure = onFailure;
        this.period = period;
        this.isNeeded = isNeeded;
        this.work = work;
    }

    /** Makes threads that keep neither the JVM nor their maker's state alive. */
    public static ThreadFactory threads(String prefix) {
        return Thread.ofPlatform()
                .daemon()
                .inheritInheritableThreadLocals(false)
                .name(prefix, 1)
                .factory();
    }

    /**
     * Starts a task.
     *
     * @param onFailure how its warning begins
     * @param isNeeded a quick test, which spares an idle task the cost of waking a thread
     */
    public static synchronized PeriodicTask every(
            Duration period, String onFailure, BooleanSupplier isNeeded, Runnable work) {
        if (timer == null) {
            Thread thread = threads("amphib-timer-").newThread(PeriodicTask::keepTime);
            thread.start();
            timer = thread;
        }
        PeriodicTask task = new PeriodicTask(
                onFailure, Math.min(Long.MAX_VALUE / 4, TimeUnit.NANOSECONDS.convert(period)), isNeeded, work);
        ALL.add(task);
        LockSupport.unpark(timer);
        return task;
    }

    private static synchronized boolean isTimerWanted() {
        timer = ALL.isEmpty() ? null : timer;
        return timer != null;
    }

    private static void keepTime() {
        while (isTimerWanted()) {
            long pause = SECOND;
            try {
                for (PeriodicTask task : ALL) {
                    pause = Math.min(pause, task.startIfDue());
                }
                if (WORKERS.getPoolSize() == 0 && !WORKERS.getQueue().isEmpty()) {
                    WORKERS.prestartCoreThread();
                }
            } catch (RuntimeException | Error e) {
                // The next round tries again.
            }
            var _ = Thread.interrupted();
            LockSupport.parkNanos(pause);
        }
    }

    /** Returns the time until it is next due. Tasks of one period fall due together, so that the timer wakes seldom. */
    private long startIfDue() {
        long now = System.nanoTime();
        if (now - due >= 0) {
            due = now + (hasFailed ? Math.max(period, SECOND) : period - Math.floorMod(now, period));
            if (!isRunning && (hasFailed || isNeeded.getAsBoolean())) {
                isRunning = true;
                try {
                    WORKERS.execute(this::attempt);
                } catch (RuntimeException | Error e) {
                    isRunning = false;
                    throw e;
                }
            }
        }
        return due - now;
    }

    private void attempt() {
        try {
            work.run();
            hasFailed = false;
        } catch (RuntimeException | Error e) {
            // Loading the logger's classes into a full heap would break them for good.
            boolean isNew = !hasFailed && !(e instanceof OutOfMemoryError);
            hasFailed = true;
            if (isNew && ALL.contains(this)) {
                System.getLogger("dev.amphib").log(System.Logger.Level.WARNING, onFailure + ": " + e.getMessage());
            }
        } finally {
            isRunning = false;
        }
    }

    /** A run that has started may still go on. */
    @Override
    public void close() {
        ALL.remove(this);
    }
}
