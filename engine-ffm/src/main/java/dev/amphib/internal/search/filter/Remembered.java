package dev.amphib.internal.search.filter;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What something came to in the last few places that used it. It keeps no place alive. Thread-safe. */
final class Remembered<K, V> {
    /** More than a catalogue has segments. */
    private static final int MOST = 32;

    private record Entry<K, V>(WeakReference<K> place, V value) {}

    private volatile List<Entry<K, V>> entries = List.of();

    @Nullable
    V find(K place) {
        List<Entry<K, V>> known = entries;
        for (int i = 0; i < known.size(); i++) {
            if (known.get(i).place().refersTo(place)) {
                return known.get(i).value();
            }
        }
        return null;
    }

    /** Forgets the places that are no longer in use. */
    V add(K place, V value, Predicate<K> isInUse) {
        List<Entry<K, V>> next = new ArrayList<>(List.of(new Entry<>(new WeakReference<>(place), value)));
        for (Entry<K, V> other : entries) {
            K used = other.place().get();
            if (used != null && isInUse.test(used) && next.size() < MOST) {
                next.add(other);
            }
        }
        entries = next;
        return value;
    }
}
