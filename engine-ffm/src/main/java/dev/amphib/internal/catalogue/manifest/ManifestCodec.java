package dev.amphib.internal.catalogue.manifest;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.catalogue.manifest.Manifest.Entry;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Limits;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/**
 * The bytes of a {@link Manifest}. Numbers are big-endian, and texts as in {@link ChangeCodec}.
 *
 * <pre>
 * magic (8) | int version | long identity | long log number | long log bytes | long sample number or 0 | long next number
 * text metric | text storage or "" | ints: Euclidean edges, dominator edges, build pool, dimension, buffer rows
 * int attributes, each: text name, byte type
 * int segments, each: long number, int rows, int words, each: int index, long bits of 64 deleted rows
 * long origin, which the first release left out
 * from format 2: byte strict | long model | int labels, each: text name, text value
 *     for each segment: int attributes, or -1 if they are as it was built; each: text name, long file or 0, text stored name
 * from format 3: position of the origin | int writers, each: position. A position is three longs: writer, log number, records
 * int CRC32 of all that, which confirms a repair. The first release left it out
 * int CRC32C of all that
 * </pre>
 */
final class ManifestCodec {
    static final byte[] MAGIC = {(byte) 0x89, 'A', 'M', 'P', 'C', 'A', 'T', '\n'};

    static final int HEAD_BYTES = MAGIC.length + Integer.BYTES + 2 * Long.BYTES;

    private ManifestCodec() {}

    private static int confirmation(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    static byte[] encode(Manifest manifest) throws IOException {
        Schema schema = manifest.schema();
        List<Entry> segments = manifest.segments();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.write(MAGIC);
        out.writeInt(Manifest.VERSION);
        for (long value : new long[] {
            schema.identity(), manifest.log(), manifest.logBytes(), manifest.sample(), manifest.nextNumber()
        }) {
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
        out.writeLong(manifest.origin());
        writeSecondFormat(schema, segments, out);
        writePosition(manifest.originPosition(), out);
        out.writeInt(manifest.history().writers().size());
        for (History.Position writer : manifest.history().writers()) {
            writePosition(writer, out);
        }
        out.writeInt(confirmation(bytes.toByteArray(), bytes.size()));
        out.writeInt(LogWriter.checksum(bytes.toByteArray()));
        return bytes.toByteArray();
    }

    private static void writeSecondFormat(Schema schema, List<Entry> segments, DataOutputStream out)
            throws IOException {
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

    private static void writePosition(History.Position position, DataOutputStream out) throws IOException {
        out.writeLong(position.writer());
        out.writeLong(position.log());
        out.writeLong(position.records());
    }

    private static History.Position readPosition(ByteBuffer in) {
        return new History.Position(in.getLong(), in.getLong(), in.getLong());
    }

    private static Manifest withLaterFormats(Manifest first, int version, ByteBuffer in) {
        Schema schema = first.schema();
        boolean isStrict = in.get() != 0;
        long model = in.getLong();
        Map<String, String> labels = new TreeMap<>();
        for (int left = ChangeCodec.count(in, 1); left > 0; left--) {
            labels.put(ChangeCodec.readText(in), ChangeCodec.readText(in));
        }
        List<Entry> entries = new ArrayList<>();
        for (Entry entry : first.segments()) {
            int count = Limits.inRange("a count", in.getInt(), -1, in.remaining());
            entries.add(new Entry(
                    entry.number(),
                    entry.rows(),
                    entry.deleted(),
                    count < 0
                            ? null
                            : IntStream.range(0, count)
                                    .mapToObj(_ -> new Columns.Source(
                                            ChangeCodec.readText(in), in.getLong(), ChangeCodec.readText(in)))
                                    .toList()));
        }
        Schema whole = new Schema(
                schema.identity(),
                schema.settings(),
                schema.dimension(),
                schema.types(),
                schema.bufferRows(),
                isStrict,
                Collections.unmodifiableMap(labels),
                model,
                0);
        History.Position origin = version < 3 ? first.originPosition() : readPosition(in);
        History history = version < 3
                ? first.history()
                : new History(IntStream.range(0, Limits.inRange("the writers", in.getInt(), 1, History.MOST_WRITERS))
                        .mapToObj(_ -> readPosition(in))
                        .toList());
        return new Manifest(
                first.log(),
                first.logBytes(),
                first.sample(),
                first.nextNumber(),
                whole,
                entries,
                history,
                first.origin(),
                origin);
    }

    static Manifest decode(Path path, byte[] bytes, boolean needsConfirming) {
        ByteBuffer in = ByteBuffer.wrap(bytes).position(MAGIC.length);
        int version = in.getInt();
        boolean isIntact = in.getInt(bytes.length - Integer.BYTES)
                == LogWriter.checksum(Arrays.copyOf(bytes, bytes.length - Integer.BYTES));
        if (version > Manifest.VERSION) {
            throw new AmphibException(
                    AmphibException.Reason.TOO_NEW,
                    path + ": the catalogue has format version " + version + (isIntact ? "" : " (unless it is damaged)")
                            + ", which is newer than this Amphib reads (format " + Manifest.VERSION
                            + "). Upgrade Amphib");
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
                    History.UNNAMED,
                    in.remaining() > Integer.BYTES ? in.getLong() : 0,
                    History.Position.START);
            manifest = version == 1 ? manifest : withLaterFormats(manifest, version, in);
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
