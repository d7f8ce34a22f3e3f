package dev.amphib;

import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.monitor.Monitor.Counter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Searchable} has done since it was opened, and how it stands. Counts only rise, and leave out the searches of a
 * warm-up or an audit. Those that do not apply, such as the writes of an index file, are 0. Immutable.
 */
public final class Statistics {
    private final Monitor.Counts counts;
    private final Backlog backlog;
    private final @Nullable Duration followerLag;

    Statistics(Monitor monitor, Backlog backlog, @Nullable Duration followerLag) {
        this.counts = monitor.counts();
        this.backlog = backlog;
        this.followerLag = followerLag;
    }

    /** The queries that were answered. */
    public long searches() {
        return Arrays.stream(PlanKind.values()).mapToLong(this::searches).sum();
    }

    /** The queries that a kind of plan answered in the largest segment, after any others gave way. */
    public long searches(PlanKind kind) {
        return counts.of(Counter.of(kind));
    }

    /** The sum of {@link Hits#vectorsScored}. */
    public long vectorsScored() {
        return counts.of(Counter.SCORED);
    }

    /** The queries that {@link SearchOptions#maxScored} ended early. */
    public long searchesCutShort() {
        return counts.of(Counter.CUT_SHORT);
    }

    /** The searches that threw. A batch counts once for each thread that failed. */
    public long searchFailures() {
        return counts.of(Counter.SEARCH_FAILURES);
    }

    /** The calls that put, updated or deleted items, and returned. */
    public long writes() {
        return counts.of(Counter.WRITES);
    }

    /** The writes that the catalogue refused, or that failed. */
    public long writeFailures() {
        return counts.of(Counter.WRITE_FAILURES);
    }

    /** The times that writes were made durable. Writers that wait together share one. */
    public long syncs() {
        return counts.of(Counter.SYNCS);
    }

    /** The time that writers have spent waiting for merges to make room, summed over all of them. */
    public Duration writersWaited() {
        return Duration.ofNanos(counts.of(Counter.WAITED_NANOS));
    }

    /** The segments that a search visits. An index file is one. */
    public int segments() {
        return backlog.segments();
    }

    /** The flushes and merges that have ended well. */
    public long merges() {
        return counts.of(Counter.MERGES);
    }

    /** The flushes and merges that are running in this process. */
    public int mergesUnderWay() {
        return backlog.underWay();
    }

    /** The merges that would be made if there were a core for each, beyond those under way. A reader cannot tell which those are. */
    public int mergesDue() {
        return backlog.due();
    }

    /** The tries of a flush or a merge that failed. {@link CatalogueInfo#mergeFailure} has the cause. */
    public long mergeFailures() {
        return counts.of(Counter.MERGE_FAILURES);
    }

    /** For a catalogue that is open for reading: the time since it was last known to have every write in its folder. */
    public Optional<Duration> followerLag() {
        return Optional.ofNullable(followerLag);
    }

    /** The times that a reader could not take in new writes, and went on serving its last state. */
    public long refreshFailures() {
        return counts.of(Counter.REFRESH_FAILURES);
    }

    /** The times that a {@link LiveIndex} moved to another file. */
    public long swaps() {
        return counts.of(Counter.SWAPS);
    }

    /** The swaps that were refused. */
    public long swapFailures() {
        return counts.of(Counter.SWAP_FAILURES);
    }

    /** What an audit has found, if one is running and has checked a query. */
    public Optional<AuditedRecall> auditedRecall() {
        return Optional.ofNullable(counts.recall());
    }

    /** Sums the figures up, for people. The wording may change. */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,d searches (%,d scans, %,d cut short), %,d writes, %d segments, %d merges under way and %d due, %,d failures",
                searches(),
                searches(PlanKind.SCAN),
                searchesCutShort(),
                writes(),
                segments(),
                mergesUnderWay(),
                mergesDue(),
                searchFailures() + writeFailures() + mergeFailures() + refreshFailures() + swapFailures());
    }
}
