package dev.amphib.internal.monitor;

import dev.amphib.AuditedRecall;
import dev.amphib.PlanKind;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The counters of one index or catalogue, and those who watch its searches. Thread-safe. */
public final class Monitor {
    /** Each searcher counts in a stripe of its own, as far as they go round, so that cores share no cache line. */
    private static final int STRIPES = Math.min(64, 4 * Runtime.getRuntime().availableProcessors());

    private static final int STRIPE_LONGS = 32;

    public enum Counter {
        WALKS,
        TWO_HOP_WALKS,
        SCANS,
        SCORED,
        CUT_SHORT,
        SEARCH_FAILURES,
        WRITES,
        WRITE_FAILURES,
        SYNCS,
        WAITED_NANOS,
        MERGES,
        MERGE_FAILURES,
        REFRESH_FAILURES,
        SWAPS,
        SWAP_FAILURES;

        public static Counter of(PlanKind kind) {
            return kind == PlanKind.WALK ? WALKS : kind == PlanKind.SCAN ? SCANS : TWO_HOP_WALKS;
        }
    }

    /** The counters and the audit's findings at one moment. */
    public record Counts(Map<Counter, Long> sums, @Nullable AuditedRecall recall) {
        public long of(Counter counter) {
            return sums.getOrDefault(counter, 0L);
        }
    }

    private final AtomicLongArray counts = new AtomicLongArray(STRIPES * STRIPE_LONGS);
    private final AtomicInteger searchers = new AtomicInteger();
    private volatile List<LongConsumer> listeners = List.of();
    private volatile @Nullable Auditor auditor;

    int nextStripe() {
        return Math.floorMod(searchers.incrementAndGet(), STRIPES);
    }

    @SuppressWarnings("EnumOrdinal") // Never stored.
    void add(int stripe, Counter counter, long amount) {
        counts.getAndAdd(stripe * STRIPE_LONGS + counter.ordinal(), amount);
    }

    public void add(Counter counter, long amount) {
        add(0, counter, amount);
    }

    /** Runs an operation, and counts it as done or as failed. */
    public <T> T counting(Counter done, Counter failed, Supplier<T> operation) {
        Counter outcome = failed;
        try {
            T result = operation.get();
            outcome = done;
            return result;
        } finally {
            add(outcome, 1);
        }
    }

    @SuppressWarnings("EnumOrdinal") // Never stored.
    public Counts counts() {
        Map<Counter, Long> sums = new EnumMap<>(Counter.class);
        for (Counter counter : Counter.values()) {
            long sum = 0;
            for (int stripe = 0; stripe < STRIPES; stripe++) {
                sum += counts.get(stripe * STRIPE_LONGS + counter.ordinal());
            }
            sums.put(counter, sum);
        }
        Auditor running = auditor();
        return new Counts(sums, running == null ? null : running.findings());
    }

    List<LongConsumer> listeners() {
        return listeners;
    }

    public synchronized void addListener(LongConsumer listener) {
        listeners = List.copyOf(
                Stream.concat(listeners.stream(), Stream.of(listener)).toList());
    }

    public synchronized void removeListener(LongConsumer listener) {
        listeners = List.copyOf(
                listeners.stream().filter(other -> !other.equals(listener)).toList());
    }

    @Nullable
    Auditor auditor() {
        Auditor last = auditor;
        return last == null || last.isClosed() ? null : last;
    }

    public synchronized Auditor startAudit(double coreShare) {
        if (!(coreShare > 0 && coreShare <= 1)) {
            throw new IllegalArgumentException("the share of a core must be above 0 and at most 1, not " + coreShare);
        }
        if (auditor() != null) {
            throw new IllegalStateException("an audit is running already; close it first");
        }
        Auditor started = Auditor.start(coreShare);
        auditor = started;
        return started;
    }

    public synchronized void stopAudit() {
        CloseHelper.close(auditor);
    }
}
