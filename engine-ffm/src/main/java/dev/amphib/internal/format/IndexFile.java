package dev.amphib.internal.format;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.INT;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Metric;
import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.runtime.Faults;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.BufferUnderflowException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A mapped index file. Opening checks the frame and the small sections, and reads nothing that grows with the rows. */
public final class IndexFile implements AutoCloseable {
    private final Path path;
    private final Arena arena;
    private final MemorySegment file;
    private final Header header;
    private final Graph graph;
    private final Calibration calibration;
    private final @Nullable IdTable ids;
    private final int headerChecksum;
    private final long sentinelAt;
    private final int sentinel;
    private final AtomicBoolean closed = new AtomicBoolean();

    public static IndexFile open(Path path) {
        if (Files.isDirectory(path)) {
            throw new AmphibException(Reason.NOT_AN_INDEX, path + ": not an Amphib index: it is a folder");
        }
        Arena arena = Arena.ofShared();
        IndexFile opened = null;
        try (FileChannel channel = FileChannel.open(path)) {
            opened = new IndexFile(path, arena, channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena));
            return opened;
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        } catch (IllegalArgumentException | BufferUnderflowException | InternalError e) {
            throw Faults.corrupt(path, "a section is malformed (" + e + ")");
        } finally {
            if (opened == null) {
                arena.close();
            }
        }
    }

    private IndexFile(Path path, Arena arena, MemorySegment file) {
        this.path = path;
        this.arena = arena;
        this.file = file;
        this.header = Header.decode(path, file);
        this.headerChecksum = Header.storedChecksum(file);
        this.sentinelAt = lastNonZeroInt(file);
        this.sentinel = file.get(INT, sentinelAt);
        this.graph = readGraph(header.shape());
        this.calibration = Calibration.decode(checked(Section.CALIBRATION, 0, Calibration.MAX_BYTES), graph);
        int rows = header.shape().rows();
        this.ids = has(Section.ID_TEXT)
                ? new IdTable(
                        section(Section.ID_ENDS, IdTable.endBytes(rows)),
                        section(Section.ID_TEXT, 0, Long.MAX_VALUE),
                        section(Section.ID_TABLE, IdTable.tableBytes(rows)))
                : null;
    }

    /** A load that faults leaves garbage, often zero, so a zero could not show that the file has shrunk. */
    private static long lastNonZeroInt(MemorySegment file) {
        long at = file.byteSize() - Integer.BYTES;
        while (at > file.byteSize() - Header.PAGE && file.get(INT, at) == 0) {
            at -= Integer.BYTES;
        }
        return at;
    }

    private Graph readGraph(Shape shape) {
        int dimension = shape.dimension();
        VectorTable vectors = new VectorTable(
                section(Section.VECTORS, VectorTable.bytes(shape.rows(), dimension)),
                shape.metric() == Metric.COSINE
                        ? section(Section.INVERSE_NORMS, VectorTable.inverseNormBytes(shape.rows()))
                        : null,
                dimension);
        NodeTable nodes = new NodeTable(
                section(Section.NODE_ROWS, NodeTable.bytes(shape.nodes())),
                shape.nodes() < shape.rows() ? section(Section.COPIES, NodeTable.bytes(shape.rows())) : null);
        Space space = Space.read(checked(Section.SPACE, Space.bytes(dimension), Space.bytes(dimension)), dimension);
        CodeTable codes = has(Section.CODES)
                ? new CodeTable(
                        section(Section.CODES, CodeTable.bytes(shape.nodes(), dimension)), shape.nodes(), dimension)
                : null;
        EdgeTable edges = new EdgeTable(
                section(Section.EDGES, EdgeTable.bytes(shape.nodes(), shape.euclideanSlots() + shape.dominatorSlots())),
                shape.euclideanSlots(),
                shape.dominatorSlots());
        MemorySegment entries = checked(Section.ENTRIES, Integer.BYTES, (long) EntryPoints.MAX * Integer.BYTES);
        if (entries.byteSize() % Integer.BYTES != 0) {
            throw Faults.corrupt(path, "section entries has the wrong length");
        }
        return new Graph(shape.metric(), vectors, nodes, space, codes, edges, EntryPoints.read(entries));
    }

    private boolean has(Section section) {
        return header.extents().stream().anyMatch(extent -> extent.id() == section.id);
    }

    private Extent extent(Section section) {
        return header.extents().stream()
                .filter(extent -> extent.id() == section.id)
                .findFirst()
                .orElseThrow(() -> Faults.corrupt(path, "section " + Section.label(section.id) + " is missing"));
    }

    private MemorySegment section(Section section, long length) {
        return section(section, length, length);
    }

    private MemorySegment section(Section section, long minLength, long maxLength) {
        Extent extent = extent(section);
        if (extent.length() < minLength || extent.length() > maxLength) {
            throw Faults.corrupt(path, "section " + extent.label() + " has the wrong length");
        }
        return file.asSlice(extent.offset(), extent.length());
    }

    private MemorySegment checked(Section section, long minLength, long maxLength) {
        MemorySegment content = section(section, minLength, maxLength);
        verify(extent(section));
        return content;
    }

    MemorySegment padded(Extent extent) {
        return file.asSlice(extent.offset(), extent.end() - extent.offset());
    }

    private void verify(Extent extent) {
        if (Extent.checksumOf(padded(extent)) != extent.checksum()) {
            throw Faults.corrupt(
                    path,
                    "the checksum of section " + extent.label() + " (bytes " + extent.offset() + " to " + extent.end()
                            + ") does not match");
        }
    }

    /** Checks every byte. */
    public void verifyChecksums() {
        Header.decode(path, file).extents().forEach(this::verify);
    }

    /** Reads from every page, so that no later access faults. */
    public void warmUp() {
        byte[] touched = new byte[1];
        for (long at = 0; at < file.byteSize(); at += Header.PAGE) {
            Faults.checkInterrupt();
            MemorySegment.copy(file, BYTE, at, touched, 0, 1);
        }
    }

    /** Fails if the file has shrunk or been overwritten in place. Costs two loads. */
    @SuppressWarnings("ThreadPriorityCheck")
    public void checkUnchanged() {
        if (file.get(INT, sentinelAt) != sentinel || Header.storedChecksum(file) != headerChecksum) {
            // The JVM reports a fault on a mapping late, at a call into native code. Collect it here.
            Thread.yield();
            throw changed(null);
        }
    }

    /** Names the cause of a failure that came from reading the mapping. */
    public RuntimeException explain(Throwable failure) {
        if (closed.get()) {
            return Faults.closed(path);
        }
        if (failure instanceof InternalError) {
            return changed(failure);
        }
        try {
            checkUnchanged();
        } catch (InternalError | AmphibException e) {
            return changed(e);
        }
        AmphibException corrupt = Faults.corrupt(path, "it refers to data that it does not hold");
        corrupt.addSuppressed(failure);
        return corrupt;
    }

    private AmphibException changed(@Nullable Throwable cause) {
        return new AmphibException(
                Reason.TRUNCATED,
                path
                        + ": the file was cut short or overwritten while open. Replace an index by renaming a new file over it",
                cause);
    }

    /** Runs a read of the mapping, turning raw memory errors into named ones. */
    public <T> T guarded(Supplier<T> read) {
        try {
            checkUnchanged();
            T result = read.get();
            checkUnchanged();
            return result;
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw explain(e);
        }
    }

    public void checkOpen() {
        if (closed.get()) {
            throw Faults.closed(path);
        }
    }

    public float[] readVector(int row, float[] into) {
        return guarded(() -> {
            graph.vectors().read(row, into);
            return into;
        });
    }

    /** The id of a row, which is its number if the index has no ids. */
    public String id(int row) {
        IdTable table = ids;
        return guarded(() -> table == null ? Integer.toString(row) : table.id(row));
    }

    public long longId(int row) {
        if (!header.shape().integerIds()) {
            return Long.parseLong(id(row));
        }
        // Not through guarded(), which would allocate.
        try {
            checkUnchanged();
            return ids == null ? row : ids.longId(row);
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw explain(e);
        }
    }

    /** The row with an id, or -1. */
    public int rowOf(String id) {
        IdTable table = ids;
        if (table != null) {
            return guarded(() -> table.rowOf(id));
        }
        checkOpen();
        Long row = IdTable.asInteger(id);
        return row != null && row >= 0 && row < header.shape().rows() ? row.intValue() : -1;
    }

    public Path path() {
        return path;
    }

    public Header header() {
        return header;
    }

    public Graph graph() {
        return graph;
    }

    public Calibration calibration() {
        return calibration;
    }

    public @Nullable IdTable ids() {
        return ids;
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            arena.close();
        }
    }
}
