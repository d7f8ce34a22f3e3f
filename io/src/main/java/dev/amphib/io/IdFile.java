package dev.amphib.io;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.IdLines;
import java.nio.file.Path;
import java.util.Objects;

/**
 * A text file of ids, one a line, kept off the heap. Empty lines and space around an id are ignored. Thread-safe, and
 * valid until closed.
 */
public final class IdFile implements Ids, AutoCloseable {
    private final Source source;
    private final Ids ids;
    private final int skipped;

    private IdFile(Path path, ReadOptions options, int rows) {
        this.source = Source.of(path, options.choices());
        this.ids = source.closeIfFails(() -> IdLines.read(source));
        this.skipped = IdLines.headerLines(ids, rows);
    }

    /** Opens a list of any length, such as a filter. Of the options, the encoding and the scratch folder apply. */
    public static IdFile open(Path path, ReadOptions options) {
        return new IdFile(path, options, Integer.MAX_VALUE);
    }

    /** Opens a list with an id for each of so many rows. Knowing that count tells a header from an id. */
    public static IdFile open(Path path, ReadOptions options, int rows) {
        return new IdFile(path, options, rows);
    }

    @Override
    public int size() {
        return ids.size() - skipped;
    }

    @Override
    public String get(int position) {
        return ids.get(Objects.checkIndex(position, size()) + skipped);
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public String placeOf(int position) {
        return ids.placeOf(position + skipped);
    }

    /** Says, for people, what was read and what was assumed. */
    public String description() {
        return name() + ": " + size() + " ids" + (source.notes().isEmpty() ? "" : " (" + source.notes() + ")");
    }

    @Override
    public void close() {
        source.close();
    }
}
