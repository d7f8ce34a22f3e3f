package dev.amphib.io;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.io.internal.Formats;
import dev.amphib.io.internal.attributes.Join;
import dev.amphib.io.internal.source.Source;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The attributes in a CSV, JSON Lines or Parquet file, put in the order of some vectors and kept off the heap. Rows are
 * joined on the file's column of ids where it has one, and otherwise by position. Thread-safe, and valid until closed.
 */
public final class AttributeFile implements Attributes, AutoCloseable {
    private final Source source;
    private final Join join;

    private AttributeFile(Source source, int rows, @Nullable Ids ids) {
        this.source = source;
        this.join = source.closeIfFails(() -> new Join(source, Formats.readAttributes(source), rows, ids));
    }

    /**
     * Opens the attributes of vectors with these ids. Of the options, the format, id column, kept and skipped columns,
     * types, decimal mark, encoding and scratch folder apply.
     */
    public static AttributeFile open(Path path, ReadOptions options, Ids ids) {
        return new AttributeFile(Source.of(path, ImmutableReadOptions.choicesOf(options)), ids.size(), ids);
    }

    /** Opens the attributes of so many vectors that have no ids. A column of ids may then hold their row numbers. */
    public static AttributeFile open(Path path, ReadOptions options, int rows) {
        return new AttributeFile(Source.of(path, ImmutableReadOptions.choicesOf(options)), rows, null);
    }

    /** The file's own ids, where the vectors had none and these are not their row numbers. */
    public Optional<Ids> ids() {
        return Optional.ofNullable(join.newIds());
    }

    @Override
    public int size() {
        return join.size();
    }

    @Override
    public Map<String, AttributeType> types() {
        return join.table().types();
    }

    @Override
    public Map<String, ?> get(int row) {
        int own = join.rowOf(Objects.checkIndex(row, size()));
        return own < 0 ? Map.of() : join.table().get(own);
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public String placeOf(int row) {
        return join.rowOf(row) < 0 ? "row " + row : join.table().placeOf(join.rowOf(row));
    }

    /** Says, for people, what was read and what was assumed. */
    public String description() {
        return name() + ": " + types().size() + " attributes (" + source.notes() + ")";
    }

    @Override
    public void close() {
        source.close();
    }
}
