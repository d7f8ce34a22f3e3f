package dev.amphib.internal.util;

import java.util.concurrent.atomic.AtomicInteger;

/** Counts those who need a resource, and frees it when the last has left. Its maker is the first. */
public final class RefCount {
    private final AtomicInteger count = new AtomicInteger(1);
    private final Runnable free;

    public RefCount(Runnable free) {
        this.free = free;
    }

    /** Returns false if it is too late. */
    public boolean retain() {
        return count.getAndUpdate(held -> held == 0 ? 0 : held + 1) > 0;
    }

    public void release() {
        if (count.decrementAndGet() == 0) {
            free.run();
        }
    }

    /** Unmapping gigabytes takes a while, and must not be charged to the search that happens to end last. */
    public void releaseAfterSearch() {
        if (count.decrementAndGet() == 0) {
            Thread.ofPlatform().daemon().name("amphib-unmap").start(free);
        }
    }
}
