package dev.amphib.io.internal.parquet;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The names and types of Parquet's leaf columns, and their values. */
final class Leaves {
    private static final int BATCH_ROWS = 256;

    private Leaves() {}

    static String nameOf(ColumnSchema column) {
        String path = String.join(".", column.fieldPath().elements());
        return DottedNames.restored(
                column.maxRepetitionLevel() == 0
                        ? path
                        : path.replaceFirst("(\\.(list|bag))?\\.(element|item|array|array_element)$", ""));
    }

    static List<String> namesOf(List<ColumnSchema> columns) {
        return columns.stream().map(Leaves::nameOf).toList();
    }

    static boolean isFloating(ColumnSchema column) {
        return column.type() == PhysicalType.FLOAT
                || column.type() == PhysicalType.DOUBLE
                || column.logicalType() instanceof LogicalType.Float16Type;
    }

    static boolean isInteger(ColumnSchema column) {
        return (column.type() == PhysicalType.INT32 || column.type() == PhysicalType.INT64)
                && (column.logicalType() == null || column.logicalType() instanceof LogicalType.IntType);
    }

    static boolean isDecimal(ColumnSchema column) {
        return column.logicalType() instanceof LogicalType.DecimalType;
    }

    static boolean isUnsigned(ColumnSchema column) {
        return column.logicalType() instanceof LogicalType.IntType type && !type.isSigned();
    }

    /** All readers of a file step through the same records together. */
    static ColumnReader open(Source source, ParquetFileReader file, ColumnSchema column) {
        for (RowGroup group : file.getFileMetaData().rowGroups()) {
            if (group.columns().get(column.columnIndex()).metaData().totalCompressedSize() > Integer.MAX_VALUE) {
                throw source.fault(
                        "has over 2 GiB of the column " + Names.quote(nameOf(column))
                                + " in one row group, which is not supported. Save it with smaller groups, as with row_group_size=100_000");
            }
        }
        return file.buildColumnReader(column.columnIndex())
                .batchSize(BATCH_ROWS)
                .build();
    }

    static double numberAt(ColumnReader column, int at) {
        if (isDecimal(column.getColumnSchema())) {
            return decimalAt(column, at).doubleValue();
        }
        return switch (column.getColumnSchema().type()) {
            case FLOAT -> column.getFloats()[at];
            case DOUBLE -> column.getDoubles()[at];
            case INT32, INT64 -> (double) integerAt(column, at);
            default ->
                Float.float16ToFloat(ByteBuffer.wrap(column.getBinaryValues())
                        .order(LITTLE_ENDIAN)
                        .getShort(column.getBinaryOffsets()[at]));
        };
    }

    static long integerAt(ColumnReader column, int at) {
        if (column.getColumnSchema().type() == PhysicalType.INT64) {
            return column.getLongs()[at];
        }
        return isUnsigned(column.getColumnSchema())
                ? Integer.toUnsignedLong(column.getInts()[at])
                : column.getInts()[at];
    }

    static BigDecimal decimalAt(ColumnReader column, int at) {
        ColumnSchema schema = column.getColumnSchema();
        boolean isBytes = schema.type() != PhysicalType.INT32 && schema.type() != PhysicalType.INT64;
        return new BigDecimal(
                isBytes ? new BigInteger(bytesAt(column, at)) : BigInteger.valueOf(integerAt(column, at)),
                Math.clamp(((LogicalType.DecimalType) schema.logicalType()).scale(), 0, Source.MAX_ID_BYTES));
    }

    static byte[] bytesAt(ColumnReader column, int at) {
        int[] offsets = column.getBinaryOffsets();
        return Arrays.copyOfRange(column.getBinaryValues(), offsets[at], offsets[at + 1]);
    }
}
