package dev.amphib.io.internal.columnar;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.io.internal.columnar.ParquetWriter.Column;
import dev.amphib.io.internal.columnar.ParquetWriter.Kind;
import dev.amphib.io.internal.source.Element;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FixedSizeList;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.Union;
import org.apache.arrow.flatbuf.UnionMode;
import org.jspecify.annotations.Nullable;

/** One field of an Arrow schema, as flat columns. A struct gives one for each of its fields, and what no attribute could hold gives none. */
record ArrowField(Field field, Map<Long, List<@Nullable Object>> dictionaries) {
    private static final int VIEW_BYTES = 16;
    private static final int LONGEST_INLINE_VIEW = 12;
    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    private static final ValueLayout.OfShort SHORT = ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    private static final ValueLayout.OfFloat FLOAT = ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(LITTLE_ENDIAN);

    /** A column's values in one batch. */
    interface Values {
        @Nullable
        Object get(long row);
    }

    List<ArrowField> children() {
        return IntStream.range(0, field.childrenLength())
                .mapToObj(child -> new ArrowField(field.children(child), dictionaries))
                .toList();
    }

    private boolean isList() {
        return field.typeType() == Type.List
                || field.typeType() == Type.LargeList
                || field.typeType() == Type.FixedSizeList;
    }

    List<Column> columns(String prefix) {
        String name = prefix + Objects.requireNonNullElse(field.name(), "");
        if (field.typeType() == Type.Struct_ && field.dictionary() == null) {
            return children().stream()
                    .flatMap(child -> child.columns(name + ".").stream())
                    .toList();
        }
        Kind kind = isList() ? children().getFirst().kind() : kind();
        return kind == null ? List.of() : List.of(new Column(name, kind, isList()));
    }

    private @Nullable Kind kind() {
        return switch (field.typeType()) {
            case Type.Bool -> Kind.BOOLEAN;
            case Type.Int -> {
                Int type = (Int) field.type(new Int());
                yield type.bitWidth() == Byte.SIZE
                        ? (type.isSigned() ? Kind.BYTE : Kind.UNSIGNED_BYTE)
                        : type.bitWidth() == Long.SIZE && !type.isSigned() ? Kind.UNSIGNED_LONG : Kind.LONG;
            }
            case Type.FloatingPoint -> precision() == Precision.DOUBLE ? Kind.DOUBLE : Kind.FLOAT;
            case Type.Decimal -> ((Decimal) field.type(new Decimal())).scale() == 0 ? Kind.WHOLE_DECIMAL : Kind.DOUBLE;
            case Type.Null -> Kind.BOOLEAN;
            case Type.Utf8, Type.LargeUtf8, Type.Utf8View -> Kind.TEXT;
            case Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary ->
                isUuid() ? Kind.UUID : Kind.BYTES;
            case Type.Date -> Kind.DATE;
            case Type.Timestamp -> Kind.TIME;
            default -> null;
        };
    }

    private boolean isUuid() {
        return IntStream.range(0, field.customMetadataLength())
                .mapToObj(field::customMetadata)
                .anyMatch(entry -> "ARROW:extension:name".equals(entry.key()) && "arrow.uuid".equals(entry.value()));
    }

    private short precision() {
        return ((FloatingPoint) field.type(new FloatingPoint())).precision();
    }

    /** The values of each of its columns. */
    List<Values> read(ArrowBatch batch) throws IOException {
        if (field.dictionary() == null) {
            return readPlain(batch);
        }
        batch.nextNode();
        MemorySegment validity = batch.nextBuffer();
        MemorySegment indices = batch.nextBuffer();
        Int type = field.dictionary().indexType();
        List<@Nullable Object> values =
                dictionaries.getOrDefault(field.dictionary().id(), List.of());
        return columns("").isEmpty()
                ? List.of()
                : List.of(orNull(
                        validity, row -> values.get(Math.toIntExact(integer(indices, row, type.bitWidth(), false)))));
    }

    /** The same, as a dictionary holds them. */
    List<Values> readPlain(ArrowBatch batch) throws IOException {
        batch.nextNode();
        byte type = field.typeType();
        if (type == Type.Null) {
            return List.of(_ -> null);
        }
        if (type == Type.Union || type == Type.RunEndEncoded || type == Type.ListView || type == Type.LargeListView) {
            int buffers = switch (type) {
                case Type.RunEndEncoded -> 0;
                case Type.Union -> ((Union) field.type(new Union())).mode() == UnionMode.Dense ? 2 : 1;
                default -> 3;
            };
            for (int left = buffers; left > 0; left--) {
                batch.nextBuffer();
            }
            for (ArrowField child : children()) {
                child.read(batch);
            }
            return List.of();
        }
        MemorySegment validity = batch.nextBuffer();
        MemorySegment first =
                type == Type.Struct_ || type == Type.FixedSizeList ? MemorySegment.NULL : batch.nextBuffer();
        List<Values> values = new ArrayList<>();
        for (ArrowField child : children()) {
            values.addAll(child.read(batch));
        }
        List<Values> own = type == Type.Struct_
                ? values
                : columns("").isEmpty()
                        ? List.of()
                        : List.of(isList() ? lists(first, values.getFirst()) : singles(first, batch));
        return own.stream().map(each -> orNull(validity, each)).toList();
    }

    private static boolean bit(MemorySegment bits, long at) {
        return (bits.get(ValueLayout.JAVA_BYTE, at >>> 3) >> (at & 7) & 1) != 0;
    }

    private static Values orNull(MemorySegment validity, Values values) {
        return validity.byteSize() == 0 ? values : row -> bit(validity, row) ? values.get(row) : null;
    }

    private static long integer(MemorySegment data, long at, int bits, boolean isSigned) {
        long value = switch (bits) {
            case Byte.SIZE -> data.get(ValueLayout.JAVA_BYTE, at);
            case Short.SIZE -> data.getAtIndex(SHORT, at);
            case Integer.SIZE -> data.getAtIndex(INT, at);
            default -> data.getAtIndex(Element.LONG, at);
        };
        return isSigned ? value : value & -1L >>> (Long.SIZE - bits);
    }

    private long offset(MemorySegment offsets, long row) {
        byte type = field.typeType();
        return type == Type.FixedSizeList
                ? row * ((FixedSizeList) field.type(new FixedSizeList())).listSize()
                : integer(
                        offsets,
                        row,
                        type == Type.LargeList || type == Type.LargeUtf8 || type == Type.LargeBinary
                                ? Long.SIZE
                                : Integer.SIZE,
                        true);
    }

    private Values lists(MemorySegment offsets, Values items) {
        return row -> {
            List<@Nullable Object> list = new ArrayList<>();
            for (long item = offset(offsets, row), end = offset(offsets, row + 1); item < end; item++) {
                list.add(items.get(item));
                Objects.checkIndex(list.size(), 1 << 24);
            }
            return list;
        };
    }

    private static byte[] bytes(MemorySegment data, long from, long count) {
        return data.asSlice(from, count).toArray(ValueLayout.JAVA_BYTE);
    }

    private Values singles(MemorySegment data, ArrowBatch batch) throws IOException {
        return switch (field.typeType()) {
            case Type.Bool -> row -> bit(data, row);
            case Type.Int -> {
                Int type = (Int) field.type(new Int());
                yield row -> integer(data, row, type.bitWidth(), type.isSigned());
            }
            case Type.FloatingPoint ->
                switch (precision()) {
                    case Precision.HALF -> row -> Float.float16ToFloat(data.getAtIndex(SHORT, row));
                    case Precision.SINGLE -> row -> data.getAtIndex(FLOAT, row);
                    default -> row -> Double.longBitsToDouble(data.getAtIndex(Element.LONG, row));
                };
            case Type.Decimal -> decimals(data, (Decimal) field.type(new Decimal()));
            case Type.Date ->
                ((org.apache.arrow.flatbuf.Date) field.type(new org.apache.arrow.flatbuf.Date())).unit() == DateUnit.DAY
                        ? row -> data.getAtIndex(INT, row)
                        : row -> Math.floorDiv(
                                data.getAtIndex(Element.LONG, row),
                                Duration.ofDays(1).toMillis());
            case Type.Timestamp -> {
                ChronoUnit unit = List.of(ChronoUnit.SECONDS, ChronoUnit.MILLIS, ChronoUnit.MICROS, ChronoUnit.NANOS)
                        .get(((Timestamp) field.type(new Timestamp())).unit());
                yield row -> Instant.EPOCH.plus(data.getAtIndex(Element.LONG, row), unit);
            }
            case Type.FixedSizeBinary -> {
                int width = ((FixedSizeBinary) field.type(new FixedSizeBinary())).byteWidth();
                yield row -> bytes(data, row * width, width);
            }
            case Type.Utf8View, Type.BinaryView -> views(data, batch);
            default -> {
                MemorySegment text = batch.nextBuffer();
                yield row -> bytes(text, offset(data, row), offset(data, row + 1) - offset(data, row));
            }
        };
    }

    private static Values decimals(MemorySegment data, Decimal type) {
        int width = type.bitWidth() / Byte.SIZE;
        return row -> {
            byte[] bigEndian = new byte[Math.clamp(width, 1, 32)];
            IntStream.range(0, width)
                    .forEach(at -> bigEndian[width - 1 - at] = data.get(ValueLayout.JAVA_BYTE, row * width + at));
            BigDecimal value = new BigDecimal(new BigInteger(bigEndian), type.scale());
            return type.scale() == 0 ? (Object) value.unscaledValue().toByteArray() : value;
        };
    }

    /** A view is a length and then its bytes, if they are few, or else their start, their buffer and their place. */
    private static Values views(MemorySegment views, ArrowBatch batch) throws IOException {
        List<MemorySegment> buffers = new ArrayList<>();
        for (int left = batch.nextViewCount(); left > 0; left--) {
            buffers.add(batch.nextBuffer());
        }
        return row -> {
            MemorySegment view = views.asSlice(row * VIEW_BYTES, VIEW_BYTES);
            int length = view.getAtIndex(INT, 0);
            return length <= LONGEST_INLINE_VIEW
                    ? bytes(view, Integer.BYTES, length)
                    : bytes(buffers.get(view.getAtIndex(INT, 2)), view.getAtIndex(INT, 3), length);
        };
    }
}
