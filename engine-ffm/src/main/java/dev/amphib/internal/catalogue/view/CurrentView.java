package dev.amphib.internal.catalogue.view;

import dev.amphib.AmphibException;
import dev.amphib.internal.monitor.Monitor;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The view that new searches get. Taking it never waits. */
public final class CurrentView {
    private final Path folder;
    private final Monitor monitor = new Monitor();
    private final AtomicReference<@Nullable View> current;

    /** Takes over the caller's hold of a view. */
    public CurrentView(Path folder, View first) {
        this.folder = folder;
        this.current = new AtomicReference<>(first);
    }

    public Monitor monitor() {
        return monitor;
    }

    /** As {@link #peek}, but null once it is closed. */
    public @Nullable View peekIfOpen() {
        return current.get();
    }

    /** For the thread that publishes, or to read counts: the view's parts may close at any time. */
    public View peek() {
        View view = current.get();
        if (view == null) {
            throw closed(folder);
        }
        return view;
    }

    public static AmphibException closed(Path folder) {
        return new AmphibException(AmphibException.Reason.CLOSED, folder + ": the catalogue is closed");
    }

    /** The caller must close it. */
    public View hold() {
        View view;
        do {
            view = peek();
        } while (!view.refCount().retain());
        return view;
    }

    public void close() {
        publish(null);
    }

    /** Takes over the caller's hold of a view with other parts. Null closes. */
    public void publish(@Nullable View next) {
        View last = current.getAndSet(next);
        if (last != null && (next == null || !last.refCount().equals(next.refCount()))) {
            last.refCount().release();
        }
    }
}
