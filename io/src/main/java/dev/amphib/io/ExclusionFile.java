package dev.amphib.io;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Exclusions;
import java.nio.file.Path;

/**
 * A text file whose lines each hold a query's number, from 0, and an id to leave out of that query's results. It is
 * kept off the heap. Thread-safe, and valid until closed.
 */
public final class ExclusionFile implements AutoCloseable {
    private final Source source;
    private final Exclusions exclusions;

    private ExclusionFile(Source source, int queries) {
        this.source = source;
        this.exclusions = source.closeIfFails(() -> new Exclusions(source, queries));
    }

    /** Opens the exclusions for so many queries. Of the options, the encoding and the scratch folder apply. */
    public static ExclusionFile open(Path path, ReadOptions options, int queries) {
        return new ExclusionFile(Source.of(path, ImmutableReadOptions.choicesOf(options)), queries);
    }

    /** The ids that one query leaves out. */
    public Ids of(int query) {
        return exclusions.of(query);
    }

    /** The id of every line. */
    public Ids all() {
        return exclusions.all();
    }

    /** Says, for people, what was read and what was assumed. */
    public String description() {
        return source.name() + ": " + all().size() + " exclusions"
                + (source.notes().isEmpty() ? "" : " (" + source.notes() + ")");
    }

    @Override
    public void close() {
        source.close();
    }
}
