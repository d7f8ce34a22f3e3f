package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.BitFieldCodes;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** The nodes that searches start from, an int each, ordered so that any prefix is spread over the data. */
public final class EntryPoints {
    public static final int MAX = 4096;

    private final int[] nodes;
    private final @Nullable BitFieldCodes codes;
    private final @Nullable HubLists hubs;

    public EntryPoints(int[] nodes) {
        this(nodes, null, null);
    }

    private EntryPoints(int[] nodes, @Nullable BitFieldCodes codes, @Nullable HubLists hubs) {
        this.nodes = nodes;
        this.hubs = hubs;
        this.codes = codes;
    }

    /** The same, with a copy of their codes side by side. Every search reads those, and in the nodes' order each has a page of its own. */
    public EntryPoints with(BitFieldCodes copies) {
        return new EntryPoints(nodes, copies, hubs);
    }

    EntryPoints withHubs(@Nullable HubLists lists) {
        return new EntryPoints(nodes, codes, lists);
    }

    public @Nullable HubLists hubs() {
        return hubs;
    }

    public @Nullable BitFieldCodes codes() {
        return codes;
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
