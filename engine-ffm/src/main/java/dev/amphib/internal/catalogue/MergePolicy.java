package dev.amphib.internal.catalogue;

import dev.amphib.internal.catalogue.View.Slice;
import dev.amphib.internal.graph.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what to merge. Every segment costs a search about as much as the largest does, so there are few: each is several
 * times all the smaller ones together.
 *
 * @param flushRows the buffer is flushed from so many rows
 * @param graphRows a segment has a graph from so many; below that, scanning its codes is as fast
 * @param bufferRows writers wait once the buffer has so many
 */
public record MergePolicy(int flushRows, int graphRows, int bufferRows) {
    public static final MergePolicy USUAL = new MergePolicy(1024, 4096, 1 << 14);

    /** Flushes and large writes wait while there are so many. */
    static final int MOST_SEGMENTS = 16;

    private static final int RATIO = 3;
    private static final double MOST_DELETED = 0.25;
    /** Building a row costs about as much as so many scores. Once searches have wasted that, a rewrite has paid. */
    private static final long SCORES_PER_ROW = 2_000;
    /** Once writes pause, this fraction of the usual rows is worth a flush. */
    private static final int IDLE_DIVISOR = 8;

    private static final long FLUSH_WEIGHT = Journal.MOST_WEIGHT / 4;
    /** Reading a longer log would slow an opening. */
    private static final long MOST_LOG_BYTES = 1 << 23;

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
            if (!isHeavy && rows + slice.live() < graphRows && slice.live() < RATIO * rows) {
                inputs.addFirst(slice);
                rows += slice.live();
            }
        }
        return inputs;
    }

    /** The smallest segments, up to the last that is due and within a count of rows; null if none is. */
    @Nullable
    List<Slice> merge(List<Slice> free, long mostRows) {
        List<Slice> sorted = bySize(free);
        if (!sorted.isEmpty() && sorted.getFirst().live() == 0) {
            return List.of(sorted.getFirst());
        }
        int end = 0;
        long smaller = 0;
        for (int i = 0; i < sorted.size(); i++) {
            Slice slice = sorted.get(i);
            end = slice.live() < RATIO * smaller || isWorn(slice) ? i + 1 : end;
            smaller += slice.live();
        }
        while (rowsOf(sorted.subList(0, end)) > mostRows) {
            end--;
        }
        boolean isDue = end > 1 || (end == 1 && isWorn(sorted.getFirst()));
        return isDue
                        && (end == sorted.size()
                                || mostRows == Long.MAX_VALUE
                                || rowsOf(sorted) <= mostRows
                                || !leadsOn(sorted, end))
                ? sorted.subList(0, end).reversed()
                : null;
    }

    /** Whether the next larger segment is due as well, in which case these had better wait for it. */
    private static boolean leadsOn(List<Slice> sorted, int end) {
        return sorted.get(end).live() < RATIO * rowsOf(sorted.subList(0, end));
    }

    private static long rowsOf(List<Slice> slices) {
        return slices.stream().mapToLong(Slice::live).sum();
    }

    private static boolean isWorn(Slice slice) {
        return slice.deleted().count() > MOST_DELETED * slice.rows()
                || ((Segment) slice.part()).waste.sum() > SCORES_PER_ROW * slice.rows();
    }

    private static List<Slice> bySize(List<Slice> slices) {
        return slices.stream().sorted(Comparator.comparingInt(Slice::live)).toList();
    }

    Settings settingsFor(Settings usual, int rows) {
        return rows < graphRows ? usual.withoutEdges() : usual;
    }
}
