package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ViewEdit;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A small write that waits for the {@link Journal}. Whichever thread commits it also ends it. */
final class Write {
    final Thread thread = Thread.currentThread();

    /** Reads the state that the write meets, and changes nothing. */
    final Function<ViewEdit, List<Change>> plan;

    /** Names a change in error messages, given its place among the others. */
    final BiFunction<Change, Integer, String> placeOf;

    /** {@link Journal#MADE}, or how many rows of the buffer it must wait for. */
    long outcome = Journal.MADE;

    private @Nullable Throwable failure;
    private volatile boolean isDone;

    Write(Function<ViewEdit, List<Change>> plan, BiFunction<Change, Integer, String> placeOf) {
        this.plan = plan;
        this.placeOf = placeOf;
    }

    boolean isDone() {
        return isDone;
    }

    /** Allocates nothing, as the failure may be that the heap is full. */
    void end(@Nullable Throwable cause) {
        failure = cause;
        isDone = true;
        LockSupport.unpark(thread);
    }

    /** For its own thread, once it is done. */
    long outcomeOrThrow() {
        return switch (failure) {
            case null -> outcome;
            case AmphibException e -> throw new AmphibException(e.reason(), e.getMessage(), e);
            case Error e -> throw e;
            default -> throw (RuntimeException) failure;
        };
    }
}
