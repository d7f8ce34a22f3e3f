package dev.amphib.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A shard's items in local files, which a build reads in any order: the vectors, and each item's id and kept values. */
final class ItemSpool implements AutoCloseable {
    private static final ValueLayout.OfLong END = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);

    private final Arena arena = Arena.ofShared();
    private final int dimension;
    private final Map<String, AttributeType> types;
    private final MemorySegment vectors;
    private final MemorySegment records;
    private final MemorySegment ends;
    private int size;

    /** Takes rows in the order of their ids. */
    ItemSpool(
            Iterator<InternalRow> rows, StructType schema, int dimension, Map<String, AttributeType> types, Path folder)
            throws IOException {
        this.dimension = dimension;
        this.types = types;
        try (DataOutputStream values = create(folder.resolve("vectors"));
                DataOutputStream others = create(folder.resolve("records"));
                DataOutputStream places = create(folder.resolve("ends"))) {
            ByteBuffer bytes = ByteBuffer.allocate(dimension * Float.BYTES).order(ByteOrder.nativeOrder());
            long end = 0;
            places.writeLong(end);
            for (String last = null; rows.hasNext(); size = Math.incrementExact(size)) {
                InternalRow row = rows.next();
                String id = row.getString(Columns.ID);
                if (id.equals(last)) {
                    throw new IllegalArgumentException("two items have the id " + id);
                }
                last = id;
                bytes.asFloatBuffer().put(Columns.checked(Columns.vectorOf(row), dimension, "item", id));
                values.write(bytes.array());
                end += writeText(others, id);
                for (int column = Columns.FIRST_KEPT; column < schema.size(); column++) {
                    end += writeTexts(others, textsOf(row, column, schema.fields()[column].dataType()));
                }
                places.writeLong(end);
            }
        }
        this.vectors = map(folder.resolve("vectors"));
        this.records = map(folder.resolve("records"));
        this.ends = map(folder.resolve("ends"));
    }

    private static DataOutputStream create(Path file) throws IOException {
        return new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16));
    }

    private MemorySegment map(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
        }
    }

    private static @Nullable List<String> textsOf(InternalRow row, int column, DataType type) {
        if (row.isNullAt(column)) {
            return null;
        }
        return (type instanceof ArrayType
                        ? Stream.of(row.getArray(column).toObjectArray(DataTypes.StringType))
                        : Stream.of(row.get(column, type)))
                .filter(Objects::nonNull)
                .map(Object::toString)
                .toList();
    }

    private static long writeTexts(DataOutputStream out, @Nullable List<String> texts) throws IOException {
        out.writeInt(texts == null ? -1 : texts.size());
        long length = Integer.BYTES;
        for (String text : texts == null ? List.<String>of() : texts) {
            length += writeText(out, text);
        }
        return length;
    }

    private static long writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
        return (long) Integer.BYTES + bytes.length;
    }

    private static String readText(ByteBuffer in) {
        byte[] bytes = new byte[in.getInt()];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    private ByteBuffer recordOf(int row) {
        return records.asSlice(ends.getAtIndex(END, row), ends.getAtIndex(END, row + 1L) - ends.getAtIndex(END, row))
                .asByteBuffer();
    }

    Vectors vectors() {
        return Vectors.of(
                size,
                dimension,
                (row, into) -> MemorySegment.copy(
                        vectors, ValueLayout.JAVA_FLOAT, (long) row * dimension * Float.BYTES, into, 0, dimension));
    }

    Ids ids() {
        return Ids.of(size, row -> readText(recordOf(row)));
    }

    Attributes attributes() {
        return Attributes.of(size, types, row -> {
            ByteBuffer in = recordOf(row);
            readText(in);
            Map<String, Object> values = new LinkedHashMap<>();
            types.forEach((name, type) -> {
                int count = in.getInt();
                if (count >= 0) {
                    values.put(
                            name,
                            switch (type) {
                                case INTEGER -> Long.valueOf(readText(in));
                                case FLOAT -> Double.valueOf(readText(in));
                                case BOOLEAN -> Boolean.valueOf(readText(in));
                                case TEXT, TIME, UNKNOWN -> readText(in);
                                case TAGS ->
                                    IntStream.range(0, count)
                                            .mapToObj(_ -> readText(in))
                                            .toList();
                            });
                }
            });
            return values;
        });
    }

    @Override
    public void close() {
        arena.close();
    }
}
