package dev.amphib.internal.catalogue.view;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Values;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The puts since the last flush, off the heap. A full one gives way to a copy of twice its size, up to a bound. One thread appends. A reader looks only at the rows that its
 * view counts, which never change.
 */
public final class Buffer implements RowStore {
    /** With {@link Schema#bufferRows}, this bounds the puts of a log. Part of the format. */
    private static final int MOST_VECTOR_BYTES = 1 << 24;

    private static final int LEAST_ROWS = 16;

    private final Path folder;
    private final int dimension;
    private final Arena arena = Arena.ofShared();
    private final Graph graph;
    private final Leaf leaf;
    private final String[] ids;
    private final @Nullable MemorySegment[] attributes;
    /** Tells one put of an id from another, across copies of the buffer. */
    private final Object[] identities;
    /** For each hash, its newest row + 1; and for each row, the one before it with that hash. */
    private final AtomicIntegerArray newest;

    private final int[] older;

    /** These cover every row that was ever appended. */
    private final Map<String, Object> least = new ConcurrentHashMap<>();

    private final Map<String, Object> greatest = new ConcurrentHashMap<>();
    private final Map<String, Integer> dateClues = new ConcurrentHashMap<>();

    private int size;
    private long weight;

    /** It has room for more than some rows, as far as the schema allows. */
    Buffer(Path folder, Schema schema, int rows) {
        int capacity = schema.dimension() == 0
                ? 0
                : Math.min(
                        mostRows(schema.bufferRows(), schema.dimension()),
                        2 * Integer.highestOneBit(Math.max(LEAST_ROWS / 2, rows)));
        this.folder = folder;
        Metric metric = schema.settings().metric();
        this.dimension = Math.max(1, schema.dimension());
        VectorTable vectors = new VectorTable(
                arena.allocate(VectorTable.bytes(capacity, dimension, null), BitUtil.CACHE_LINE_LENGTH),
                metric == Metric.COSINE ? arena.allocate(VectorTable.inverseNormBytes(capacity), Long.BYTES) : null,
                dimension,
                null);
        this.graph = new Graph(
                metric,
                vectors,
                new NodeTable(arena.allocate(NodeTable.bytes(capacity), Integer.BYTES), null),
                Space.identity(dimension),
                null,
                SlotEdges.NONE,
                null,
                null);
        this.ids = new String[capacity];
        this.attributes = new MemorySegment[capacity];
        this.identities = new Object[capacity];
        this.newest = new AtomicIntegerArray(Math.max(1, capacity));
        this.older = new int[capacity];
        this.leaf = new Leaf(this, null, arena::close);
    }

    public static int mostRows(int bufferRows, int dimension) {
        return (int) Math.min(bufferRows, MOST_VECTOR_BYTES / VectorTable.bytes(1, dimension, null));
    }

    int capacity() {
        return ids.length;
    }

    /** For the thread that appends: the rows so far, including any of a write that failed. */
    public int size() {
        return size;
    }

    public long weight() {
        return weight;
    }

    private int bucket(String id) {
        return (int) Math.unsignedMultiplyHigh(id.hashCode() * 0x9E3779B97F4A7C15L, newest.length());
    }

    void append(Change.Put put, Object identity) {
        int row = Objects.checkIndex(size, capacity());
        graph.vectors().write(row, put.vector());
        graph.nodes().setRow(row, row);

        ids[row] = put.id();
        attributes[row] = put.attributes().isEmpty()
                ? null
                : arena.allocateFrom(ValueLayout.JAVA_BYTE, ChangeCodec.encode(put.attributes()));
        put.attributes().forEach(this::note);
        identities[row] = identity;
        older[row] = newest.get(bucket(put.id())) - 1;
        newest.set(bucket(put.id()), row + 1);
        weight += put.weight() - (long) Float.BYTES * dimension;
        size++;
    }

    private void note(String name, Object value) {
        if (value instanceof Number || value instanceof Instant || value instanceof Boolean) {
            least.merge(name, value, (one, other) -> Values.compare(one, other) < 0 ? one : other);
            greatest.merge(name, value, (one, other) -> Values.compare(one, other) > 0 ? one : other);
        } else if (value instanceof String) {
            dateClues.merge(name, Dates.cluesOf(value), (one, other) -> one | other);
        }
    }

    Object identity(int row) {
        return identities[row];
    }

    Leaf leaf() {
        return leaf;
    }

    @Override
    public Graph graph() {
        return graph;
    }

    @Override
    public Calibration calibration() {
        return Calibration.NONE;
    }

    @Override
    public @Nullable AttributeTable attributes() {
        return null;
    }

    @Override
    public boolean hasIntegerIds() {
        return false;
    }

    @Override
    public int rowOf(String id, int count) {
        int row = newest.get(bucket(id)) - 1;
        while (row >= 0 && (row >= count || !ids[row].equals(id))) {
            row = older[row];
        }
        return row;
    }

    @Override
    public String id(int row) {
        return ids[row];
    }

    @Override
    public long longId(int row) {
        return Long.parseLong(ids[row]);
    }

    @Override
    public Path path() {
        return folder;
    }

    @Override
    public float[] readVector(int row, float[] into) {
        graph.vectors().read(row, into);
        return into;
    }

    @Override
    public Map<String, Object> attributesOf(int row, @Nullable List<String> names) {
        MemorySegment bytes = attributes[row];
        return bytes == null ? new LinkedHashMap<>() : ChangeCodec.readAttributes(bytes.asByteBuffer(), names);
    }

    @Override
    public @Nullable Object extreme(String name, boolean highest) {
        return (highest ? greatest : least).get(name);
    }

    @Override
    public int dateClues(String name) {
        return dateClues.getOrDefault(name, 0);
    }
}
