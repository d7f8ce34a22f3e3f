package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.AttributeType;
import dev.amphib.Ids;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.IdTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.paging.Paging;
import dev.amphib.internal.util.paging.SystemMemory;
import dev.amphib.internal.util.paging.Warming;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A mapped index file. Opening checks the frame and the small sections, and reads nothing that grows with the rows. */
public final class IndexFile implements RowStore, FramedFile, AutoCloseable {
    private final Path path;
    private final Arena arena;
    private final MemorySegment file;
    private final Header header;
    private final Sections sections;
    private final Paging paging;
    private final Graph graph;
    private final Calibration calibration;
    private final @Nullable IdTable ids;
    private final @Nullable AttributeTable attributes;
    private final int headerChecksum;
    private final long sentinelAt;
    private final int sentinel;
    private final AtomicBoolean closed = new AtomicBoolean();
    private @Nullable AttributeTable bareSlots;

    public static IndexFile open(Path path) {
        Faults.checkMappable(path);
        if (Files.isDirectory(path)) {
            throw new AmphibException(Reason.NOT_AN_INDEX, path + ": not an Amphib index: it is a folder");
        }
        return Sections.map(path, (file, arena) -> new IndexFile(path, arena, file));
    }

    private IndexFile(Path path, Arena arena, MemorySegment file) {
        this.path = path;
        this.arena = arena;
        this.file = file;
        this.header = Header.decode(path, file);
        this.headerChecksum = Header.storedChecksum(file);
        this.sentinelAt = lastNonZeroInt(file);
        this.sentinel = file.get(INT, sentinelAt);
        this.sections = new Sections(path, file, header);
        this.paging = Paging.of(file);
        GraphReader reader = new GraphReader(sections, paging);
        this.graph = reader.graph;
        this.calibration = reader.calibration;
        int rows = header.shape().rows();
        this.ids = sections.has(Section.ID_TEXT)
                ? new IdTable(
                        sections.get(Section.ID_ENDS, IdTable.endBytes(rows)),
                        sections.get(Section.ID_TEXT, 0, Long.MAX_VALUE),
                        sections.get(Section.ID_TABLE, IdTable.tableBytes(rows)),
                        paging)
                : null;
        this.attributes = sections.has(Section.ATTRIBUTE_NAMES) ? sections.attributes(graph.nodes()) : null;
    }

    /** A load that faults leaves garbage, often zero, so a zero could not show that the file has shrunk. */
    private static long lastNonZeroInt(MemorySegment file) {
        long at = file.byteSize() - Integer.BYTES;
        while (at > file.byteSize() - Header.PAGE && file.get(INT, at) == 0) {
            at -= Integer.BYTES;
        }
        return at;
    }

    @Override
    public void verifyChecksums() {
        guarded(() -> {
            Header.decode(path, file).extents().forEach(sections::verify);
            return this;
        });
    }

    public void verifyAttributes() {
        guarded(() -> {
            sections.verify(sections.extent(Section.ATTRIBUTE_VALUES));
            return this;
        });
    }

    /** Reads the sections that searches need most first, for as long as they fit in memory. */
    public void warmUp() {
        List<MemorySegment> wanted = header.extents().stream()
                .filter(extent -> extent.id() != Section.PAGE_CHECKSUMS.id)
                .sorted(Comparator.comparingInt(extent -> Section.warmingRank(extent.id())))
                .map(sections::content)
                .toList();
        SystemMemory.INSTANCE.prepare();
        if (guarded(() -> Warming.load(wanted, SystemMemory.INSTANCE))) {
            SystemMemory.INSTANCE.preferHugePages(file);
        }
    }

    @Override
    public Paging paging() {
        return paging;
    }

    @Override
    public int readBytes(long offset, byte[] into) {
        int count = (int) Math.min(into.length, file.byteSize() - offset);
        return guarded(() -> {
            MemorySegment.copy(file, BYTE, offset, into, 0, count);
            return count;
        });
    }

    /** Fails if the file has shrunk or been overwritten in place. Costs two loads. */
    @SuppressWarnings("ThreadPriorityCheck")
    @Override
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

    public boolean isOpen() {
        return !closed.get();
    }

    public void checkOpen() {
        if (closed.get()) {
            throw Faults.closed(path);
        }
    }

    @Override
    public float[] readVector(int row, float[] into) {
        return guarded(() -> {
            graph.vectors().read(row, into);
            return into;
        });
    }

    /** The id of a row, which is its number if the index has no ids. */
    @Override
    public String id(int row) {
        IdTable table = ids;
        return guarded(() -> table == null ? Integer.toString(row) : table.id(row));
    }

    @Override
    public int touchId(int row) {
        try {
            return ids == null ? 0 : ids.touch(row);
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw explain(e);
        }
    }

    @Override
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

    @Override
    public boolean hasIntegerIds() {
        return header.shape().integerIds();
    }

    @Override
    public int rowOf(String id, int rows) {
        return rowOf(id);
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

    /** Hands over the row of each id that this index has, by the ids as integers if they are known. The caller guards the reads. */
    public void findRows(Ids wanted, long @Nullable [] integers, IntConsumer sink) {
        int rows = header.shape().rows();

        byte[] spelled = new byte[IdTable.LONGEST_INTEGER];
        for (int position = 0; position < wanted.size(); position++) {
            long row = integers == null
                    ? rowOf(wanted.get(position))
                    : ids == null ? integers[position] : ids.rowOf(integers[position], spelled);
            if (row >= 0 && row < rows) {
                sink.accept((int) row);
            }
        }
    }

    @Override
    public @Nullable AttributeTable attributes() {
        return attributes;
    }

    public Map<String, AttributeType> attributeTypes() {
        return attributes == null ? Map.of() : attributes.types();
    }

    @Override
    public Map<String, Object> attributesOf(int row, @Nullable List<String> names) {
        AttributeTable table = attributes;
        return guarded(() -> {
            if (table != null && names == null) {
                return table.values(table.slotOf(row));
            }
            Map<String, Object> values = new LinkedHashMap<>();
            for (int i = 0; table != null && names != null && i < names.size(); i++) {
                values.compute(names.get(i), (name, _) -> table.value(name, table.slotOf(row)));
            }
            return values;
        });
    }

    /** For a file that has no attributes: a table of none, which numbers its slots. It is made in memory when first needed. */
    public synchronized AttributeTable bareSlots() {
        if (bareSlots == null) {
            int rows = header.shape().rows();
            AttributeTable table = AttributeTable.create(
                    List.of(), 0, rows, graph.nodes(), _ -> {}, bytes -> arena.allocate(bytes, Long.BYTES));
            AttributeTable.forEachSlot(graph.nodes(), rows, table::setSlot);
            bareSlots = table;
        }
        return bareSlots;
    }

    /** Tells these vectors, in this order, from others. */
    public long fingerprint() {
        return (long) sections.extent(Section.VECTORS).checksum() << Integer.SIZE
                | header.shape().rows();
    }

    Sections sections() {
        return sections;
    }

    @Override
    public Path path() {
        return path;
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public Graph graph() {
        return graph;
    }

    @Override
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
