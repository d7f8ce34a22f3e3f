package dev.amphib.internal.store.column;

import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Values;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recent changes to one attribute of one segment. Immutable. A change copies only the short newer run, which joins the older
 * one now and then.
 *
 * @param marked the slots that either run has
 * @param weight about the memory that it takes
 */
public record Patch(Run older, Run newer, Bitmap marked, long weight) {
    public static final Patch NONE = new Patch(Run.EMPTY, Run.EMPTY, Bitmap.NONE, 0);

    /** Takes new values by slot. A null clears one. */
    Patch with(Map<Integer, @Nullable Object> changes) {
        Bitmap.Editor slots = marked.edit();
        long heavier = weight;
        for (Map.Entry<Integer, @Nullable Object> change : changes.entrySet()) {
            heavier +=
                    Values.weigh(change.getValue()) - (has(change.getKey()) ? Values.weigh(get(change.getKey())) : 0);
            slots.add(change.getKey());
        }
        Run recent = newer.under(Run.of(changes));
        return recent.size() > 2 * Math.sqrt(older.size())
                ? new Patch(older.under(recent), Run.EMPTY, slots.finish(), heavier)
                : new Patch(older, recent, slots.finish(), heavier);
    }

    public int size() {
        return marked.count();
    }

    public boolean has(int slot) {
        return marked.contains(slot);
    }

    /** The value of a slot that it has. */
    public @Nullable Object get(int slot) {
        int place = newer.find(slot);
        return place >= 0 ? newer.value(place) : older.value(older.find(slot));
    }

    /** Whether the older run's value for a slot has been replaced. */
    public boolean hasNewer(int slot) {
        return newer.find(slot) >= 0;
    }

    public IntStream slots() {
        return marked.stream();
    }

    /** The slots that have changed since an earlier state of this patch. */
    IntStream since(Patch earlier) {
        return slots().filter(slot -> !earlier.has(slot) || !Objects.equals(get(slot), earlier.get(slot)));
    }

    /** The least and the greatest value of each run. */
    Stream<Object> extremes() {
        return Stream.of(older, newer)
                .filter(run -> run.firstRank(null, true) < run.size())
                .flatMap(run -> Stream.of(
                        Objects.requireNonNull(run.valueAt(run.firstRank(null, true))),
                        Objects.requireNonNull(run.valueAt(run.size() - 1))));
    }
}
