package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What writers and the merging threads tell each other. Its monitor also guards the {@link Merger}'s own state. */
final class MergeSignals {
    private boolean isRoomWanted;
    private long failures;
    private @Nullable Throwable failure;
    private long demands;
    private @Nullable AmphibException closed;

    synchronized void wake() {
        notifyAll();
    }

    /**
     * Asks for a flush, and throws if a merge has failed since the first time of asking.
     *
     * @param seen what the last call for the same need returned, or -1
     */
    synchronized long wantRoom(long seen) {
        if (!isRoomWanted) {
            notifyAll();
        }
        isRoomWanted = true;
        return demand(seen);
    }

    /** The same, for a caller who waits for merges in general. An earlier failure is tried again at once. */
    synchronized long demand(long seen) {
        if (closed != null) {
            throw closed;
        }
        if (seen >= 0 && failures > seen) {
            throw explain(Objects.requireNonNull(failure));
        }
        if (seen < 0) {
            demands++;
            notifyAll();
        }
        return failures;
    }

    /** From now on, nobody may wait for a merge. */
    synchronized void close(AmphibException refusal) {
        closed = refusal;
    }

    synchronized long demands() {
        return demands;
    }

    synchronized boolean isRoomWanted() {
        return isRoomWanted;
    }

    synchronized void madeRoom() {
        isRoomWanted = false;
    }

    synchronized void failed(Throwable cause) {
        failures++;
        failure = cause;
    }

    static AmphibException explain(Throwable cause) {
        return cause instanceof AmphibException known
                ? new AmphibException(known.reason(), "a merge failed: " + known.getMessage(), known)
                : new AmphibException(AmphibException.Reason.IO, "a merge failed: " + cause, cause);
    }
}
