package dev.amphib.io.internal.columnar;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Objects;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** One column of the row group that is being written, as one plain page. Its values, its lists and their items may each be null. */
final class ColumnChunk {
    private static final int NULL_LIST = 0;
    private static final int EMPTY_LIST = 1;
    private static final int NULL_ITEM = 2;
    private static final int ITEM = 3;

    /** Repetition or definition levels, as runs of one value. */
    private static final class Levels {
        private final ByteArrayOutputStream runs = new ByteArrayOutputStream();
        private int level;
        private long length;

        void add(int next, int count) {
            if (next != level) {
                endRun();
            }
            level = next;
            length += count;
        }

        private void endRun() {
            if (length > 0) {
                long header = length << 1;
                for (; header >= 0x80; header >>>= 7) {
                    runs.write((int) header | 0x80);
                }
                runs.write((int) header);
                runs.write(level);
            }
            length = 0;
        }

        void moveTo(ByteArrayOutputStream page) throws IOException {
            endRun();
            page.write(ByteBuffer.allocate(Integer.BYTES)
                    .order(LITTLE_ENDIAN)
                    .putInt(runs.size())
                    .array());
            runs.writeTo(page);
            runs.reset();
        }
    }

    private final ParquetWriter.Column column;
    private final Levels repetitions = new Levels();
    private final Levels definitions = new Levels();
    private ByteBuffer values = ByteBuffer.allocate(0);
    private int count;
    private int booleans;

    ColumnChunk(ParquetWriter.Column column) {
        this.column = column;
    }

    /** Adds a row's value, and returns about how many bytes that took. */
    int add(@Nullable Object value) {
        int before = values.position();
        List<?> items = value instanceof List<?> list ? list : null;
        int size = value instanceof float[] floats ? floats.length : items == null ? 0 : items.size();
        repetitions.add(0, column.isList() ? 1 : 0);
        count += Math.max(1, size);
        if (size > 1) {
            repetitions.add(1, size - 1);
        }
        if (!column.isList()) {
            addItem(value, 0, 1);
        } else if (size == 0) {
            definitions.add(value == null ? NULL_LIST : EMPTY_LIST, 1);
        } else if (value instanceof float[] floats) {
            definitions.add(ITEM, size);
            room(size * Float.BYTES).asFloatBuffer().put(floats);
            values.position(values.position() + size * Float.BYTES);
        } else {
            Objects.requireNonNull(items).forEach(item -> addItem(item, NULL_ITEM, ITEM));
        }
        return 1 + values.position() - before;
    }

    private void addItem(@Nullable Object item, int absent, int present) {
        definitions.add(item == null ? absent : present, 1);
        if (item == null) {
            return;
        }
        switch (column.kind().type) {
            case BOOLEAN -> {
                if (booleans % Byte.SIZE == 0) {
                    room(1).put((byte) 0);
                }
                int last = values.position() - 1;
                values.put(last, (byte) (values.get(last) | ((Boolean) item ? 1 : 0) << (booleans++ % Byte.SIZE)));
            }
            case INT32 -> room(Integer.BYTES).putInt(((Number) item).intValue());
            case INT64 ->
                room(Long.BYTES)
                        .putLong(
                                item instanceof Instant time
                                        ? time.getEpochSecond() * 1_000_000 + time.getLong(ChronoField.MICRO_OF_SECOND)
                                        : ((Number) item).longValue());
            case FIXED_LEN_BYTE_ARRAY -> room(((byte[]) item).length).put((byte[]) item);
            case FLOAT -> room(Float.BYTES).putFloat(((Number) item).floatValue());
            case DOUBLE -> room(Double.BYTES).putDouble(((Number) item).doubleValue());
            default -> {
                byte[] bytes =
                        item instanceof byte[] given ? given : item.toString().getBytes(UTF_8);
                room(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes);
            }
        }
    }

    private ByteBuffer room(int bytes) {
        if (values.remaining() < bytes) {
            values = ByteBuffer.allocate(values.position() + Math.max(bytes, values.position() / 2))
                    .order(LITTLE_ENDIAN)
                    .put(values.flip());
        }
        return values;
    }

    /** Writes the page at an offset of the file, and starts afresh. */
    ColumnMetaData moveTo(OutputStream out, long offset) throws IOException {
        ByteArrayOutputStream levels = new ByteArrayOutputStream();
        if (column.isList()) {
            repetitions.moveTo(levels);
        }
        definitions.moveTo(levels);
        int size = levels.size() + values.position();
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        Util.writePageHeader(
                new PageHeader(PageType.DATA_PAGE, size, size)
                        .setData_page_header(new DataPageHeader(count, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
                header);
        header.writeTo(out);
        levels.writeTo(out);
        out.write(values.array(), 0, values.position());
        long bytes = (long) header.size() + size;
        ColumnMetaData written = new ColumnMetaData(
                column.kind().type,
                List.of(Encoding.PLAIN, Encoding.RLE),
                column.isList() ? List.of(column.name(), "list", "element") : List.of(column.name()),
                CompressionCodec.UNCOMPRESSED,
                count,
                bytes,
                bytes,
                offset);
        values = ByteBuffer.allocate(0);
        count = 0;
        booleans = 0;
        return written;
    }
}
