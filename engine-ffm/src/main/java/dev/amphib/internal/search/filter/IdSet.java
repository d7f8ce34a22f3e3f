package dev.amphib.internal.search.filter;

import dev.amphib.Ids;
import dev.amphib.internal.store.table.IdTable;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/** A list of ids as a hash table of their positions. */
final class IdSet {
    private final Ids ids;
    private final long @Nullable [] integers;
    /** Position + 1, or 0. */
    private final int[] table;

    IdSet(Ids ids, long @Nullable [] integers) {
        this.ids = ids;
        this.integers = integers;
        this.table = new int[BitUtil.findNextPositivePowerOfTwo((int) Math.min(1 << 30, 4L * ids.size() + 1))];
        for (int position = 0; position < ids.size(); position++) {
            table[integers == null ? slotOf(ids.get(position)) : slotOf(integers, integers[position])] = position + 1;
        }
    }

    boolean contains(long id) {
        return table[integers == null ? slotOf(Long.toString(id)) : slotOf(integers, id)] != 0;
    }

    boolean contains(String id) {
        if (integers == null) {
            return table[slotOf(id)] != 0;
        }
        Long integer = IdTable.asInteger(id);
        return integer != null && contains(integer);
    }

    private int home(long hash) {
        return (int) ((hash * 0x9E3779B97F4A7C15L) >>> Integer.SIZE) & (table.length - 1);
    }

    private int slotOf(long[] values, long id) {
        int slot = home(id ^ id >>> Integer.SIZE);
        while (table[slot] != 0 && values[table[slot] - 1] != id) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }

    private int slotOf(String id) {
        int slot = home(id.hashCode());
        while (table[slot] != 0 && !ids.get(table[slot] - 1).equals(id)) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }
}
