package dev.amphib.internal.monitor;

import java.nio.file.Path;
import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import org.jspecify.annotations.Nullable;

/** What the {@link SpanEvents} share. It must not name them: loading them while it is loaded breaks the recorder. */
@Category("Amphib")
abstract class SpanEvent extends Event implements Span {
    @Label("Path")
    String path = "";

    @Label("Rows")
    long rows;

    @Label("Failure")
    @Nullable
    String failure;

    @Override
    public void finish(Path path, long rows, @Nullable Throwable failure) {
        this.path = path.toString();
        this.rows = rows;
        this.failure = failure == null ? null : failure.toString();
        commit();
    }
}
