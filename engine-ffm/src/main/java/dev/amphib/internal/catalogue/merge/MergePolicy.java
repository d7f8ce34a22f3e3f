package dev.amphib.internal.catalogue.merge;

import dev.amphib.internal.build.ingest.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what to flush and merge, from the segments' figures alone. Even a small segment costs a search a good part of what
 * the largest does, so there are few: each is several times all the smaller ones together. Under steady writes that would take
 * more than a core, so the more is going on, the longer a graph waits.
 *
 * @param flushRows the buffer is flushed from so many rows
 * @param graphRows a segment has a graph from so many; below that, scanning its codes is as fast
 * @param bufferRows writers wait once the buffer has so many
 */
public record MergePolicy(int flushRows, int graphRows, int bufferRows) {
    public static final MergePolicy USUAL = new MergePolicy(1024, 4096, 1 << 14);

    /** Flushes and large writes wait while there are so many. */
    public static final int MOST_SEGMENTS = 16;

    /** A segment is rewritten once its deleted rows, or the smaller segments, are this share of it. */
    private static final double SHARE = 0.25;

    /** So small a share is not worth much: a short flush, a place in a long merge, or a careful build. */
    private static final double MINOR_SHARE = 0.125;

    /** Building a row costs about as much as so many scores. Once searches have wasted that, a rewrite has paid. */
    private static final long SCORES_PER_ROW = 2_000;

    /** Any graph costs a search and a build about as much as so many more rows would. */
    private static final long GRAPH_ROWS = 20_000;

    /** What else is going on, and so how many times the usual share a segment with a graph waits for. */
    public enum Pace {
        /** A caller is waiting for the merges to end. */
        AWAITED(1),
        QUIET(1),
        /** Writes are coming in. */
        WRITING(2),
        /** Another merge, or a large write, is being built. */
        BUILDING(4);

        private final int patience;

        Pace(int patience) {
            this.patience = patience;
        }
    }

    /**
     * What the policy knows of a segment or the buffer.
     *
     * @param place where it lies among the view's readers
     * @param wasted the scores that searches have spent on its deleted rows
     */
    public record Figures(int place, int rows, int live, boolean hasGraph, long wasted) {}

    /** The policy beside other work, which puts off small graphs and leaves the time to the larger ones. */
    public MergePolicy sparing() {
        return new MergePolicy(2 * flushRows, 4 * graphRows, bufferRows);
    }

    /** The policy for a flush, which writers may be waiting for. Its rows get their graph from a merge. */
    public MergePolicy withoutGraphs() {
        return new MergePolicy(flushRows, Integer.MAX_VALUE, bufferRows);
    }

    /**
     * The buffer and the small segments that it takes in, or null if no flush is due. An empty list asks only for a new log.
     *
     * @param isFull whether the buffer or the log must be emptied, however few their rows
     *
     */
    @Nullable
    public List<Figures> flush(Figures buffer, List<Figures> free, boolean isFull, boolean haveWritesPaused) {
        boolean isWorth = buffer.live() >= Math.max(1, (int) (MINOR_SHARE * flushRows));
        if (!(isFull || buffer.rows() >= flushRows || (haveWritesPaused && isWorth))) {
            return null;
        }
        if (!isWorth && (buffer.live() < buffer.rows() || buffer.rows() == 0)) {
            return List.of();
        }
        List<Figures> inputs = new ArrayList<>(List.of(buffer));
        for (Figures segment : bySize(free)) {
            if (!isFull && rowsOf(inputs) + segment.live() < graphRows && SHARE * segment.live() < rowsOf(inputs)) {
                inputs.addFirst(segment);
            }
        }
        return inputs;
    }

    /** The smallest segments up to the last that is due, largest first and within a count of rows. Null if none is due. */
    @Nullable
    public List<Figures> merge(List<Figures> free, long mostRows, Pace pace) {
        List<Figures> sorted = bySize(free);
        if (!sorted.isEmpty() && sorted.getFirst().live() == 0) {
            return List.of(sorted.getFirst());
        }
        int end = 0;
        for (int i = 0; i < sorted.size() && rowsOf(sorted.subList(0, i + 1)) <= mostRows; i++) {
            end = isDue(sorted.get(i), rowsOf(sorted.subList(0, i)), i == sorted.size() - 1, pace) ? i + 1 : end;
        }
        int start = 0;
        // A long merge leaves the smallest to short ones, which are rid of them sooner.
        while (pace != Pace.AWAITED
                && start < end
                && rowsOf(sorted.subList(0, start + 1))
                        < MINOR_SHARE * sorted.get(end - 1).live()) {
            start++;
        }
        return end == 0 ? null : sorted.subList(start, end).reversed();
    }

    /** How many merges of different segments could start at once. */
    int countDue(List<Figures> free) {
        List<Figures> due = merge(free, Long.MAX_VALUE, Pace.QUIET);
        return due == null
                ? 0
                : 1
                        + countDue(free.stream()
                                .filter(segment -> !due.contains(segment))
                                .toList());
    }

    private boolean isDue(Figures segment, long smaller, boolean isLargest, Pace pace) {
        // Given time, two graphs are better than three.
        long weight = pace == Pace.AWAITED && !isLargest && smaller >= graphRows ? smaller + GRAPH_ROWS : smaller;
        return weight > (segment.hasGraph() ? pace.patience : 1) * SHARE * segment.live()
                || (!segment.hasGraph() && segment.live() >= graphRows)
                || segment.rows() - segment.live() > SHARE * segment.rows()
                || segment.wasted() > SCORES_PER_ROW * segment.rows();
    }

    public static long rowsOf(List<Figures> segments) {
        return segments.stream().mapToLong(Figures::live).sum();
    }

    private static List<Figures> bySize(List<Figures> segments) {
        return segments.stream().sorted(Comparator.comparingInt(Figures::live)).toList();
    }

    /** A minor segment takes little of a search and is soon merged again, so it is built in haste. */
    public static boolean isMinor(int rows, long allRows) {
        return rows < MINOR_SHARE * allRows;
    }

    public Settings settingsFor(Settings usual, int rows, long allRows) {
        return rows < graphRows ? usual.withoutEdges() : isMinor(rows, allRows) ? usual.withHalfPool() : usual;
    }
}
