package dev.amphib.tools.internal.measure;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * Times one thread's queries. At a fixed rate, a query's time runs from when it was due, so a stall counts against every
 * query that it delays.
 */
public final class LoadLoop {
    /** Time, in nanoseconds. */
    public interface Clock {
        long now();

        void waitUntil(long time);
    }

    /** Sleeps through most of a long wait and spins through the rest, as waking up is far slower than a query. */
    public static final Clock SYSTEM_CLOCK = new Clock() {
        private static final long SPIN_NANOS = 2_000_000;

        @Override
        public long now() {
            return System.nanoTime();
        }

        @Override
        public void waitUntil(long time) {
            for (long left = time - now(); left > 0; left = time - now()) {
                if (left > SPIN_NANOS) {
                    LockSupport.parkNanos(left - SPIN_NANOS);
                } else {
                    Thread.onSpinWait();
                }
            }
        }
    };

    /** The times, and how many queries were served or were still waiting when time ran out. */
    public record Result(Histogram nanos, long served, long unserved) {}

    private LoadLoop() {}

    public static Histogram newHistogram() {
        return new Histogram(TimeUnit.DAYS.toNanos(2), 3);
    }

    /**
     * Runs queries for a time.
     *
     * @param interval nanoseconds between due times, or 0 to run back to back
     * @param delay nanoseconds until the first is due
     */
    public static Result run(Clock clock, Runnable query, long duration, double interval, long delay) {
        Histogram nanos = newHistogram();
        long start = clock.now();
        long served = 0;
        for (long now = start; ; served++) {
            long due = interval == 0 ? now : start + delay + (long) (served * interval);
            if (due - start >= duration) {
                return new Result(nanos, served, 0);
            }
            if (now - start >= duration) {
                return new Result(nanos, served, recordBacklog(nanos, now - due, now - start - duration, interval));
            }
            clock.waitUntil(due);
            query.run();
            now = clock.now();
            nanos.recordValue(now - due);
        }
    }

    /** Queries still waiting count with the time that they have waited so far; dropping them would hide an overload. */
    private static long recordBacklog(Histogram nanos, long longestWait, long shortestWait, double interval) {
        long waiting = (long) Math.ceil((longestWait - shortestWait) / interval);
        long group = Math.max(1, waiting / 10_000);
        for (long i = 0; i < waiting; i += group) {
            nanos.recordValueWithCount(longestWait - (long) (i * interval), Math.min(group, waiting - i));
        }
        return waiting;
    }
}
