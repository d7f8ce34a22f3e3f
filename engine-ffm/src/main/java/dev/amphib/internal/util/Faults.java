package dev.amphib.internal.util;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Ids;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.concurrent.locks.Lock;

/** Words the failures that several classes share. */
public final class Faults {
    private Faults() {}

    public static AmphibException badInput(String message) {
        return new AmphibException(Reason.BAD_INPUT, message);
    }

    public static AmphibException corrupt(Path file, String cause) {
        return new AmphibException(
                Reason.CORRUPT, file + ": the index is damaged: " + cause + ". Restore or rebuild it");
    }

    public static AmphibException closed(Path file) {
        return new AmphibException(Reason.CLOSED, file + ": the index is closed");
    }

    public static void checkMappable(Path index) {
        if (!index.getFileSystem().equals(FileSystems.getDefault())) {
            throw new AmphibException(
                    Reason.IO,
                    index.toUri()
                            + ": an index is memory-mapped, so it must be a file of its own and not inside a jar or the like");
        }
    }

    public static void checkInterrupt() {
        if (Thread.currentThread().isInterrupted()) {
            throw new AmphibException(Reason.CANCELLED, "stopped, as the thread was interrupted");
        }
    }

    /** Takes a lock, unless the thread is interrupted while it waits. */
    public static void lock(Lock lock) {
        try {
            lock.lockInterruptibly();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            checkInterrupt();
        }
    }

    public static AmphibException unknownId(Path index, String id) {
        return badInput(index + ": no vector has the id \"" + id + "\"");
    }

    /** Quotes the user's text for a message: short, and with no control characters. */
    public static String quote(String text) {
        return "\"" + (text.length() > 60 ? text.substring(0, 60) + "..." : text).replaceAll("\\p{Cntrl}", "?") + "\"";
    }

    public static AmphibException repeatedId(Ids ids, int position, int earlier) {
        return badInput(ids.name() + ": " + ids.placeOf(position) + " repeats the id \"" + ids.get(position) + "\" of "
                + ids.placeOf(earlier));
    }
}
