package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Progress;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.view.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Merges in the background, on lanes by size, so that a long merge holds up neither the short ones nor the flushes. Where
 * cores are few, it stands still while they run, or searches would have to wait for one. A job claims its inputs. One that
 * fails is tried again, after ever longer pauses.
 */
final class Merger implements AutoCloseable {
    private static final long FLUSHES = 0;
    private static final long SHORT = 1L << 14;
    /** The most rows of a job, in each lane. */
    private static final List<Long> LANES = List.of(FLUSHES, SHORT, 1L << 17, Long.MAX_VALUE);
    /** With so many segments, catching up matters more than leaving a core free. */
    private static final int BEHIND = MergePolicy.MOST_SEGMENTS * 3 / 4;

    private static final long POLL_MILLIS = 50;
    private static final long IDLE_NANOS = 500_000_000;
    private static final long FIRST_PAUSE_NANOS = 1_000_000_000;
    private static final long LONGEST_PAUSE_NANOS = 600 * FIRST_PAUSE_NANOS;

    private final Journal journal;
    private final MergeSignals monitor;
    private final MergePolicy policy;
    private final List<Thread> threads = new ArrayList<>();
    private final Set<Leaf> claimed = new HashSet<>();
    private final Map<Long, Throwable> failures = new HashMap<>();
    private final Set<Long> busyLanes = new HashSet<>();
    private final ReentrantLock oneCaller = new ReentrantLock();
    private boolean isFlushing;
    private boolean areScansCheap;
    private int running;
    private int awaiting;
    private volatile boolean isPaused;
    private volatile boolean isClosed;

    Merger(Journal journal, MergePolicy policy) {
        this.journal = journal;
        this.monitor = journal.signals;
        this.policy = policy;
    }

    void start(int mostThreads, Consumer<Progress> listener) {
        boolean areCoresFew = Runtime.getRuntime().availableProcessors() < mostThreads + LANES.size();
        for (long lane : LANES) {
            boolean isLast = lane == Long.MAX_VALUE;
            SegmentMaker maker =
                    new SegmentMaker(journal, policy, isLast ? mostThreads : 1, isLast ? listener : _ -> {}, () -> {
                        if (areCoresFew) {
                            giveWay(lane);
                        }
                        return isClosed || isPaused;
                    });
            threads.add(Thread.ofPlatform()
                    .daemon()
                    .name("amphib-merge-" + threads.size())
                    .start(() -> serve(lane, maker)));
        }
    }

    /** Waits while a lane of smaller jobs is at work, unless someone is waiting for the merges. */
    private void giveWay(long lane) {
        synchronized (monitor) {
            while (!isClosed
                    && !isPaused
                    && awaiting == 0
                    && !monitor.isRoomWanted()
                    && busyLanes.stream().anyMatch(other -> other < lane)
                    && journal.current.peek().segments().size() < BEHIND) {
                sleep();
            }
        }
    }

    private MergePolicy policyFor(View view) {
        areScansCheap = MergePolicy.areScansCheap(view.slices(), areScansCheap);
        if (awaiting > 0) {
            return policy;
        }
        if (areScansCheap) {
            return policy.forCheapScans(view.schema().dimension());
        }
        return busyLanes.stream().anyMatch(lane -> lane > SHORT) ? policy.sparing() : policy;
    }

    /** The largest job goes first, as it takes in the smaller ones. Those go ahead while its lane is busy or failing. */
    private @Nullable List<Slice> dueMerge(long lane, List<Slice> free, MergePolicy chosen) {
        for (int i = LANES.size() - 1; i > 0 && LANES.get(i) >= lane; i--) {
            long other = LANES.get(i);
            if (other == lane || !(busyLanes.contains(other) || failures.containsKey(other))) {
                // The last lane has the most threads.
                List<Slice> job = i == 1 || (awaiting > 0 && other == Long.MAX_VALUE)
                        ? chosen.merge(free, other, awaiting > 0)
                        : chosen.mergeBeyond(free, LANES.get(i - 1), other, awaiting > 0);
                if (job != null) {
                    return other == lane ? job : null;
                }
            }
        }
        return null;
    }

    private @Nullable List<Slice> due(long lane, View view, MergePolicy chosen) {
        List<Slice> free = view.segments().stream()
                .filter(slice -> !claimed.contains(slice.leaf()))
                .toList();
        if (lane != FLUSHES) {
            return dueMerge(lane, free, chosen);
        }
        return isFlushing
                ? null
                : chosen.flush(
                        view,
                        free,
                        awaiting > 0 || journal.idleNanos() > IDLE_NANOS,
                        monitor.isRoomWanted(),
                        journal.logBytes());
    }

    private void serve(long lane, SegmentMaker maker) {
        long pause = 0;
        long failedAt = 0;
        long demands = 0;
        while (!isClosed) {
            View view = null;
            List<Slice> inputs = null;
            MergePolicy chosen = policy;
            synchronized (monitor) {
                if (!isPaused
                        && (System.nanoTime() - failedAt >= pause || pause == 0 || demands != monitor.demands())) {
                    demands = monitor.demands();
                    view = journal.current.hold();
                    chosen = policyFor(view);
                    inputs = due(lane, view, chosen);
                    if (inputs == null) {
                        view.close();
                        failures.remove(lane);
                    }
                }
                if (view == null || inputs == null) {
                    sleep();
                    continue;
                }
                claim(inputs, lane == FLUSHES);
                busyLanes.add(lane);
            }
            Throwable failure = attempt(maker.under(chosen), view, inputs);
            pause = failure == null ? 0 : Math.clamp(2 * pause, FIRST_PAUSE_NANOS, LONGEST_PAUSE_NANOS);
            failedAt = System.nanoTime();
            synchronized (monitor) {
                failures.compute(lane, (_, _) -> failure);
                if (failure != null) {
                    monitor.failed(failure);
                }
                busyLanes.remove(lane);
                unclaim(inputs, lane == FLUSHES);
            }
        }
    }

    private static @Nullable Throwable attempt(SegmentMaker maker, View view, List<Slice> inputs) {
        try (view) {
            maker.merge(view, inputs);
            return null;
        } catch (RuntimeException | Error e) {
            if (e instanceof AmphibException known && known.reason() == AmphibException.Reason.CANCELLED) {
                return null;
            }
            System.getLogger("dev.amphib")
                    .log(
                            System.Logger.Level.WARNING,
                            MergeSignals.explain(e).getMessage() + ". It will be tried again");
            return e;
        }
    }

    private void claim(List<Slice> inputs, boolean flushes) {
        inputs.forEach(slice -> claimed.add(slice.leaf()));
        isFlushing |= flushes;
        running++;
    }

    private void unclaim(List<Slice> inputs, boolean flushes) {
        inputs.forEach(slice -> claimed.remove(slice.leaf()));
        if (flushes) {
            isFlushing = false;
            monitor.madeRoom();
        }
        running--;
        monitor.notifyAll();
    }

    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private void sleep() {
        try {
            monitor.wait(POLL_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            Faults.checkInterrupt();
        }
    }

    /** Waits until no merge is due, or for as long as there are too many segments to add one. */
    void await(boolean forAll) {
        synchronized (monitor) {
            awaiting += forAll ? 1 : 0;
            try {
                for (long seen = -1;
                        forAll ? isBusy() : journal.current.peek().segments().size() >= MergePolicy.MOST_SEGMENTS;
                        sleep()) {
                    seen = monitor.demand(seen);
                }
            } finally {
                awaiting -= forAll ? 1 : 0;
            }
        }
    }

    private boolean isBusy() {
        View view = journal.current.peek();
        return running > 0 || LANES.stream().anyMatch(lane -> due(lane, view, policy) != null);
    }

    /** Why the last try of a job that is still due failed. */
    Optional<AmphibException> failure() {
        synchronized (monitor) {
            return failures.values().stream().findFirst().map(MergeSignals::explain);
        }
    }

    /** Cancels the jobs under way, and runs the caller's own on some slices, on the calling thread. */
    void runOwn(Function<View, List<Slice>> choice, BiConsumer<View, List<Slice>> job) {
        oneCaller.lock();
        try {
            View view;
            List<Slice> inputs;
            boolean flushes;
            synchronized (monitor) {
                isPaused = true;
                try {
                    while (running > 0) {
                        sleep();
                    }
                } finally {
                    isPaused = false;
                }
                view = journal.current.hold();
                inputs = choice.apply(view);
                flushes = inputs.contains(view.buffered());
                claim(inputs, flushes);
            }
            try (view) {
                job.accept(view, inputs);
            } finally {
                synchronized (monitor) {
                    unclaim(inputs, flushes);
                }
            }
        } finally {
            oneCaller.unlock();
        }
    }

    boolean isClosed() {
        return isClosed;
    }

    /** Abandons the merges under way. */
    @Override
    public void close() {
        isClosed = true;
        monitor.wake();
        boolean isInterrupted = false;
        for (Thread thread : threads) {
            while (thread.isAlive()) {
                try {
                    thread.join();
                } catch (InterruptedException e) {
                    isInterrupted = true;
                }
            }
        }
        if (isInterrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
