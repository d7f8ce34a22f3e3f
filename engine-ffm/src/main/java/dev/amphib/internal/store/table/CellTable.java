package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.util.Limits;
import java.lang.foreign.MemorySegment;

/**
 * The partition that searches start from. Nodes are numbered cell by cell, and cells group by group. An <em>entry</em> is a group or a
 * cell, and the groups come first. A <em>stray</em> is a node that no cell or edge leads to, and so every walk starts from it.
 *
 * <pre>
 * start:       int32 groups | int32 entries | int32 strays | room for 96 of their nodes, as int32
 * each entry:  int32 the number that a {@link Scorer} knows its centre by
 * each entry:  float32 its radius: how far its best node is likely to lie beyond its centre, in deviations of the {@link #spread}
 * each entry:  int32 its first entry or node | int32 how many it has | int32 its first block of {@link Sketches}
 * the spread:  float32 outside the head | float32 for each coordinate of the head
 * </pre>
 */
public final class CellTable {
    public static final int MOST_STRAYS = 96;

    private static final int START_BYTES = (3 + MOST_STRAYS) * Integer.BYTES;
    private static final int RUN_INTS = 3;

    private final int groups;
    private final boolean coversAll;
    private final MemorySegment strays;
    private final MemorySegment centres;
    private final MemorySegment radii;
    private final MemorySegment runs;
    private final MemorySegment spread;

    /** Throws a runtime exception if the section is malformed. */
    public CellTable(MemorySegment section, boolean coversAll) {
        this.coversAll = coversAll;
        int entries = Limits.inRange("the number of cells", section.get(INT, Integer.BYTES), 2, Integer.MAX_VALUE);
        Limits.inRange("the length of the cells", Long.signum(section.byteSize() - bytes(entries, 0)), 0, 1);
        long column = (long) entries * Integer.BYTES;
        this.groups = Limits.inRange("the number of groups", section.get(INT, 0), 1, entries - 1);
        this.strays = section.asSlice(2 * Integer.BYTES, (1L + MOST_STRAYS) * Integer.BYTES);
        Limits.inRange("the number of strays", strays(), 0, MOST_STRAYS);
        this.centres = section.asSlice(START_BYTES, column);
        this.radii = section.asSlice(START_BYTES + column, column);
        this.runs = section.asSlice(START_BYTES + 2 * column, RUN_INTS * column);
        this.spread = section.asSlice(START_BYTES + (2 + RUN_INTS) * column);
    }

    /** Starts a table in a section of zeros, for the caller to fill. */
    public static CellTable create(MemorySegment section, int groups, int entries, Spread spread, boolean coversAll) {
        section.set(INT, 0, groups);
        section.set(INT, Integer.BYTES, entries);
        CellTable table = new CellTable(section, coversAll);
        table.spread.set(FLOAT, 0, spread.outside());
        MemorySegment.copy(spread.head(), 0, table.spread, FLOAT, Float.BYTES, spread.head().length);
        return table;
    }

    public static long bytes(int entries, int head) {
        return START_BYTES + (2L + RUN_INTS) * entries * Integer.BYTES + (1L + head) * Float.BYTES;
    }

    public int groups() {
        return groups;
    }

    public int entries() {
        return (int) (centres.byteSize() / Integer.BYTES);
    }

    public int strays() {
        return strays.get(INT, 0);
    }

    /** Lists them, and returns how many they are. */
    public int readStrays(int[] into) {
        MemorySegment.copy(strays, INT, Integer.BYTES, into, 0, strays());
        return strays();
    }

    public void addStray(int node) {
        strays.setAtIndex(INT, 1L + strays(), node);
        strays.set(INT, 0, strays() + 1);
    }

    public void setCentre(int entry, int centre, float radius) {
        centres.setAtIndex(INT, entry, centre);
        radii.setAtIndex(FLOAT, entry, radius);
    }

    public void setRun(int entry, int first, int count, int firstBlock) {
        runs.setAtIndex(INT, (long) RUN_INTS * entry, first);
        runs.setAtIndex(INT, (long) RUN_INTS * entry + 1, count);
        runs.setAtIndex(INT, (long) RUN_INTS * entry + 2, firstBlock);
    }

    /** Reads the centres and radii of a run of entries. */
    public void read(int first, int count, int[] intoCentres, float[] intoRadii) {
        MemorySegment.copy(centres, INT, (long) first * Integer.BYTES, intoCentres, 0, count);
        MemorySegment.copy(radii, FLOAT, (long) first * Float.BYTES, intoRadii, 0, count);
    }

    public int centre(int entry) {
        return centres.getAtIndex(INT, entry);
    }

    public float radius(int entry) {
        return radii.getAtIndex(FLOAT, entry);
    }

    /** A group's first entry, or a cell's first node. */
    public int first(int entry) {
        return runs.getAtIndex(INT, (long) RUN_INTS * entry);
    }

    public int count(int entry) {
        return runs.getAtIndex(INT, (long) RUN_INTS * entry + 1);
    }

    /** The mask keeps the JIT from widening it as it loads. HotSpot crashes if such a load meets a file that has shrunk. */
    public int firstBlock(int entry) {
        return runs.getAtIndex(INT, (long) RUN_INTS * entry + 2) & Integer.MAX_VALUE;
    }

    /** How the nodes lie around the centres of their cells, at a mean squared distance of 1. */
    public Spread spread() {
        return new Spread(spread.asSlice(Float.BYTES).toArray(FLOAT), spread.get(FLOAT, 0));
    }

    /** Whether every node is in a cell. The cells that stand in for the entry points of format 2 hold only those. */
    public boolean coversAll() {
        return coversAll;
    }

    public int cellOf(int node) {
        return lastFrom(groups, entries(), node);
    }

    public int groupOf(int cell) {
        return lastFrom(0, groups, cell);
    }

    /** The last of some entries whose run starts at or before a number. */
    private int lastFrom(int from, int to, int number) {
        int low = from;
        for (int high = to - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (first(middle) <= number) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }
}
