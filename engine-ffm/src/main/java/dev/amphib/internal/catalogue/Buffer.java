package dev.amphib.internal.catalogue;

import dev.amphib.Metric;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.format.RowIds;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.search.GrowingOutlines;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The puts since the last flush, off the heap and of bounded size. One thread appends. A reader looks only at the rows that its
 * view counts, which never change.
 */
final class Buffer implements Part, RowIds {
    /** With {@link Schema#bufferRows}, this bounds the puts of a log. Part of the format. */
    private static final int MOST_VECTOR_BYTES = 1 << 24;

    private final Path folder;
    private final Metric metric;
    private final int dimension;
    private final Arena arena = Arena.ofShared();
    private final Holders holders = new Holders(arena::close);
    private final VectorTable vectors;
    private final float[] norms;
    private final @Nullable GrowingOutlines outlines;
    private final Usage usage = new Usage();
    private final String[] ids;
    private final @Nullable MemorySegment[] attributes;
    /** Tells one put of an id from another, across copies of the buffer. */
    private final Object[] identities;
    /** For each hash, its newest row + 1; and for each row, the one before it with that hash. */
    private final AtomicIntegerArray newest;

    private final int[] older;
    private int size;
    private long weight;

    /** Outlines its rows by the axes of the largest of some segments. */
    Buffer(Path folder, Schema schema, Stream<Part> segments) {
        int capacity = schema.dimension() == 0 ? 0 : capacity(schema.bufferRows(), schema.dimension());
        this.folder = folder;
        this.metric = schema.settings().metric();
        this.dimension = Math.max(1, schema.dimension());
        this.vectors = new VectorTable(
                arena.allocate(VectorTable.bytes(capacity, dimension, null), BitUtil.CACHE_LINE_LENGTH),
                metric == Metric.COSINE ? arena.allocate(VectorTable.inverseNormBytes(capacity), Long.BYTES) : null,
                dimension,
                null);
        this.norms = new float[capacity];
        this.outlines = segments.map(Segment.class::cast)
                .max(Comparator.comparingInt(Segment::rows))
                .map(largest -> largest.frame)
                .map(frame -> new GrowingOutlines(frame, capacity))
                .orElse(null);
        this.ids = new String[capacity];
        this.attributes = new MemorySegment[capacity];
        this.identities = new Object[capacity];
        this.newest = new AtomicIntegerArray(Math.max(1, capacity));
        this.older = new int[capacity];
    }

    static int capacity(int mostRows, int dimension) {
        return (int) Math.min(mostRows, MOST_VECTOR_BYTES / VectorTable.bytes(1, dimension, null));
    }

    int capacity() {
        return ids.length;
    }

    /** For the thread that appends: the rows so far, including any of a write that failed. */
    int size() {
        return size;
    }

    long weight() {
        return weight;
    }

    private int bucket(String id) {
        return (int) Math.unsignedMultiplyHigh(id.hashCode() * 0x9E3779B97F4A7C15L, newest.length());
    }

    void append(Change.Put put, Object identity) {
        int row = Objects.checkIndex(size, capacity());
        vectors.write(row, put.vector());
        double squared = 0;
        for (float value : put.vector()) {
            squared += (double) value * value;
        }
        norms[row] = metric == Metric.COSINE ? Math.nextUp(1f) : Math.nextUp((float) Math.sqrt(squared));
        if (outlines != null) {
            outlines.add(vectors, row);
        }
        ids[row] = put.id();
        attributes[row] = put.attributes().isEmpty()
                ? null
                : arena.allocateFrom(ValueLayout.JAVA_BYTE, ChangeCodec.encode(put.attributes()));
        identities[row] = identity;
        older[row] = newest.get(bucket(put.id())) - 1;
        newest.set(bucket(put.id()), row + 1);
        weight += put.weight() - (long) Float.BYTES * dimension;
        size++;
    }

    VectorTable vectors() {
        return vectors;
    }

    @Nullable
    GrowingOutlines outlines() {
        return outlines;
    }

    /** No less than the length of a row's point. */
    float norm(int row) {
        return norms[row];
    }

    Object identity(int row) {
        return identities[row];
    }

    boolean passes(int row, Expression condition) {
        return condition.holds(name -> attributes(row, List.of(name)).get(name));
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
    public void read(int row, float[] into) {
        vectors.read(row, into);
    }

    @Override
    public Map<String, Object> attributes(int row, @Nullable List<String> names) {
        MemorySegment bytes = attributes[row];
        return bytes == null ? new LinkedHashMap<>() : ChangeCodec.readAttributes(bytes.asByteBuffer(), names);
    }

    @Override
    public boolean hasLargeInteger(String name, int count) {
        return IntStream.range(0, count)
                .anyMatch(row ->
                        Part.isLargeInteger(attributes(row, List.of(name)).get(name)));
    }

    @Override
    public Holders holders() {
        return holders;
    }

    @Override
    public Usage usage() {
        return usage;
    }

    @Override
    public boolean isScanned() {
        return true;
    }
}
