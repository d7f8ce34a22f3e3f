package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.merge.MergeJob;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import dev.amphib.internal.catalogue.merge.MergePolicy.Figures;
import dev.amphib.internal.catalogue.merge.MergePolicy.Pace;
import dev.amphib.internal.catalogue.merge.MergeScheduler;
import dev.amphib.internal.catalogue.merge.NextMerge;
import dev.amphib.internal.catalogue.merge.Segments;
import dev.amphib.internal.catalogue.update.PatchCompaction;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.monitor.Span;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.PeriodicTask;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts the flushes and merges that the {@link MergePolicy} finds due in one catalogue, and lets callers wait for them.
 * Beside a merge, only one of half its size may start. A flush also does any {@link PatchCompaction} that is due.
 */
final class Merger implements AutoCloseable {
    /** With so many segments, catching up matters more than leaving a core free. */
    private static final int BEHIND = MergePolicy.MOST_SEGMENTS * 3 / 4;

    private static final Duration REVIEW = Duration.ofMillis(100);
    private static final long SECOND = 1_000_000_000;

    private final Journal journal;
    private final Store.Options options;
    private final List<MergeJob> jobs = new ArrayList<>();
    private final ReentrantLock oneCaller = new ReentrantLock();
    private final AtomicInteger largeWrites = new AtomicInteger();
    private final AtomicInteger awaitingAll = new AtomicInteger();
    private final AtomicInteger awaitingRoom = new AtomicInteger();

    private long writesWhenAwaited;
    private volatile long reviewedAt = System.nanoTime();
    private volatile boolean isPaused;
    private volatile boolean isClosed;

    Merger(Journal journal, Store.Options options) {
        this.journal = journal;
        this.options = options;
    }

    /** Reviews often while there are writes, and otherwise each second, as searches too can make a merge due. */
    PeriodicTask reviewRegularly() {
        return PeriodicTask.every(
                REVIEW,
                "Cannot start a merge",
                () -> journal.idleNanos() < SECOND || System.nanoTime() - reviewedAt > SECOND,
                this::review);
    }

    private synchronized void review() {
        reviewedAt = System.nanoTime();
        if (!isClosed && !isPaused) {
            startIfDue(true);
            startIfDue(false);
        }
    }

    private void startIfDue(boolean isFlush) {
        MergeJob failed = jobs.stream()
                .filter(job -> job.isFlush == isFlush && job.mayBeRetried())
                .findFirst()
                .orElse(null);
        List<MergeJob> others = jobs.stream().filter(job -> !job.equals(failed)).toList();
        long smallest = others.stream()
                .filter(job -> job.isRunning() && !job.isFlush)
                .mapToLong(job -> job.rows)
                .min()
                .orElse(Long.MAX_VALUE);
        Pace pace = awaitingAll.get() > 0
                ? Pace.AWAITED
                : smallest < Long.MAX_VALUE || largeWrites.get() > 0
                        ? Pace.BUILDING
                        : haveWritesPaused() ? Pace.QUIET : Pace.WRITING;
        try (View view = journal.current.hold()) {
            MergePolicy policy = policyFor(pace);
            List<Figures> free = Segments.unclaimed(view, others);
            List<Figures> due = !isFlush
                    ? isPremature(others, free, pace) ? null : policy.merge(free, smallest / 2, pace)
                    : others.stream().anyMatch(job -> job.isFlush) ? null : dueFlush(view, policy, free, pace);
            if (due == null) {
                jobs.remove(failed);
            } else if (isFlush || isUrgent() || MergeScheduler.hasRoomFor(MergePolicy.rowsOf(due))) {
                MergeJob job = new MergeJob(
                        due.stream()
                                .map(input -> view.readers().get(input.place()))
                                .toList(),
                        isFlush,
                        failed);
                start(job, view, policy, !isFlush && smallest == Long.MAX_VALUE);
                jobs.remove(failed);
            }
        }
    }

    /** Once writes have ended and a caller waits, no merge starts whose rows would only be merged again. */
    private boolean isPremature(List<MergeJob> others, List<Figures> free, Pace pace) {
        return pace == Pace.AWAITED
                && writes() == writesWhenAwaited
                && !NextMerge.after(others, free, options.policy()).awaited().isEmpty();
    }

    private long writes() {
        return journal.current.monitor().counts().of(Counter.WRITES);
    }

    private MergePolicy policyFor(Pace pace) {
        return pace == Pace.BUILDING ? options.policy().sparing() : options.policy();
    }

    private @Nullable List<Figures> dueFlush(View view, MergePolicy policy, List<Figures> free, Pace pace) {
        List<Figures> due = policy.flush(
                Segments.figuresOf(view, view.segments().size()),
                free,
                awaitingRoom.get() > 0 || journal.isHeavy(),
                pace == Pace.AWAITED || haveWritesPaused());
        boolean mayFlush = due != null && (due.isEmpty() || view.segments().size() < MergePolicy.MOST_SEGMENTS);
        return mayFlush ? due : new PatchCompaction(view).isDue() ? List.of() : null;
    }

    private boolean haveWritesPaused() {
        return journal.idleNanos() > SECOND / 2;
    }

    private boolean isUrgent() {
        return isClosed
                || isPaused
                || awaitingAll.get() + awaitingRoom.get() > 0
                || journal.current.peek().segments().size() >= BEHIND;
    }

    /** Only the largest merge has several threads, and reports its progress. */
    private void start(MergeJob job, View view, MergePolicy policy, boolean isLargest) {
        BooleanSupplier isStopped = () -> isClosed
                || isPaused
                || job.isAbandoned()
                || journal.current.peek().schema().revision() != view.schema().revision();
        SegmentMaker maker = new SegmentMaker(
                journal,
                job.isFlush ? policy.withoutGraphs() : policy,
                !isLargest ? 1 : awaitingAll.get() > 0 ? options.callerThreads() : options.mergeThreads(),
                isLargest ? options.listener() : _ -> {},
                () -> {
                    MergeScheduler.giveWay(job.rows, () -> job.isFlush || isUrgent());
                    return isStopped.getAsBoolean();
                });
        Runnable merge = () -> {
            Throwable failure = null;
            try (view) {
                boolean folds = job.isFlush && new PatchCompaction(view).isDue();
                if (!folds || !job.inputs.isEmpty()) {
                    maker.merge(view, job.inputs);
                }
                if (folds) {
                    new BulkUpdater(journal, () -> isClosed).fold();
                }
            } catch (RuntimeException | Error e) {
                failure = isStopped.getAsBoolean() ? null : e;
            }
            end(job, failure);
            if (failure != null) {
                System.getLogger("dev.amphib")
                        .log(
                                System.Logger.Level.WARNING,
                                MergeJob.explain(failure).getMessage() + ". It will be tried again");
            }
        };
        jobs.add(job);
        var _ = view.refCount().retain();
        try {
            MergeScheduler.start(job.rows, merge);
        } catch (RuntimeException | Error e) {
            view.refCount().release();
            end(job, e);
        }
    }

    /** Allocates nothing, as the failure may be that the heap is full. */
    private synchronized void end(MergeJob job, @Nullable Throwable failure) {
        job.end(failure);
        if (failure == null) {
            jobs.remove(job);
        } else {
            journal.current.monitor().add(Counter.MERGE_FAILURES, 1);
        }
        reviewedAt -= SECOND;
        notifyAll();
    }

    /** Why the last try of a job that is still due failed. */
    synchronized Optional<AmphibException> failure() {
        return jobs.stream().flatMap(job -> job.failure().stream()).findFirst();
    }

    synchronized Backlog backlog() {
        return Segments.backlogOf(journal.current, options.policy(), jobs);
    }

    /** Waits until no merge is due. */
    synchronized void awaitAll() {
        writesWhenAwaited = writes();
        try (View view = journal.current.hold()) {
            NextMerge.after(jobs, Segments.unclaimed(view, jobs), options.policy())
                    .needless()
                    .forEach(MergeJob::abandon);
        }
        await(awaitingAll, () -> {
            review();
            return jobs.isEmpty() && !isPaused;
        });
    }

    /** Waits until the buffer has room for some puts. */
    void awaitRoom(long puts) {
        stall(awaitingRoom, puts, () -> journal.hasRoom(puts));
    }

    /** Runs a write that adds a segment, once there is room for one. */
    <T> T runLargeWrite(Supplier<T> write) {
        largeWrites.incrementAndGet();
        try {
            stall(largeWrites, 0, () -> journal.current.peek().segments().size() < MergePolicy.MOST_SEGMENTS);
            return write.get();
        } finally {
            largeWrites.decrementAndGet();
        }
    }

    /** Has a writer wait, if it must. The time is counted as it passes, so that a stall shows while it lasts. */
    private void stall(AtomicInteger waiters, long puts, BooleanSupplier hasRoom) {
        if (!hasRoom.getAsBoolean()) {
            AtomicLong counted = new AtomicLong(System.nanoTime());
            Span.around(
                    Span.Kind.STALL,
                    journal.folder.path(),
                    puts,
                    () -> await(waiters, () -> {
                        long now = System.nanoTime();
                        journal.current.monitor().add(Counter.WAITED_NANOS, now - counted.getAndSet(now));
                        return hasRoom.getAsBoolean();
                    }));
        }
    }

    /** A job that it needs and that has failed is tried again at once, and its next failure is thrown. */
    private synchronized void await(AtomicInteger waiters, BooleanSupplier isDone) {
        waiters.incrementAndGet();
        try {
            long since = System.nanoTime();
            while (isClosed || !isDone.getAsBoolean()) {
                if (isClosed) {
                    throw CurrentView.closed(journal.folder.path());
                }
                boolean needsMerges = waiters.equals(awaitingAll)
                        || journal.current.peek().segments().size() >= MergePolicy.MOST_SEGMENTS;
                jobs.stream().filter(job -> job.isFlush || needsMerges).forEach(job -> job.demand(since));
                review();
                sleep();
            }
        } finally {
            waiters.decrementAndGet();
        }
    }

    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private void sleep() {
        try {
            wait(REVIEW.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            Faults.checkInterrupt();
        }
    }

    /** Cancels the jobs under way, and runs the caller's own on some segments, on the calling thread, until it is not spoilt. */
    void runOwn(Function<View, List<LeafReader>> choice, BiPredicate<View, List<LeafReader>> work) {
        while (!tryOwn(choice, work)) {
            Faults.checkInterrupt();
        }
    }

    private boolean tryOwn(Function<View, List<LeafReader>> choice, BiPredicate<View, List<LeafReader>> work) {
        Faults.lock(oneCaller);
        MergeJob job = null;
        try {
            View view;
            synchronized (this) {
                isPaused = true;
                while (jobs.stream().anyMatch(other -> other.isRunning())) {
                    sleep();
                }
                isPaused = false;
                view = journal.current.hold();
                List<LeafReader> inputs = choice.apply(view);
                job = new MergeJob(inputs, inputs.contains(view.buffered()), null);
                jobs.clear();
                jobs.add(job);
            }
            try (view) {
                return work.test(view, job.inputs);
            }
        } finally {
            isPaused = false;
            if (job != null) {
                end(job, null);
            }
            oneCaller.unlock();
        }
    }

    boolean isClosed() {
        return isClosed;
    }

    /** Abandons the merges under way. */
    @Override
    public synchronized void close() {
        isClosed = true;
        notifyAll();
        boolean isInterrupted = false;
        while (jobs.stream().anyMatch(job -> job.isRunning())) {
            try {
                wait();
            } catch (InterruptedException e) {
                isInterrupted = true;
            }
        }
        if (isInterrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
