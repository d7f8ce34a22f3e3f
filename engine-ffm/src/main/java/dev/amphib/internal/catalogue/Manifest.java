package dev.amphib.internal.catalogue;

import java.util.function.LongUnaryOperator;
import dev.amphib.internal.format.ColumnFile;
import org.jspecify.annotations.Nullable;
import dev.amphib.internal.column.Columns;
import dev.amphib.internal.search.Slice;
import java.util.TreeMap;
import java.util.function.LongFunction;
import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.internal.runtime.Bitmap;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.LogWriter;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.math.BitFlip;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.table.AttributeTable;
import dev.amphib.internal.view.ChangeCodec;
import dev.amphib.internal.view.Sample;
import dev.amphib.internal.view.Schema;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The one file that says what a catalogue holds. It is replaced whole. Numbers are big-endian, and texts as in {@link
 * ChangeCodec}.
 *
 * <pre>
 * magic (8) | int version | long identity | long log number | long log bytes | long sample number or 0 | long next number
 * text metric | text storage or "" | ints: Euclidean edges, dominator edges, build pool, dimension, buffer rows
 * int attributes, each: text name, byte type
 * int segments, each: long number, int rows, int words, each: int index, long bits of 64 deleted rows
 * long origin, which the first release left out
 * from format 2: byte strict | long model | int labels, each: text name, text value
 *     for each segment: int attributes, or -1 if they are as it was built; each: text name, long file or 0, text stored name
 * int CRC32 of all that, which confirms a repair. The first release left it out
 * int CRC32C of all that
 * </pre>
 *
 * @param logBytes how much of the log was synced before this was written
 * @param origin for a backup that nobody has written to, the identity of the catalogue that it is of; otherwise 0
 */
public record Manifest(
        long log, long logBytes, long sample, long nextNumber, Schema schema, List<Entry> segments, long origin) {
    public static final int VERSION = 2;

    private static final byte[] MAGIC = {(byte) 0x89, 'A', 'M', 'P', 'C', 'A', 'T', '\n'};

    /** With no second checksum, other damage to a longer manifest would too often pass for a flipped bit. */
    private static final int LONGEST_UNCONFIRMED = 1 << 12;

    private static final int HEAD_BYTES = MAGIC.length + Integer.BYTES + 2 * Long.BYTES;

    /** @param columns where its attributes are stored, or null if they are as it was built */
record Entry(long number, int rows, Bitmap deleted, @Nullable List<Columns.Source> columns) {
static Entry of(Slice slice, long number, LongUnaryOperator fileNumbers) {
List<Columns.Source> sources = slice.columns().sources();
return new Entry(number, slice.rows(), slice.deleted(), sources.equals(slice.leaf().columns().sources())
? null
: sources.stream().map(source -> new Columns.Source(source.name(), source.file() == 0 ? 0 : fileNumbers.applyAsLong(source.file()), source.storedName())).toList());
}

/** The numbers of its {@link ColumnFile}s. */
List<Long> columnFiles() {
return columns == null ? List.of() : columns.stream().map(Columns.Source::file).filter(file -> file != 0).distinct().toList();
}

/** Takes the segment, and its files of columns by number. */
Slice open(Segment segment, LongFunction<ColumnFile> files) {
return new Slice(segment, rows, deleted, columns == null ? segment.columns() : segment.columns().from(columns, files));
}
}

    static long newIdentity() {
        return new SecureRandom().nextLong() | 1;
    }

    /** The manifest of a view, with a log that is yet to be written. */
    static Manifest of(View view, long log, long nextNumber) {
        Sample sample = view.sample();
        List<Entry> segments = view.segments().stream()
                .map(slice -> Entry.of(slice, ((Segment) slice.leaf()).number, file -> file))
                .toList();
        return new Manifest(log, 0, sample == null ? 0 : sample.number(), nextNumber, view.schema(), segments, 0);
    }

    Manifest withLogBytes(long bytes) {
        return new Manifest(log, bytes, sample, nextNumber, schema, segments, origin);
    }

    /** The files that it lists. */
    Set<Path> files(Folder folder) {
        return Stream.concat(
                        Stream.of(folder.log(log), folder.sample(sample)),
                        segments.stream().flatMap(entry -> Stream.concat(Stream.of(folder.segment(entry.number())), entry.columnFiles().stream().map(folder::columns))))
                .collect(Collectors.toSet());
    }

    private static int confirmation(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    byte[] encode() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.write(MAGIC);
        out.writeInt(VERSION);
        for (long value : new long[] {schema.identity(), log, logBytes, sample, nextNumber}) {
            out.writeLong(value);
        }
        Settings settings = schema.settings();
        ChangeCodec.writeText(out, settings.metric().name());
        ChangeCodec.writeText(
                out, settings.storage() == null ? "" : settings.storage().name());
        for (int value : new int[] {
            settings.euclideanSlots(),
            settings.dominatorSlots(),
            settings.pool(),
            schema.dimension(),
            schema.bufferRows(),
            schema.types().size()
        }) {
            out.writeInt(value);
        }
        for (Map.Entry<String, AttributeType> type : schema.types().entrySet()) {
            ChangeCodec.writeText(out, type.getKey());
            out.writeByte(AttributeTable.numberOf(type.getValue()));
        }
        out.writeInt(segments.size());
        for (Entry segment : segments) {
            int[] words = IntStream.range(0, Math.ceilDiv(segment.rows(), Long.SIZE))
                    .filter(word -> segment.deleted().word(word) != 0)
                    .toArray();
            out.writeLong(segment.number());
            out.writeInt(segment.rows());
            out.writeInt(words.length);
            for (int word : words) {
                out.writeInt(word);
                out.writeLong(segment.deleted().word(word));
            }
        }
        out.writeLong(origin);
writeSecondFormat(out);
        out.writeInt(confirmation(bytes.toByteArray(), bytes.size()));
        out.writeInt(LogWriter.checksum(bytes.toByteArray()));
        return bytes.toByteArray();
    }

    private void writeSecondFormat(DataOutputStream out) throws IOException {
out.writeBoolean(schema.isStrict());
out.writeLong(schema.model());
out.writeInt(schema.labels().size());
for (Map.Entry<String, String> label : schema.labels().entrySet()) {
ChangeCodec.writeText(out, label.getKey());
ChangeCodec.writeText(out, label.getValue());
}
for (Entry segment : segments) {
List<Columns.Source> columns = segment.columns();
out.writeInt(columns == null ? -1 : columns.size());
for (Columns.Source source : columns == null ? List.<Columns.Source>of() : columns) {
ChangeCodec.writeText(out, source.name());
out.writeLong(source.file());
ChangeCodec.writeText(out, source.storedName());
}
}
}

private Manifest withSecondFormat(ByteBuffer in) {
boolean isStrict = in.get() != 0;
long model = in.getLong();
Map<String, String> labels = new TreeMap<>();
for (int left = ChangeCodec.count(in, 1); left > 0; left--) {
labels.put(ChangeCodec.readText(in), ChangeCodec.readText(in));
}
List<Entry> entries = new ArrayList<>();
for (Entry entry : segments) {
int count = Limits.inRange("a count", in.getInt(), -1, in.remaining());
entries.add(new Entry(entry.number(), entry.rows(), entry.deleted(), count < 0 ? null
: IntStream.range(0, count).mapToObj(_ -> new Columns.Source(ChangeCodec.readText(in), in.getLong(), ChangeCodec.readText(in))).toList()));
}
Schema whole = new Schema(schema.identity(), schema.settings(), schema.dimension(), schema.types(), schema.bufferRows(), isStrict, Collections.unmodifiableMap(labels), model, 0);
return new Manifest(log, logBytes, sample, nextNumber, whole, entries, origin);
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
    boolean isCurrent(Folder folder) throws IOException {
        ByteBuffer head = head(folder);
        return head.limit() == HEAD_BYTES
                && head.getLong(HEAD_BYTES - 2 * Long.BYTES) == schema.identity()
                && head.getLong(HEAD_BYTES - Long.BYTES) == log;
    }

    static Manifest read(Folder folder) throws IOException {
        Path path = folder.manifest();
        ByteBuffer head = head(folder);
        if (head.limit() < HEAD_BYTES || !head.slice(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX,
                    path + ": not a catalogue's manifest, or its start is damaged");
        }
        return decode(path, Files.readAllBytes(path), false);
    }

    /** The same, but undoes a flipped bit. */
    static Manifest mended(Folder folder) throws IOException {
        try {
            return read(folder);
        } catch (AmphibException e) {
            byte[] bytes = Files.isRegularFile(folder.manifest()) ? Files.readAllBytes(folder.manifest()) : new byte[0];
            int end = bytes.length - Integer.BYTES;
            if (end > HEAD_BYTES
                    && BitFlip.undo(bytes, end, ByteBuffer.wrap(bytes).getInt(end))) {
                ByteBuffer.wrap(bytes).putInt(end, LogWriter.checksum(Arrays.copyOf(bytes, end)));
                return decode(folder.manifest(), bytes, bytes.length > LONGEST_UNCONFIRMED);
            }
            throw new AmphibException(
                    e.reason(),
                    folder.manifest()
                            + ": is missing or beyond repair, so nothing says which rows were deleted or replaced. Each segment file can be repaired as an index, with such rows in it",
                    e);
        }
    }

    private static Manifest decode(Path path, byte[] bytes, boolean needsConfirming) {
        ByteBuffer in = ByteBuffer.wrap(bytes).position(MAGIC.length);
        int version = in.getInt();
        boolean isIntact = in.getInt(bytes.length - Integer.BYTES)
                == LogWriter.checksum(Arrays.copyOf(bytes, bytes.length - Integer.BYTES));
        if (version > VERSION) {
            throw new AmphibException(
                    AmphibException.Reason.TOO_NEW,
                    path + ": the catalogue has format version " + version + (isIntact ? "" : " (unless it is damaged)")
                            + ", which is newer than this Amphib reads (format " + VERSION + "). Upgrade Amphib");
        }
        if (!isIntact) {
            throw Folder.damaged(path, "its checksum does not match");
        }
        try {
            long identity = in.getLong();
            Manifest manifest = new Manifest(
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    readSchema(identity, in),
                    readSegments(in),
                    in.remaining() > Integer.BYTES ? in.getLong() : 0);
            manifest = version == 1 ? manifest : manifest.withSecondFormat(in);
if (in.remaining() > Integer.BYTES ? confirmation(bytes, in.position()) != in.getInt() : needsConfirming) {
                throw Folder.damaged(path, "its checksum does not match");
            }
            return manifest;
        } catch (IllegalArgumentException | BufferUnderflowException e) {
            throw Folder.damaged(path, "it is malformed (" + e + ")");
        }
    }

    private static Schema readSchema(long identity, ByteBuffer in) {
        Metric metric = Metric.valueOf(ChangeCodec.readText(in));
        String storage = ChangeCodec.readText(in);
        Settings settings = new Settings(
                        metric,
                        storage.isEmpty() ? null : Storage.valueOf(storage),
                        in.getInt(),
                        in.getInt(),
                        in.getInt())
                .checked();
        int dimension = Limits.inRange("the dimension", in.getInt(), 0, Limits.MAX_DIMENSION);
        int bufferRows = Limits.inRange("the buffer's rows", in.getInt(), 1, 1 << 20);
        Map<String, AttributeType> types = new LinkedHashMap<>();
        for (int left = ChangeCodec.count(in, 1); left > 0; left--) {
            types.put(ChangeCodec.readText(in), AttributeTable.typeOf(in.get()));
        }
        return new Schema(identity, settings, dimension, Collections.unmodifiableMap(types), bufferRows);
    }

    private static List<Entry> readSegments(ByteBuffer in) {
        List<Entry> segments = new ArrayList<>();
        for (int left = ChangeCodec.count(in, 1); left > 0; left--) {
            long number = in.getLong();
            int rows = in.getInt();
            Bitmap.Editor deleted = Bitmap.NONE.edit();
            for (int words = ChangeCodec.count(in, 1); words > 0; words--) {
                deleted.addWord(Limits.inRange("a word", in.getInt(), 0, rows / Long.SIZE), in.getLong());
            }
            segments.add(new Entry(number, rows, deleted.finish(), null));
        }
        return segments;
    }
}
