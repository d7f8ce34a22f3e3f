package dev.amphib.io;

import dev.amphib.Ids;
import dev.amphib.io.internal.Formats;
import dev.amphib.io.internal.source.Source;
import java.nio.file.Path;
import java.util.Objects;

/**
 * A file of ids, one a line, in a column of a table or in a NumPy array, kept off the heap. Empty lines and space around an id are ignored. Thread-safe, and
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
        Source source = Source.of(path, ImmutableReadOptions.choicesOf(options));
        return new IdFile(source, () -> Formats.readIds(source, -1));
    }

    /** Opens a list with an id for each of so many rows. Knowing that count tells a header from an id. If all are whole numbers, 101.0 is read as 101. */
    public static IdFile open(Path path, ReadOptions options, int rows) {
        Source source = Source.of(path, ImmutableReadOptions.choicesOf(options));
        return new IdFile(source, () -> Formats.readIds(source, rows));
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
