package dev.amphib.internal.util;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Keeps searchers between uses, without a lock. A search never blocks, so few run at once however many virtual threads there are. */
public final class ObjectPool<T> {
    private final AtomicReferenceArray<@Nullable T> places =
            new AtomicReferenceArray<>(4 * Runtime.getRuntime().availableProcessors());

    private int home() {
        return (int) (Thread.currentThread().threadId() % places.length());
    }

    /** Null if none is idle. */
    public @Nullable T borrow() {
        T item = null;
        for (int i = 0, home = home(); item == null && i < places.length(); i++) {
            item = places.getAndSet((home + i) % places.length(), null);
        }
        return item;
    }

    public void giveBack(T item) {
        for (int i = 0, home = home(); i < places.length(); i++) {
            if (places.compareAndSet((home + i) % places.length(), null, item)) {
                return;
            }
        }
    }
}
