package dev.amphib.internal.search.filter;

import dev.amphib.internal.store.table.AttributeTable;

/** A condition as it applies to the slots of one {@link AttributeTable}. Immutable. */
public interface Clause {
    /** Takes slots a batch at a time, and may overwrite the array. Returns false to end the listing. */
    interface Sink {
        boolean accept(int[] slots, int count);
    }

    boolean test(int slot);

    /** Moves the slots that pass to the front, and returns how many there are. */
    default int keep(int[] slots, int count) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            slots[kept] = slots[i];
            kept += test(slots[i]) ? 1 : 0;
        }
        return kept;
    }

    /** How many slots {@link #list} looks at, which is no fewer than pass. */
    long reach();

    /** Whether all that it looks at pass. */
    default boolean isCounted() {
        return false;
    }

    /** Whether so few of those fail that its reach serves as an estimate. */
    default boolean isNearlyCounted() {
        return isCounted();
    }

    /** Lists each slot that passes once, in any order, through a buffer. Returns false if the sink ended it. */
    default boolean list(int[] buffer, Sink sink) {
        return listAll((int) reach(), buffer, (slots, count) -> sink.accept(slots, keep(slots, count)));
    }

    /** Lists the numbers below a count. */
    static boolean listAll(int count, int[] buffer, Sink sink) {
        int blocks = Math.ceilDiv(count, buffer.length);
        for (int step = 0; step < blocks; step++) {
            int first = scatter(step, blocks) * buffer.length;
            int size = Math.min(buffer.length, count - first);
            for (int i = 0; i < size; i++) {
                buffer[i] = first + i;
            }
            if (!sink.accept(buffer, size)) {
                return false;
            }
        }
        return true;
    }

    /** Jumping by a prime visits every block, and raises a scan's score to beat sooner than the order of storage would. */
    static int scatter(int step, int blocks) {
        return (int) ((long) step * Integer.MAX_VALUE % blocks);
    }
}
