package dev.amphib.internal.catalogue.merge;

import dev.amphib.AmphibException;
import dev.amphib.internal.search.LeafReader;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A flush or a merge. It claims its inputs while it runs and, if it fails, for a pause that doubles each time. Its merger guards it. */
public final class MergeJob {
    private static final long FIRST_PAUSE = 1_000_000_000;
    private static final long LONGEST_PAUSE = 600 * FIRST_PAUSE;

    public final List<LeafReader> inputs;
    public final boolean isFlush;
    public final long rows;
    private final long startedAt = System.nanoTime();
    private boolean isRunning = true;
    private volatile boolean isAbandoned;
    private @Nullable Throwable failure;
    private long pause;
    private long retryAt;

    /** Takes the job that this one tries again, if any. */
    public MergeJob(List<LeafReader> inputs, boolean isFlush, @Nullable MergeJob failed) {
        this.inputs = inputs;
        this.isFlush = isFlush;
        this.rows = inputs.stream().mapToLong(LeafReader::live).sum();
        this.failure = failed == null ? null : failed.failure;
        this.pause = failed == null ? 0 : failed.pause;
    }

    public boolean isRunning() {
        return isRunning;
    }

    /** Asks it to stop, which is no failure. */
    public void abandon() {
        isAbandoned = true;
    }

    /** For any thread. */
    public boolean isAbandoned() {
        return isAbandoned;
    }

    boolean claims(LeafReader reader) {
        return inputs.stream().anyMatch(input -> input.leaf().equals(reader.leaf()));
    }

    public void end(@Nullable Throwable cause) {
        isRunning = false;
        failure = cause;
        pause = Math.clamp(2 * pause, FIRST_PAUSE, LONGEST_PAUSE);
        retryAt = System.nanoTime() + pause;
    }

    public boolean mayBeRetried() {
        return !isRunning && System.nanoTime() - retryAt >= 0;
    }

    /** For a caller who has waited since some time: ends the pause after an older try, and throws the failure of a newer one. */
    public void demand(long since) {
        if (!isRunning && failure != null && startedAt - since >= 0) {
            throw explain(failure);
        }
        retryAt = since;
    }

    /** Why the last try failed, if it did. */
    public Optional<AmphibException> failure() {
        return Optional.ofNullable(failure).map(MergeJob::explain);
    }

    public static AmphibException explain(Throwable cause) {
        return cause instanceof AmphibException known
                ? new AmphibException(known.reason(), "a merge failed: " + known.getMessage(), known)
                : new AmphibException(AmphibException.Reason.IO, "a merge failed: " + cause, cause);
    }
}
