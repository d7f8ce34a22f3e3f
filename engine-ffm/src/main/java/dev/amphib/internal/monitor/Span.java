package dev.amphib.internal.monitor;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Something that takes a while, and that Flight Recorder may be told of. Nothing here needs its module unless that is present. */
public interface Span {
    boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    enum Kind {
        FLUSH,
        MERGE,
        STALL,
        SWAP
    }

    void finish(Path path, long rows, @Nullable Throwable failure);

    /** The recorder takes a while to set up, so events are left alone until somebody else has asked for it. */
    static boolean mayBeRecorded() {
        return HAS_RECORDER && jdk.jfr.FlightRecorder.isInitialized();
    }

    static Span start(Kind kind) {
        return mayBeRecorded() ? SpanEvents.start(kind) : (_, _, _) -> {};
    }

    /** Runs some work as one span. */
    static void around(Kind kind, Path path, long rows, Runnable work) {
        Span span = start(kind);
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            span.finish(path, rows, e);
            throw e;
        }
        span.finish(path, rows, null);
    }
}
