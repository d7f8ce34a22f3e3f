package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.internal.filter.Deletions;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.folder.LogWriter;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.table.AttributeTable;
import dev.amphib.internal.view.ChangeCodec;
import dev.amphib.internal.view.Schema;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The one file that says what a catalogue holds. It is replaced whole. Numbers are big-endian, and texts as in {@link
 * ChangeCodec}.
 *
 * <pre>
 * magic (8) | int version | long identity | long log number | long log bytes | long sample number or 0 | long next number
 * text metric | text storage or "" | ints: Euclidean edges, dominator edges, build pool, dimension, buffer rows
 * int attributes, each: text name, byte type
 * int segments, each: long number, int rows, int words, each: int index, long bits of 64 deleted rows
 * int CRC32C of all that
 * </pre>
 *
 * @param identity tells this catalogue from a later one at the same path
 * @param logBytes how much of the log was synced before this was written
 */
public record Manifest(
        long identity, long log, long logBytes, long sample, long nextNumber, Schema schema, List<Entry> segments) {
    public static final int VERSION = 1;

    private static final byte[] MAGIC = {(byte) 0x89, 'A', 'M', 'P', 'C', 'A', 'T', '\n'};
    private static final int HEAD_BYTES = MAGIC.length + Integer.BYTES + 2 * Long.BYTES;

    record Entry(long number, int rows, Deletions deleted) {}

    byte[] encode() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.write(MAGIC);
        out.writeInt(VERSION);
        for (long value : new long[] {identity, log, logBytes, sample, nextNumber}) {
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
        out.writeInt(LogWriter.checksum(bytes.toByteArray()));
        return bytes.toByteArray();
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
        try (InputStream in = new FileInputStream(folder.manifest().toFile())) {
            return ByteBuffer.wrap(in.readNBytes(HEAD_BYTES));
        }
    }

    /** Whether the folder still has this manifest. Each has a log of its own. */
    boolean isCurrent(Folder folder) throws IOException {
        ByteBuffer head = head(folder);
        return head.limit() == HEAD_BYTES
                && head.getLong(HEAD_BYTES - 2 * Long.BYTES) == identity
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
        byte[] bytes;
        try (InputStream in = new FileInputStream(path.toFile())) {
            bytes = in.readAllBytes();
        }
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
            return new Manifest(
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    readSchema(in),
                    readSegments(in));
        } catch (IllegalArgumentException | BufferUnderflowException e) {
            throw Folder.damaged(path, "it is malformed (" + e + ")");
        }
    }

    private static Schema readSchema(ByteBuffer in) {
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
        return new Schema(settings, dimension, Collections.unmodifiableMap(types), bufferRows);
    }

    private static List<Entry> readSegments(ByteBuffer in) {
        List<Entry> segments = new ArrayList<>();
        for (int left = ChangeCodec.count(in, 1); left > 0; left--) {
            long number = in.getLong();
            int rows = in.getInt();
            Deletions.Editor deleted = Deletions.NONE.edit();
            for (int words = ChangeCodec.count(in, 1); words > 0; words--) {
                deleted.addWord(Limits.inRange("a word", in.getInt(), 0, rows / Long.SIZE), in.getLong());
            }
            segments.add(new Entry(number, rows, deleted.finish()));
        }
        return segments;
    }
}
