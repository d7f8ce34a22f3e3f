package dev.amphib;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A failure of data, a file or an index's state. The message names the file, the place and the cause. A mistake in the
 * calling code, such as a k of 0, is an {@link IllegalArgumentException} instead.
 */
public final class AmphibException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kinds of failure. Later releases may add more. */
    public enum Reason {
        /** Vectors, queries or ids are malformed, or past a limit. */
        BAD_INPUT,
        /** A file is missing or cannot be read or written, or the disk is full. */
        IO,
        /** The file is something other than an index. */
        NOT_AN_INDEX,
        /** The index is cut short, or was cut or overwritten while open. */
        TRUNCATED,
        /** The index is damaged. */
        CORRUPT,
        /** The index needs a later release. */
        TOO_NEW,
        /** The index has been closed. */
        CLOSED,
        /** The work was cancelled, or its thread interrupted. The interrupt flag stays set. */
        CANCELLED,
        /** Another writer has the catalogue, or its folder has moved from under this one. */
        LOCKED
    }

    /** The kind of failure. */
    private final Reason reason;

    /** Creates a failure with no underlying cause. */
    public AmphibException(Reason reason, String message) {
        this(reason, message, null);
    }

    /** Creates a failure. */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public AmphibException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    /** Words an I/O error on a file. */
    public static AmphibException of(Path file, IOException cause) {
        if (cause instanceof ClosedByInterruptException) {
            return new AmphibException(Reason.CANCELLED, file + ": stopped, as the thread was interrupted", cause);
        }
        String problem = switch (cause) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException e when e.getReason() != null -> e.getReason();
            default -> Objects.requireNonNullElse(cause.getMessage(), cause.toString());
        };
        return new AmphibException(Reason.IO, file + ": " + problem, cause);
    }

    /** The kind of failure. */
    public Reason reason() {
        return reason;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
