package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.IdTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.math.BitFlip;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows that can be trusted in a damaged index file. It reads a copy, in which it mends flipped bits where a section's own
 * checksum confirms the result. Codes, edges and the other tables can be rebuilt, and so are not read.
 */
public final class Salvage {
    private static final int PAGE = Header.PAGE;
    private static final List<Section> NEEDED = List.of(
            Section.VECTORS, Section.ID_ENDS, Section.ID_TEXT, Section.ATTRIBUTE_NAMES, Section.ATTRIBUTE_VALUES);

    private final MemorySegment copy;
    private final Shape shape;
    private final BitSet badPages = new BitSet();
    private final @Nullable VectorTable vectors;
    private final @Nullable IdTable ids;
    private final @Nullable AttributeTable attributes;

    /** Fails if the header, or the attributes' names, are beyond mending. A file that is cut short counts as ending in damage. */
    public Salvage(Path path, Scratch scratch) throws IOException {
        this(path, scratch, true);
    }

    /** The same for a {@link ColumnFile}. */
    public static Salvage ofColumns(Path path, Scratch scratch) throws IOException {
        return new Salvage(path, scratch, false);
    }

    private Salvage(Path path, Scratch scratch, boolean hasVectors) throws IOException {
        try (FileChannel file = FileChannel.open(path)) {
            ByteBuffer start = ByteBuffer.allocate(PAGE);
            readFully(file, start, 0);
            byte[] page = Header.mended(path, Arrays.copyOf(start.array(), start.position()));
            long length = Header.lengthIn(page);
            if (length < PAGE || length / 64 > file.size()) {
                throw Faults.corrupt(path, "nearly all of it is missing");
            }
            this.copy = scratch.bytes(length);
            for (long at = 0; at < length; at += 1 << 24) {
                readFully(file, copy.asSlice(at, Math.min(1 << 24, length - at)).asByteBuffer(), at);
            }
            MemorySegment.copy(page, 0, copy, BYTE, 0, PAGE);
        }
        Header header = Header.decode(path, copy);
        Sections sections = new Sections(path, copy, header);
        PageChecksums pages = new PageChecksums(
                sections.has(Section.PAGE_CHECKSUMS)
                        ? sections.get(Section.PAGE_CHECKSUMS, 0, Long.MAX_VALUE)
                        : MemorySegment.NULL);
        NEEDED.stream().filter(sections::has).forEach(section -> mend(sections.extent(section), pages));
        this.shape = header.shape();
        int rows = shape.rows();
        this.vectors = !hasVectors
                ? null
                : new VectorTable(
                        sections.get(Section.VECTORS, VectorTable.bytes(rows, shape.dimension(), shape.half())),
                        null,
                        shape.dimension(),
                        shape.half());
        this.ids = sections.has(Section.ID_TEXT)
                ? new IdTable(
                        sections.get(Section.ID_ENDS, IdTable.endBytes(rows)),
                        sections.get(Section.ID_TEXT, 0, Long.MAX_VALUE),
                        MemorySegment.NULL)
                : null;
        this.attributes = sections.has(Section.ATTRIBUTE_NAMES)
                ? sections.attributes(new NodeTable(scratch.bytes(NodeTable.bytes(shape.nodes())), null))
                : null;
    }

    private static void readFully(FileChannel file, ByteBuffer into, long from) throws IOException {
        for (int count = 0; count >= 0 && into.hasRemaining(); ) {
            count = file.read(into, from + into.position());
        }
    }

    /** Without checksums for its pages, a section is sound or bad as a whole. */
    private void mend(Extent extent, PageChecksums pages) {
        if (isWhole(extent)) {
            return;
        }
        BitSet suspects = new BitSet();
        for (long at = extent.offset(); at < extent.end(); at += PAGE) {
            byte[] page = copy.asSlice(at, PAGE).toArray(BYTE);
            Integer stored = pages.of(at);
            if (stored == null || stored != PageChecksums.checksumOf(page)) {
                suspects.set((int) (at / PAGE));
                if (stored != null && BitFlip.undo(page, PAGE, stored)) {
                    MemorySegment.copy(page, 0, copy, BYTE, at, PAGE);
                }
            }
        }
        if (suspects.isEmpty()) {
            suspects.set((int) (extent.offset() / PAGE), (int) (extent.end() / PAGE));
        }
        if (!isWhole(extent)) {
            badPages.or(suspects);
        }
    }

    private boolean isWhole(Extent extent) {
        return Extent.checksumOf(copy.asSlice(extent.offset(), extent.end() - extent.offset())) == extent.checksum();
    }

    private boolean isSound(MemorySegment part) {
        long from = part.address() - copy.address();
        for (long page = from / PAGE; page * PAGE < from + part.byteSize(); page++) {
            if (badPages.get((int) page)) {
                return false;
            }
        }
        return true;
    }

    public Shape shape() {
        return shape;
    }

    public Map<String, AttributeType> types() {
        return attributes == null ? Map.of() : attributes.types();
    }

    public boolean hasSoundId(int row) {
        return ids == null || ids.isSound(row, this::isSound);
    }

    /** Whether a row's id, vector and attributes all lie in sound pages. Only then may they be read. */
    public boolean isSound(int row) {
        return hasSoundId(row)
                && (vectors == null || isSound(vectors.bytesOf(row)))
                && (attributes == null || attributes.isSound(row, this::isSound));
    }

    public String id(int row) {
        return ids == null ? Integer.toString(row) : ids.id(row);
    }

    public void readVector(int row, float[] into) {
        Objects.requireNonNull(vectors).read(row, into);
    }

    public Map<String, Object> attributes(int row) {
        return attributes == null ? Map.of() : attributes.values(attributes.slotOf(row));
    }
}
