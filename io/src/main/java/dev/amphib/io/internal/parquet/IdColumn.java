package dev.amphib.io.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.schema.ColumnSchema;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Spells a Parquet column's values as ids, in the same way for every part. */
final class IdColumn {
    private static final String PANDAS_INDEX = "__index_level_0__";

    private final Source source;
    private final RowSpool rows;

    /** Whether bytes of no stated type are text, as the first batch has shown. */
    private @Nullable Boolean bytesAreText;

    IdColumn(Source source, RowSpool rows) {
        this.source = source;
        this.rows = rows;
    }

    /** The name of the column or range index that holds the ids, or null. */
    static @Nullable String choose(Source source, List<ColumnSchema> columns, @Nullable RangeIndex range) {
        boolean isNamed = source.choices().namesIdColumn();
        List<ColumnSchema> single = columns.stream()
                .filter(column -> column.maxRepetitionLevel() == 0
                        && (isNamed || column.fieldPath().elements().size() == 1))
                .toList();
        boolean hasUsual = single.stream().anyMatch(IdColumn::isUsual);
        List<String> names = new ArrayList<>(Leaves.namesOf(single.stream()
                .filter(column -> isUsual(column)
                        || (isOpaque(column) && !hasUsual)
                        || ((isOpaque(column) || Leaves.isFloating(column) || Leaves.isDecimal(column))
                                && (isNamed || Names.suggestsIds(column.name()))))
                .toList()));
        if (range != null) {
            names.add(nameOf(range));
        }
        if (names.size() > 1 && !isNamed) {
            names.remove(PANDAS_INDEX);
        }
        int chosen = Names.chooseIds(source, names);
        return chosen < 0 ? null : names.get(chosen);
    }

    static String nameOf(RangeIndex range) {
        return range.name().isEmpty() ? PANDAS_INDEX : range.name();
    }

    private static boolean isUsual(ColumnSchema column) {
        return Leaves.isInteger(column) || (column.type() == PhysicalType.BYTE_ARRAY && !Leaves.isDecimal(column));
    }

    /** A type that is more often a key than a measure. */
    private static boolean isOpaque(ColumnSchema column) {
        return column.logicalType() instanceof LogicalType.UuidType
                || (column.logicalType() instanceof LogicalType.DecimalType decimal && decimal.scale() == 0)
                || (column.type() == PhysicalType.FIXED_LEN_BYTE_ARRAY && column.logicalType() == null);
    }

    String idAt(ColumnReader column, int record) {
        ColumnSchema schema = column.getColumnSchema();
        if (column.getLeafValidity().isNull(record)) {
            throw rows.fault("has a null id");
        }
        if (Leaves.isDecimal(schema)) {
            return Leaves.decimalAt(column, record).stripTrailingZeros().toPlainString();
        }
        if (Leaves.isInteger(schema)) {
            long id = Leaves.integerAt(column, record);
            return Leaves.isUnsigned(schema) ? Long.toUnsignedString(id) : Long.toString(id);
        }
        if (Leaves.isFloating(schema)) {
            return ofFloat(Leaves.numberAt(column, record), schema.type());
        }
        byte[] bytes = Leaves.bytesAt(column, record);
        if (schema.logicalType() instanceof LogicalType.UuidType) {
            return uuidOf(bytes);
        }
        if (schema.logicalType() == null && !bytesAreText(column)) {
            return HexFormat.of().formatHex(bytes);
        }
        String text = textOf(bytes);
        if (text == null) {
            throw rows.fault("has an id that is not UTF-8 text");
        }
        return text;
    }

    private String ofFloat(double id, PhysicalType type) {
        double lastExact = type == PhysicalType.DOUBLE ? 0x1p53 : type == PhysicalType.FLOAT ? 0x1p24 : 0x1p11;
        if (!(Math.abs(id) <= lastExact)) {
            throw rows.fault("has the id " + id
                    + ", which its floating-point type cannot hold exactly. Save the ids as integers or text");
        }
        return id == Math.rint(id)
                ? Long.toString((long) id)
                : type == PhysicalType.DOUBLE ? Double.toString(id) : Float.toString((float) id);
    }

    private boolean bytesAreText(ColumnReader column) {
        if (bytesAreText == null) {
            bytesAreText = IntStream.range(0, column.getRecordCount())
                    .filter(record -> !column.getLeafValidity().isNull(record))
                    .mapToObj(record -> textOf(Leaves.bytesAt(column, record)))
                    .allMatch(text -> text != null && text.chars().allMatch(c -> c >= '\t'));
            if (!bytesAreText) {
                source.note("binary ids are read as hexadecimal");
            }
        }
        return bytesAreText;
    }

    static String uuidOf(byte[] bytes) {
        ByteBuffer halves = ByteBuffer.wrap(bytes);
        return new UUID(halves.getLong(), halves.getLong()).toString();
    }

    static @Nullable String textOf(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return Arrays.equals(text.getBytes(UTF_8), bytes) ? text : null;
    }
}
