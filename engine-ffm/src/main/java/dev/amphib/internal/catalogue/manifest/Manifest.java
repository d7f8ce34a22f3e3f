package dev.amphib.internal.catalogue.manifest;

import static dev.amphib.internal.catalogue.manifest.ManifestCodec.HEAD_BYTES;
import static dev.amphib.internal.catalogue.manifest.ManifestCodec.MAGIC;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.math.BitFlip;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one file that says what a catalogue holds. It is replaced whole. {@link ManifestCodec} has its bytes.
 *
 * @param logBytes how much of the log was synced before this was written
 * @param origin for a backup that nobody has written to, the identity of the catalogue that it is of; otherwise 0
 * @param originPosition how far that catalogue had got
 */
public record Manifest(
        long log,
        long logBytes,
        long sample,
        long nextNumber,
        Schema schema,
        List<Entry> segments,
        History history,
        long origin,
        History.Position originPosition) {
    public static final int VERSION = 3;

    /** With no second checksum, other damage to a longer manifest would too often pass for a flipped bit. */
    private static final int LONGEST_UNCONFIRMED = 1 << 12;

    /**
     * One segment.
     *
     * @param columns where its attributes are stored, or null if they are as it was built
     */
    public record Entry(
            long number, int rows, Bitmap deleted, @Nullable List<Columns.Source> columns) {
        static Entry of(LeafReader reader, long number, LongUnaryOperator fileNumbers) {
            List<Columns.Source> sources = reader.columns().sources();
            return new Entry(
                    number,
                    reader.rows(),
                    reader.deleted(),
                    sources.equals(reader.leaf().columns().sources())
                            ? null
                            : sources.stream()
                                    .map(source -> new Columns.Source(
                                            source.name(),
                                            source.file() == 0 ? 0 : fileNumbers.applyAsLong(source.file()),
                                            source.storedName()))
                                    .toList());
        }

        /** The numbers of its {@link ColumnFile}s. */
        public List<Long> columnFiles() {
            return columns == null
                    ? List.of()
                    : columns.stream()
                            .map(Columns.Source::file)
                            .filter(file -> file != 0)
                            .distinct()
                            .toList();
        }

        /** Takes the segment, and its files of columns by number. */
        public LeafReader open(Segment segment, LongFunction<ColumnFile> files) {
            return new LeafReader(
                    segment,
                    rows,
                    deleted,
                    columns == null ? segment.columns() : segment.columns().from(columns, files));
        }
    }

    public static long newIdentity() {
        return new SecureRandom().nextLong() | 1;
    }

    /** The manifest of a view, with a log that is yet to be written. */
    public static Manifest of(View view, long log, long nextNumber, History history) {
        Sample sample = view.sample();
        List<Entry> segments = view.segments().stream()
                .map(reader -> Entry.of(reader, ((Segment) reader.leaf()).number, file -> file))
                .toList();
        return new Manifest(
                log,
                0,
                sample == null ? 0 : sample.number(),
                nextNumber,
                view.schema(),
                segments,
                history,
                0,
                History.Position.START);
    }

    Manifest withLogBytes(long bytes) {
        return new Manifest(log, bytes, sample, nextNumber, schema, segments, history, origin, originPosition);
    }

    /** The files that it lists. */
    public Set<Path> files(Folder folder) {
        return Stream.concat(
                        Stream.of(folder.log(log), folder.sample(sample)),
                        segments.stream()
                                .flatMap(entry -> Stream.concat(
                                        Stream.of(folder.segment(entry.number())),
                                        entry.columnFiles().stream().map(folder::columns))))
                .collect(Collectors.toSet());
    }

    /** The version of a folder's format. */
    public static int versionOf(Folder folder) {
        try {
            ByteBuffer head = head(folder);
            return head.limit() == HEAD_BYTES ? head.getInt(MAGIC.length) : VERSION;
        } catch (IOException | AmphibException goneMeanwhile) {
            return VERSION;
        }
    }

    private static ByteBuffer head(Folder folder) throws IOException {
        if (!Files.isRegularFile(folder.manifest())) {
            if (!Files.exists(folder.path())) {
                throw new NoSuchFileException(folder.path().toString());
            }
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX,
                    folder.path() + ": not a catalogue: "
                            + (Files.isDirectory(folder.path()) ? "it has no manifest" : "it is a file"));
        }
        try (InputStream in = Files.newInputStream(folder.manifest())) {
            return ByteBuffer.wrap(in.readNBytes(HEAD_BYTES));
        }
    }

    /** Whether the folder still has this manifest. Each has a log of its own. */
    public boolean isCurrent(Folder folder) throws IOException {
        ByteBuffer head = head(folder);
        return head.limit() == HEAD_BYTES
                && head.getLong(HEAD_BYTES - 2 * Long.BYTES) == schema.identity()
                && head.getLong(HEAD_BYTES - Long.BYTES) == log;
    }

    public static Manifest read(Folder folder) throws IOException {
        Path path = folder.manifest();
        ByteBuffer head = head(folder);
        if (head.limit() < HEAD_BYTES || !head.slice(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX,
                    path + ": not a catalogue's manifest, or its start is damaged");
        }
        return ManifestCodec.decode(path, Files.readAllBytes(path), false);
    }

    /** The same, but undoes a flipped bit. */
    public static Manifest mended(Folder folder) throws IOException {
        try {
            return read(folder);
        } catch (AmphibException e) {
            byte[] bytes = Files.isRegularFile(folder.manifest()) ? Files.readAllBytes(folder.manifest()) : new byte[0];
            int end = bytes.length - Integer.BYTES;
            if (end > HEAD_BYTES
                    && BitFlip.undo(bytes, end, ByteBuffer.wrap(bytes).getInt(end))) {
                ByteBuffer.wrap(bytes).putInt(end, LogWriter.checksum(Arrays.copyOf(bytes, end)));
                return ManifestCodec.decode(folder.manifest(), bytes, bytes.length > LONGEST_UNCONFIRMED);
            }
            throw new AmphibException(
                    e.reason(),
                    folder.manifest()
                            + ": is missing or beyond repair, so nothing says which rows were deleted or replaced. Each segment file can be repaired as an index, with such rows in it",
                    e);
        }
    }
}
