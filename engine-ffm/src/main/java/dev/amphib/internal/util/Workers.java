package dev.amphib.internal.util;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Progress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a job's loops on several threads, reports its progress and notices cancellation. The caller is worker 0. */
public final class Workers implements AutoCloseable {
    private static final long REPORT_NANOS = 100_000_000;

    /** A piece of a loop. Calls with the same worker number never overlap, so that number may index scratch state. */
    public interface Task {
        void run(int worker, int from, int to);
    }

    private final int count;
    private final ExecutorService pool;
    private final Consumer<Progress> listener;
    private final BooleanSupplier cancelled;
    private final AtomicLong done = new AtomicLong();
    private String stage = "";
    private long total;
    private long started;
    private long reported;

    public Workers(int count, Consumer<Progress> listener, BooleanSupplier cancelled) {
        this.count = count;
        this.listener = listener;
        this.cancelled = cancelled;
        this.pool = Executors.newFixedThreadPool(
                count, Thread.ofPlatform().daemon().name("amphib-worker-", 1).factory());
    }

    public int count() {
        return count;
    }

    /** As many workers as can each take some bytes from half of the heap, and at least one. */
    public int countWithin(long bytesEach) {
        return Math.clamp(Runtime.getRuntime().maxMemory() / 2 / Math.max(1, bytesEach), 1, count);
    }

    public <T> List<T> perWorker(Supplier<T> state) {
        return Stream.generate(state).limit(count).toList();
    }

    /** Ends the current stage and starts another. */
    public void stage(String name, long units) {
        endStage();
        stage = name;
        total = units;
        done.set(0);
        started = System.nanoTime();
        report(0);
        checkpoint();
    }

    public void endStage() {
        if (!stage.isEmpty()) {
            report(total);
            stage = "";
        }
    }

    /** Counts finished units, from any worker. */
    public void advance(long units) {
        done.addAndGet(units);
    }

    /** Reports progress and checks for cancellation. For the calling thread only. */
    public void checkpoint() {
        Faults.checkInterrupt();
        if (cancelled.getAsBoolean()) {
            throw new AmphibException(Reason.CANCELLED, "the build was cancelled");
        }
        if (!stage.isEmpty() && System.nanoTime() - reported > REPORT_NANOS) {
            report(Math.clamp(done.get(), 0, Math.max(0, total - 1)));
        }
    }

    private void report(long units) {
        reported = System.nanoTime();
        listener.accept(new Progress(stage, units, total, Duration.ofNanos(reported - started)));
    }

    /** Runs a loop on the calling thread alone, counting its items as progress. */
    public void inOrder(int items, IntConsumer step) {
        for (int item = 0; item < items; item++) {
            step.accept(item);
            if (item % 1024 == 1023) {
                advance(1024);
                checkpoint();
            }
        }
    }

    /** Like {@link #forEach}, counting the items as progress. */
    public void forEachCounted(int items, int chunk, Task task) {
        forEach(items, chunk, (worker, from, to) -> {
            task.run(worker, from, to);
            advance(to - from);
        });
    }

    /** Runs a loop in chunks and waits for it. If several chunks fail, the failure of the earliest is thrown. */
    public void forEach(int items, int chunk, Task task) {
        forEachOn(count, items, chunk, task);
    }

    /** Like {@link #forEach}, on only the first few workers. */
    public void forEachOn(int few, int items, int chunk, Task task) {
        Loop loop = new Loop(items, chunk, task);
        try {
            for (int worker = 1; worker < Math.min(few, Math.ceilDiv(items, chunk)); worker++) {
                int number = worker;
                pool.execute(() -> loop.work(number));
            }
        } catch (RuntimeException | Error e) {
            loop.fail(0, 0, e);
        }
        loop.work(0);
        loop.join();
    }

    @Override
    public void close() {
        pool.shutdown();
    }

    /** Waits only for the helpers that have started, and ends without allocating, so that a full heap cannot leave it hanging. */
    private final class Loop {
        private final int items;
        private final int chunk;
        private final Task task;
        private final Thread caller = Thread.currentThread();
        private final AtomicLong next = new AtomicLong();
        private final AtomicInteger working = new AtomicInteger();
        private final @Nullable Throwable[] failures = new Throwable[count];
        private final long[] failedItems = new long[count];
        private volatile boolean hasFailed;

        Loop(int items, int chunk, Task task) {
            this.items = items;
            this.chunk = chunk;
            this.task = task;
        }

        void work(int worker) {
            working.incrementAndGet();
            long from = 0;
            try {
                while (!hasFailed && (from = next.getAndAdd(chunk)) < items) {
                    task.run(worker, (int) from, (int) Math.min(items, from + chunk));
                    if (worker == 0) {
                        checkpoint();
                    }
                }
            } catch (RuntimeException | Error e) {
                fail(worker, from, e);
            } finally {
                if (working.decrementAndGet() == 0 && worker > 0) {
                    LockSupport.unpark(caller);
                }
            }
        }

        void fail(int worker, long item, Throwable cause) {
            failures[worker] = cause;
            failedItems[worker] = item;
            hasFailed = true;
        }

        void join() {
            boolean isInterrupted = false;
            while (working.get() > 0) {
                LockSupport.park(this);
                isInterrupted |= Thread.interrupted();
            }
            if (isInterrupted) {
                caller.interrupt();
            }
            int first = 0;
            for (int worker = 1; worker < count; worker++) {
                first = failures[worker] != null
                                && (failures[first] == null || failedItems[worker] < failedItems[first])
                        ? worker
                        : first;
            }
            if (failures[first] instanceof Error error) {
                throw error;
            }
            if (failures[first] instanceof RuntimeException exception) {
                throw exception;
            }
        }
    }
}
