package dev.amphib.internal.table;

import static dev.amphib.internal.math.LittleEndian.INT;

import java.lang.foreign.MemorySegment;

/** The nodes that searches start from, an int each, ordered so that any prefix is spread over the data. */
public final class EntryPoints {
    public static final int MAX = 4096;

    private final int[] nodes;

    public EntryPoints(int[] nodes) {
        this.nodes = nodes;
    }

    public static EntryPoints read(MemorySegment section) {
        return new EntryPoints(section.toArray(INT));
    }

    public long bytes() {
        return (long) nodes.length * Integer.BYTES;
    }

    public void write(MemorySegment section) {
        MemorySegment.copy(nodes, 0, section, INT, 0, nodes.length);
    }

    public int size() {
        return nodes.length;
    }

    public int[] nodes() {
        return nodes;
    }
}
