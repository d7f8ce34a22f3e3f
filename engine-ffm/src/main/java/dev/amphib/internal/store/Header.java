package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Metric;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.MappedRegions;
import dev.amphib.internal.util.math.BitFlip;
import dev.amphib.internal.util.math.Half;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The first page of the file.
 *
 * <pre>
 *   0 magic (8)    8 version    12 CRC32C of this page, with these four bytes zero    16 file length (8)
 *  24 metric      28 dimension  32 rows        36 nodes       40 Euclidean slots      44 dominator slots
 *  48 build pool  52 flags      56 Euclidean edges (8)        64 dominator edges (8)  72 section count
 * 256 the sections, 32 bytes each: id, required, offset (8), length (8), CRC32C, zero
 * </pre>
 */
public record Header(int version, Shape shape, List<Extent> extents) {
    public static final int VERSION = 3;
    static final int PAGE = MappedRegions.PAGE;

    private static final byte[] MAGIC = {(byte) 0x89, 'A', 'M', 'P', 'H', 'I', 'B', '\n'};
    private static final int VERSION_AT = 8;
    private static final int CHECKSUM_AT = 12;
    private static final int LENGTH_AT = 16;
    private static final int TABLE_AT = 256;
    private static final int EXTENT_BYTES = 32;
    private static final int INTEGER_IDS = 1;
    private static final int FLOAT16 = 2;
    private static final int BFLOAT16 = 4;
    private static final int FLAGS_AT = 52;
    private static final List<Metric> METRICS = List.of(Metric.DOT, Metric.COSINE, Metric.EUCLIDEAN);

    public long fileLength() {
        return extents.getLast().end();
    }

    /** The checksum as a mapped file holds it now. It covers the sections' checksums, so it identifies the content. */
    static int storedChecksum(MemorySegment file) {
        return file.get(INT, CHECKSUM_AT);
    }

    ByteBuffer encode() {
        ByteBuffer page = ByteBuffer.allocate(PAGE).order(LITTLE_ENDIAN);
        page.put(MAGIC).putInt(version).putInt(0).putLong(fileLength());
        page.putInt(METRICS.indexOf(shape.metric())).putInt(shape.dimension());
        page.putInt(shape.rows()).putInt(shape.nodes());
        page.putInt(shape.euclideanSlots()).putInt(shape.dominatorSlots());
        page.putInt(shape.buildPool())
                .putInt((shape.integerIds() ? INTEGER_IDS : 0)
                        | (shape.half() == null ? 0 : shape.half() == Half.FLOAT16 ? FLOAT16 : BFLOAT16));
        page.putLong(shape.euclideanEdges()).putLong(shape.dominatorEdges()).putInt(extents.size());
        page.position(TABLE_AT);
        for (Extent extent : extents) {
            page.putInt(extent.id()).putInt(extent.required() ? 1 : 0);
            page.putLong(extent.offset()).putLong(extent.length());
            page.putInt(extent.checksum()).putInt(0);
        }
        return page.putInt(CHECKSUM_AT, checksum(page)).clear();
    }

    static Header decode(Path path, MemorySegment file) {
        byte[] start = file.asSlice(0, Math.min(PAGE, file.byteSize())).toArray(BYTE);
        ByteBuffer page = ByteBuffer.wrap(start).order(LITTLE_ENDIAN);
        checkFrame(path, page, file.byteSize());
        page.position(LENGTH_AT + Long.BYTES);
        int metric = page.getInt();
        if (metric < 0 || metric >= METRICS.size()) {
            throw tooNew(path, "uses metric " + metric);
        }
        int flags = page.getInt(FLAGS_AT);
        Shape shape = new Shape(
                METRICS.get(metric),
                page.getInt(),
                page.getInt(),
                page.getInt(),
                page.getInt(),
                page.getInt(),
                page.getInt(),
                (page.getInt() & INTEGER_IDS) != 0,
                (flags & FLOAT16) != 0 ? Half.FLOAT16 : (flags & BFLOAT16) != 0 ? Half.BFLOAT16 : null,
                page.getLong(),
                page.getLong());
        int sections = page.getInt();
        if (!isPossible(shape) || sections < 1 || sections > (PAGE - TABLE_AT) / EXTENT_BYTES) {
            throw Faults.corrupt(path, "its header describes an impossible shape");
        }
        List<Extent> extents = new ArrayList<>();
        long expected = PAGE;
        for (int i = 0; i < sections; i++) {
            page.position(TABLE_AT + i * EXTENT_BYTES);
            Extent extent =
                    new Extent(page.getInt(), page.getInt() != 0, page.getLong(), page.getLong(), page.getInt());
            if (extent.offset() != expected || extent.length() < 0 || extent.length() > file.byteSize() - expected) {
                throw Faults.corrupt(path, "section " + extent.label() + " is out of place");
            }
            if (extent.required() && !Section.isKnown(extent.id())) {
                throw tooNew(path, "needs section " + extent.id());
            }
            expected = extent.end();
            extents.add(extent);
        }
        if (expected != file.byteSize()) {
            throw Faults.corrupt(path, "its sections do not fill the file");
        }
        return new Header(page.getInt(VERSION_AT), shape, List.copyOf(extents));
    }

    /** Undoes a flipped bit in a file's first page, and refuses one that is damaged further. The sections' checksums confirm it. */
    static byte[] mended(Path path, byte[] start) {
        ByteBuffer page = ByteBuffer.wrap(start.clone()).order(LITTLE_ENDIAN);
        if (start.length == PAGE) {
            int stored = page.getInt(CHECKSUM_AT);
            page.putInt(
                    CHECKSUM_AT,
                    BitFlip.undo(page.putInt(CHECKSUM_AT, 0).array(), PAGE, stored) ? checksum(page) : stored);
        }
        checkFrame(path, page, start.length == PAGE ? lengthIn(page.array()) : start.length);
        return page.array();
    }

    static long lengthIn(byte[] page) {
        return ByteBuffer.wrap(page).order(LITTLE_ENDIAN).getLong(LENGTH_AT);
    }

    private static void checkFrame(Path path, ByteBuffer page, long actualLength) {
        int known = Math.min(MAGIC.length, page.limit());
        if (known == 0 || !page.slice(0, known).equals(ByteBuffer.wrap(MAGIC, 0, known))) {
            String cause = known == 0 ? "the file is empty" : "it does not start with the magic number";
            throw new AmphibException(Reason.NOT_AN_INDEX, path + ": not an Amphib index: " + cause);
        }
        if (page.limit() < PAGE) {
            throw cutShort(path, actualLength, "at least " + PAGE);
        }
        int version = page.getInt(VERSION_AT);
        boolean intact = page.getInt(CHECKSUM_AT) == checksum(page);
        if (version > VERSION) {
            throw tooNew(path, "has format version " + version + (intact ? "" : " (unless its header is damaged)"));
        }
        if (!intact || version < 1) {
            throw Faults.corrupt(path, "the header's checksum does not match");
        }
        long length = page.getLong(LENGTH_AT);
        if (actualLength < length) {
            throw cutShort(path, actualLength, Long.toString(length));
        }
        if (actualLength > length) {
            throw Faults.corrupt(path, (actualLength - length) + " bytes follow its end");
        }
    }

    private static boolean isPossible(Shape shape) {
        return shape.dimension() >= 1
                && shape.dimension() <= Limits.MAX_DIMENSION
                && shape.nodes() >= 1
                && shape.nodes() <= shape.rows()
                && shape.rows() <= Limits.MAX_ROWS
                && shape.euclideanSlots() >= 0
                && shape.euclideanSlots() <= Limits.MAX_SLOTS
                && shape.dominatorSlots() >= 0
                && shape.dominatorSlots() <= Limits.MAX_SLOTS;
    }

    private static int checksum(ByteBuffer page) {
        CRC32C crc = new CRC32C();
        crc.update(page.slice(0, CHECKSUM_AT));
        crc.update(new byte[Integer.BYTES]);
        crc.update(page.slice(LENGTH_AT, PAGE - LENGTH_AT));
        return (int) crc.getValue();
    }

    private static AmphibException cutShort(Path path, long actual, String expected) {
        return new AmphibException(
                Reason.TRUNCATED,
                path + ": the index is cut short: it has " + actual + " of " + expected + " bytes. Copy it again");
    }

    private static AmphibException tooNew(Path path, String cause) {
        return new AmphibException(
                Reason.TOO_NEW,
                path + ": the index " + cause + ", which is newer than this Amphib reads (format " + VERSION
                        + "). Upgrade Amphib");
    }
}
