package dev.amphib.io;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.IdLines;
import java.nio.file.Path;
import java.util.Objects;

/**
 * A text file of ids, one a line or in a column of a table, kept off the heap. Empty lines and space around an id are ignored. Thread-safe, and
 * valid until closed.
 */
public final class IdFile implements Ids, AutoCloseable {
    private final Source source;
    private final Ids ids;

    private IdFile(Source source, Source.Step<Ids> reading) {
        this.source = source;
        this.ids = source.closeIfFails(reading);
    }

    /** Opens a list of any length, such as a filter. Of the options, the encoding and the scratch folder apply. */
    public static IdFile open(Path path, ReadOptions options) {
        Source source = Source.of(path, options.choices());
        return new IdFile(source, () -> IdLines.read(source));
    }

    /** Opens a list with an id for each of so many rows. Knowing that count tells a header from an id. If all are whole numbers, 101.0 is read as 101. */
    public static IdFile open(Path path, ReadOptions options, int rows) {
        Source source = Source.of(path, options.choices());
        return new IdFile(source, () -> IdLines.read(source, rows));
    }

    @Override
    public int size() {
        return ids.size();
    }

    @Override
    public String get(int position) {
        return ids.get(Objects.checkIndex(position, size()));
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public String placeOf(int position) {
        return ids.placeOf(position);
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
