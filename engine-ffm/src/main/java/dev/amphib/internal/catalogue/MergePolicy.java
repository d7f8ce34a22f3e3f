package dev.amphib.internal.catalogue;

import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.Projections;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.search.Usage;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what to merge. Even a small segment costs a search a good part of what the largest does, so there are few: each is
 * several times all the smaller ones together. Under steady writes that would take more than a core, so a segment that has
 * only just been made is left to {@link Segment#isRested rest}, unless searches keep it busy.
 *
 * @param flushRows the buffer is flushed from so many rows
 * @param graphRows a segment has a graph from so many; below that, scanning its codes is as fast
 * @param bufferRows writers wait once the buffer has so many
 */
public record MergePolicy(int flushRows, int graphRows, int bufferRows) {
    public static final MergePolicy USUAL = new MergePolicy(1024, 4096, 1 << 14);

    /** Flushes and large writes wait while there are so many. */
    static final int MOST_SEGMENTS = 16;

    /** A segment is merged with the smaller ones once they are this share of it. */
    private static final double SHARE = 0.25;

    private static final double SHARE_WHILE_BUSY = 0.5;
    private static final double SHARE_WHILE_RESTING = 2;
    /** A long merge leaves out so small a share of its rows, as short ones can be rid of those segments sooner. */
    private static final double TRIFLING_SHARE = 0.1;

    private static final double MINOR_SHARE = 0.125;
    private static final double MOST_DELETED = 0.25;
    private static final double MOST_DELETED_WHILE_RESTING = 0.4;
    /** Building a row costs about as much as so many scores. Once searches have wasted that, a rewrite has paid. */
    private static final long SCORES_PER_ROW = 2_000;
    /** Calibrating a graph costs about as much as building so many more rows. */
    private static final long CALIBRATION_ROWS = 20_000;
    /** A segment is busy once searches have spent on it this share of what it cost to build. */
    private static final double BUSY_SHARE = 0.2;
    /** Scans are cheap if they score at most this share of their rows: on the largest, about as many as a walk would. */
    private static final double CHEAP_SCAN_SHARE = 0.025;
    /** It takes scans of so many rows to tell. */
    private static final long TELLING_ROWS = 1 << 22;
    /** Once writes pause, this fraction of the usual rows is worth a flush. */
    private static final int IDLE_DIVISOR = 8;

    private static final long FLUSH_WEIGHT = Journal.MOST_WEIGHT / 4;
    /** Reading a longer log would slow an opening. */
    private static final long MOST_LOG_BYTES = 1 << 23;

    /** The policy while long merges are under way, which leaves them most of the time. */
    MergePolicy sparing() {
        return new MergePolicy(2 * flushRows, 4 * graphRows, bufferRows);
    }

    /** The policy for a write that becomes a segment. Beside others, a small one would have its graph only until their merge. */
    MergePolicy forWriteInto(View view) {
        return view.segments().isEmpty() ? this : sparing();
    }

    /** The policy while scans are cheap, which saves the time of small graphs for merges that leave fewer segments. */
    MergePolicy forCheapScans(int dimension) {
        return new MergePolicy(
                4 * flushRows,
                Math.max(graphRows, Math.min(8 * graphRows, Projections.mostRows(dimension))),
                bufferRows);
    }

    /** Whether searches rule out most rows of the parts that have no graph, unread. Takes the last verdict, for when it is too soon to tell. */
    static boolean areScansCheap(List<Slice> slices, boolean wereCheap) {
        List<Usage> scans = slices.stream()
                .map(Slice::leaf)
                .filter(Leaf::isScanned)
                .map(Leaf::usage)
                .toList();
        long offered = scans.stream().mapToLong(usage -> usage.offered.sum()).sum();
        long scored = scans.stream().mapToLong(usage -> usage.scored.sum()).sum();
        return offered < TELLING_ROWS ? wereCheap : scored <= CHEAP_SCAN_SHARE * offered;
    }

    /** Null if none is due. An empty list asks only for a new log. */
    @Nullable
    List<Slice> flush(View view, List<Slice> free, boolean isIdle, boolean needsRoom, long logBytes) {
        Slice buffered = view.buffered();
        boolean isHeavy = view.buffer().weight() >= FLUSH_WEIGHT;
        boolean isWorth = buffered.live() >= Math.max(1, flushRows / IDLE_DIVISOR);
        if (!(needsRoom
                || isHeavy
                || buffered.rows() >= flushRows
                || logBytes >= MOST_LOG_BYTES
                || (isIdle && isWorth))) {
            return null;
        }
        if (!isWorth && !isHeavy && (!needsRoom || buffered.deleted().count() > 0)) {
            return List.of();
        }
        if (view.segments().size() >= MOST_SEGMENTS) {
            return null;
        }
        List<Slice> inputs = new ArrayList<>(List.of(buffered));
        long rows = buffered.live();
        for (Slice slice : bySize(free)) {
            if (!isHeavy && rows + slice.live() < graphRows && SHARE * slice.live() < rows) {
                inputs.addFirst(slice);
                rows += slice.live();
            }
        }
        return inputs;
    }

    /**
     * The smallest segments, up to the last that is due and within a count of rows; null if none is.
     *
     * @param isAwaited whether a caller is waiting for the merges, which ends every rest
     */
    @Nullable
    List<Slice> merge(List<Slice> free, long mostRows, boolean isAwaited) {
        List<Slice> sorted = bySize(free.stream()
                .filter(slice -> isAwaited || !((Segment) slice.leaf()).isSettling())
                .toList());
        if (!sorted.isEmpty() && sorted.getFirst().live() == 0) {
            return List.of(sorted.getFirst());
        }
        int end = 0;
        long smaller = 0;
        for (int i = 0; i < sorted.size() && smaller + sorted.get(i).live() <= mostRows; i++) {
            end = isDue(sorted.get(i), smaller, i == sorted.size() - 1, isAwaited) ? i + 1 : end;
            smaller += sorted.get(i).live();
        }
        if (end == 0) {
            return null;
        }
        int start = 0;
        while (!isAwaited && areTrifles(sorted.subList(0, start + 1), sorted.get(end - 1))) {
            start++;
        }
        return sorted.subList(start, end).reversed();
    }

    /** Rows without a graph are the dearest to search, and would stay so for as long as the merge takes. */
    private static boolean areTrifles(List<Slice> smallest, Slice largest) {
        boolean lackGraphs =
                smallest.getLast().leaf().isScanned() && !largest.leaf().isScanned();
        return rowsOf(smallest) < (lackGraphs ? SHARE : TRIFLING_SHARE) * largest.live();
    }

    /** The same, but null if it would be chosen within fewer rows too. Its own rows cannot tell, as it leaves out trifles. */
    @Nullable
    List<Slice> mergeBeyond(List<Slice> free, long fewerRows, long mostRows, boolean isAwaited) {
        List<Slice> job = merge(free, mostRows, isAwaited);
        return Objects.equals(job, merge(free, fewerRows, isAwaited)) ? null : job;
    }

    private boolean isDue(Slice slice, long smaller, boolean isLargest, boolean isAwaited) {
        Segment segment = (Segment) slice.leaf();
        // A scan costs too much to let it rest.
        boolean isRested = isAwaited || segment.isScanned() || segment.isRested();
        boolean isBusy = segment.usage().scored.sum() > BUSY_SHARE * SCORES_PER_ROW * (slice.rows() + CALIBRATION_ROWS);
        double share = isRested ? SHARE : isBusy ? SHARE_WHILE_BUSY : SHARE_WHILE_RESTING;
        // Each graph costs a search and a build about as much again as its rows do, so two are better than three.
        long weight = isAwaited && !isLargest && smaller >= graphRows ? smaller + CALIBRATION_ROWS : smaller;
        return (segment.isScanned() && slice.live() >= graphRows)
                || weight > share * slice.live()
                || slice.deleted().count()
                        > (isRested || isBusy ? MOST_DELETED : MOST_DELETED_WHILE_RESTING) * slice.rows()
                || segment.usage().wasted.sum() > SCORES_PER_ROW * slice.rows();
    }

    private static long rowsOf(List<Slice> slices) {
        return slices.stream().mapToLong(Slice::live).sum();
    }

    private static List<Slice> bySize(List<Slice> slices) {
        return slices.stream().sorted(Comparator.comparingInt(Slice::live)).toList();
    }

    /** A minor segment takes little of a search and is soon merged again, so it is built in haste. */
    static boolean isMinor(int rows, View view) {
        return rows < MINOR_SHARE * view.live();
    }

    Settings settingsFor(View view, int rows) {
        Settings usual = view.schema().settings();
        return rows < graphRows ? usual.withoutEdges() : isMinor(rows, view) ? usual.withHalfPool() : usual;
    }
}
