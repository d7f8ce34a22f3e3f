package dev.amphib.internal.runtime;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import java.nio.file.FileSystems;
import java.nio.file.Path;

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
}
