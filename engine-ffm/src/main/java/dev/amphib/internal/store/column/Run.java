package dev.amphib.internal.store.column;

import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Values;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Values for some slots, which can be found by slot or by value. A null clears the slot. Immutable. */
public final class Run {
    static final Run EMPTY = new Run(new int[0], new Object[0], new int[0]);

    /** Nulls come first. Lists of tags have no order. */
    private static final Comparator<@Nullable Object> ORDER = (one, other) -> one == null || other == null
            ? Boolean.compare(one != null, other != null)
            : one instanceof List ? 0 : Values.compare(one, other);

    private final int[] slots;
    private final @Nullable Object[] values;

    /** Places in the arrays above, by rising value. */
    private final int[] byValue;

    private volatile int dateClues = -1;

    private Run(int[] slots, @Nullable Object[] values, int[] byValue) {
        this.slots = slots;
        this.values = values;
        this.byValue = byValue;
    }

    static Run of(Map<Integer, @Nullable Object> changes) {
        int[] slots =
                changes.keySet().stream().mapToInt(Integer::intValue).sorted().toArray();
        @Nullable Object[] values = new Object[slots.length];
        for (int place = 0; place < slots.length; place++) {
            values[place] = changes.get(slots[place]);
        }
        return new Run(
                slots,
                values,
                IntStream.range(0, slots.length)
                        .boxed()
                        .sorted((one, other) -> ORDER.compare(values[one], values[other]))
                        .mapToInt(Integer::intValue)
                        .toArray());
    }

    public int size() {
        return slots.length;
    }

    /** A slot's place, or a negative number. */
    int find(int slot) {
        return Arrays.binarySearch(slots, slot);
    }

    @Nullable
    Object value(int place) {
        return values[place];
    }

    /** The slot of the value with a rank. */
    public int slotAt(int rank) {
        return slots[byValue[rank]];
    }

    public @Nullable Object valueAt(int rank) {
        return values[byValue[rank]];
    }

    /** The first rank whose value is above a given one, or is not below it. */
    public int firstRank(@Nullable Object value, boolean above) {
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            int order = ORDER.compare(valueAt(middle), value);
            if (order < 0 || (order == 0 && above)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    int dateClues() {
        int clues = dateClues;
        if (clues < 0) {
            clues = Arrays.stream(values).mapToInt(Dates::cluesOf).reduce(0, (one, other) -> one | other);
            dateClues = clues;
        }
        return clues;
    }

    /** This run with the values of a newer one in place of its own. */
    Run under(Run newer) {
        int[] mergedSlots = new int[size() + newer.size()];
        @Nullable Object[] mergedValues = new Object[mergedSlots.length];
        int[] ownPlaces = new int[size()];
        int[] newerPlaces = new int[newer.size()];
        int count = 0;
        for (int own = 0, other = 0; own < size() || other < newer.size(); count++) {
            if (other == newer.size() || (own < size() && slots[own] < newer.slots[other])) {
                mergedSlots[count] = slots[own];
                mergedValues[count] = values[own];
                ownPlaces[own++] = count;
            } else {
                if (own < size() && slots[own] == newer.slots[other]) {
                    ownPlaces[own++] = -1;
                }
                mergedSlots[count] = newer.slots[other];
                mergedValues[count] = newer.values[other];
                newerPlaces[other++] = count;
            }
        }
        int[] ranked = new int[count];
        for (int rank = 0, own = 0, at = 0; rank <= newer.size(); rank++) {
            for (int end = rank == newer.size() ? size() : firstRank(newer.valueAt(rank), true); own < end; own++) {
                if (ownPlaces[byValue[own]] >= 0) {
                    ranked[at++] = ownPlaces[byValue[own]];
                }
            }
            if (rank < newer.size()) {
                ranked[at++] = newerPlaces[newer.byValue[rank]];
            }
        }
        return new Run(Arrays.copyOf(mergedSlots, count), Arrays.copyOf(mergedValues, count), ranked);
    }
}
