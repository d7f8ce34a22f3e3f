package dev.amphib.io;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.io.internal.Formats;
import dev.amphib.io.internal.attributes.KeyedTable;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Ids with new values of some attributes, for {@link dev.amphib.Catalogue#updateAll}, from any file that {@link AttributeFile} reads.
 * An empty cell or a null clears a value, and a key that a JSON object leaves out keeps it. Thread-safe, and valid until closed.
 */
public final class UpdateFile implements Attributes, AutoCloseable {
    private final Source source;
    private final KeyedTable rows;

    private UpdateFile(Source source) {
        this.source = source;
        source.spoolInMemoryAtFirst();
        this.rows = source.closeIfFails(() -> KeyedTable.of(source, Formats.readAttributes(source)));
    }

    /** Opens a file, best with {@link ReadOptions#itemsOf}. A value that does not fit its column is refused when its row is read. */
    public static UpdateFile open(Path path, ReadOptions options) {
        return new UpdateFile(Source.of(path, ImmutableReadOptions.choicesOf(options)));
    }

    /** The id of each row. */
    public Ids ids() {
        return rows.ids();
    }

    @Override
    public int size() {
        return rows.ids().size();
    }

    @Override
    public Map<String, AttributeType> types() {
        return rows.table().types();
    }

    @Override
    public Map<String, ?> get(int row) {
        return rows.table().getWithNulls(rows.rowOf(Objects.checkIndex(row, size())));
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public String placeOf(int row) {
        return rows.table().placeOf(rows.rowOf(row));
    }

    /** Says, for people, what was read and what was assumed. */
    public String description() {
        return name() + ": " + size() + " rows of " + Names.list(List.copyOf(types().keySet())) + " (" + source.notes()
                + ")";
    }

    @Override
    public void close() {
        source.close();
    }
}
