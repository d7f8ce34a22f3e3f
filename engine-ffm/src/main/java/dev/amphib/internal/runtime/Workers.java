package dev.amphib.internal.runtime;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Progress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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
        Loop loop = new Loop(items, chunk, task);
        CompletableFuture<?>[] helpers = IntStream.range(1, Math.min(count, Math.ceilDiv(items, chunk)))
                .mapToObj(worker -> CompletableFuture.runAsync(() -> loop.work(worker), pool))
                .toArray(CompletableFuture<?>[]::new);
        loop.work(0);
        CompletableFuture.allOf(helpers).join();
        Failure failure = loop.failure.get();
        if (failure != null) {
            if (failure.cause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) failure.cause();
        }
    }

    @Override
    public void close() {
        pool.shutdown();
    }

    private record Failure(long item, Throwable cause) {}

    private final class Loop {
        private final int items;
        private final int chunk;
        private final Task task;
        private final AtomicLong next = new AtomicLong();
        private final AtomicReference<@Nullable Failure> failure = new AtomicReference<>();

        Loop(int items, int chunk, Task task) {
            this.items = items;
            this.chunk = chunk;
            this.task = task;
        }

        void work(int worker) {
            long from = 0;
            try {
                while (failure.get() == null && (from = next.getAndAdd(chunk)) < items) {
                    task.run(worker, (int) from, (int) Math.min(items, from + chunk));
                    if (worker == 0) {
                        checkpoint();
                    }
                }
            } catch (RuntimeException | Error e) {
                Failure mine = new Failure(from, e);
                failure.updateAndGet(other -> other == null || mine.item() < other.item() ? mine : other);
            }
        }
    }
}
