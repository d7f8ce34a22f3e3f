package dev.amphib.io;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.io.internal.Formats;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Source;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * The vectors in a file. Binary matrices are mapped in place; text, Parquet and compressed data are decoded once into a
 * scratch file, which closing removes. Any number of threads may read at once.
 *
 * <p>Every failure is an {@link AmphibException} that names the file, the place and the cause.
 */
public final class VectorFile implements Vectors, AutoCloseable {
    private final Source source;
    private final Contents contents;

    private VectorFile(Source source) {
        this.source = source;
        this.contents = source.closeIfFails(() -> Formats.read(source));
    }

    /** Opens vectors to index, telling the format from the content. */
    public static VectorFile open(Path path) {
        return open(path, ReadOptions.vectors());
    }

    /** Opens a file, or a folder of Parquet parts. */
    public static VectorFile open(Path path, ReadOptions options) {
        return new VectorFile(Source.of(path, ImmutableReadOptions.choicesOf(options)));
    }

    /** Reads a stream to its end, and leaves it open. The name is for messages, and a hint at the format. */
    public static VectorFile read(InputStream stream, String name, ReadOptions options) {
        return new VectorFile(Source.of(stream, name, ImmutableReadOptions.choicesOf(options)));
    }

    @Override
    public int size() {
        return contents.matrix().rows();
    }

    @Override
    public int dimension() {
        return contents.matrix().columns();
    }

    @Override
    public void read(int row, float[] into) {
        contents.matrix().read(row, into);
    }

    /** A row of whole numbers, such as ground truth, without the rounding of float32. */
    public int[] integers(int row) {
        return contents.matrix().integers(row);
    }

    @Override
    public String name() {
        return source.name();
    }

    /** The ids that the file holds, valid until it is closed. */
    public Optional<Ids> ids() {
        return Optional.ofNullable(contents.ids());
    }

    /** The columns that {@link ReadOptions#keepColumns} named, valid until the file is closed. */
    public Optional<Attributes> attributes() {
        return Optional.ofNullable(contents.attributes());
    }

    /** The metric that the file says its ground truth is for, in the file's own word, such as "angular". */
    public Optional<String> declaredMetric() {
        return Optional.ofNullable(contents.metric());
    }

    /** Whether the file also holds true answers, which {@link ReadOptions#truth()} reads. */
    public boolean hasTruth() {
        return contents.hasTruth();
    }

    /** Says, for people, what was read and what was assumed. */
    public String description() {
        return String.format(
                Locale.ROOT, "%s: %d rows of dimension %d (%s)", name(), size(), dimension(), source.notes());
    }

    @Override
    public void close() {
        source.close();
    }
}
