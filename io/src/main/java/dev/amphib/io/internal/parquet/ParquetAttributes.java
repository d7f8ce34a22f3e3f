package dev.amphib.io.internal.parquet;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Attributes in Parquet: its columns of single values and of lists of text, and the keys of a partitioned folder. */
public final class ParquetAttributes {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    private final Source source;
    private final CellTable table;

    private ParquetAttributes(Source source) throws IOException {
        this.source = source;
        this.table = new CellTable(source, "row");
    }

    public static CellTable read(Source source) throws IOException {
        ParquetAttributes reader = new ParquetAttributes(source);
        for (Part part : Parts.of(source).files()) {
            source.throughLibrary(part.format(), () -> reader.readPart(part));
        }
        return reader.table.finish();
    }

    private int readPart(Part part) throws IOException {
        List<ColumnReader> readers = new ArrayList<>();
        // Hardwood hangs if a column is closed after its file.
        try (ParquetFileReader file = part.open(source);
                Closeable _ = () -> readers.forEach(ColumnReader::close)) {
            Map<Integer, Cell> constants = new LinkedHashMap<>();
            List<Integer> columns = new ArrayList<>();
            List<ColumnSchema> stored = part.columnsOf(file);
            for (ColumnSchema schema : stored) {
                String name = Leaves.nameOf(schema);
                int column = table.column(name);
                table.declare(column, kindOf(schema));
                if (CellTable.isWanted(source, name) && kindOf(schema) == Cell.Kind.OTHER) {
                    constants.put(column, Cell.OTHER);
                } else if (CellTable.isWanted(source, name)
                        && file.getFileMetaData().numRows() > 0) {
                    readers.add(Leaves.open(source, file, schema));
                    columns.add(column);
                }
            }
            part.partition().forEach((name, cell) -> {
                if (!Leaves.namesOf(stored).contains(name)) {
                    constants.put(table.column(name), cell);
                }
            });
            DeltaSchema delta = part.schema();
            if (delta != null) {
                delta.plainNames().forEach(table::column);
            }
            RangeIndex range = RangeIndex.of(file.getFileMetaData());
            readRows(
                    file.getFileMetaData().numRows(),
                    readers,
                    columns,
                    constants,
                    range == null || range.isRowNumbers() ? null : range);
        }
        return table.size();
    }

    private void readRows(
            long rows,
            List<ColumnReader> readers,
            List<Integer> columns,
            Map<Integer, Cell> constants,
            @Nullable RangeIndex range)
            throws IOException {
        for (long row = 0; row < rows; ) {
            long count = rows - row;
            for (ColumnReader reader : readers) {
                if (!reader.nextBatch()
                        || reader.getRecordCount() != readers.getFirst().getRecordCount()
                        || reader.getRecordCount() == 0) {
                    throw source.fault("is damaged: its columns differ in length, from row " + table.size());
                }
                count = reader.getRecordCount();
            }
            for (int record = 0; record < count; record++, row++) {
                for (int i = 0; i < readers.size(); i++) {
                    Cell cell = cellAt(readers.get(i), record);
                    if (cell != null) {
                        table.add(columns.get(i), cell);
                    }
                }
                for (Map.Entry<Integer, Cell> constant : constants.entrySet()) {
                    table.add(constant.getKey(), constant.getValue());
                }
                if (range != null) {
                    table.add(table.column(IdColumn.nameOf(range)), Cell.of(Cell.Kind.INTEGER, range.id(row)));
                }
                table.endRow(table.size(), 0);
            }
        }
    }

    private static Cell.Kind kindOf(ColumnSchema column) {
        Cell.Kind single = switch (column.logicalType()) {
            case LogicalType.DecimalType decimal -> decimal.scale() == 0 ? Cell.Kind.INTEGER : Cell.Kind.FLOAT;
            case null, default ->
                Leaves.isInteger(column)
                        ? Cell.Kind.INTEGER
                        : Leaves.isFloating(column)
                                ? Cell.Kind.FLOAT
                                : column.type() == PhysicalType.BOOLEAN ? Cell.Kind.BOOLEAN : Cell.Kind.TEXT;
        };
        if (column.maxRepetitionLevel() == 0) {
            return single;
        }
        String name = Leaves.nameOf(column);
        boolean isPlainList = column.maxRepetitionLevel() == 1
                && !isWithinList(column)
                && !(single == Cell.Kind.INTEGER && name.endsWith(".indices"));
        return isPlainList
                        && (single == Cell.Kind.TEXT || (single == Cell.Kind.INTEGER && !Names.suggestsVectors(name)))
                ? Cell.Kind.TAGS
                : Cell.Kind.OTHER;
    }

    /** Whether it is one field of a map, or of a list's structs. */
    private static boolean isWithinList(ColumnSchema column) {
        return String.join(".", column.fieldPath().elements())
                .replaceFirst("\\.(list|bag)\\.(element|item|array|array_element)$", "")
                .matches("(?s).*\\.(key_value|map|list|bag)\\..*");
    }

    /** Null for a missing value. */
    static @Nullable Cell cellAt(ColumnReader column, int record) {
        if (column.getColumnSchema().maxRepetitionLevel() == 0) {
            String text = column.getLeafValidity().isNull(record) ? null : spell(column, record);
            Cell.Kind kind = text == null ? null : kindOf(column.getColumnSchema());
            return text == null || kind == null || (kind == Cell.Kind.FLOAT && text.equals("NaN"))
                    ? null
                    : Cell.of(kind, text);
        }
        IntStream places = VectorColumn.placesOf(column, record);
        return places == null
                ? null
                : new Cell(
                        Cell.Kind.TAGS,
                        places.filter(at -> !column.getLeafValidity().isNull(at))
                                .mapToObj(at -> spell(column, at))
                                .toList());
    }

    /** Dates and times are spelled so that their text sorts as they do. */
    private static String spell(ColumnReader column, int at) {
        ColumnSchema schema = column.getColumnSchema();
        return switch (schema.logicalType()) {
            case LogicalType.DecimalType _ -> Leaves.decimalAt(column, at).toPlainString();
            case LogicalType.DateType _ ->
                LocalDate.ofEpochDay(Leaves.integerAt(column, at)).toString();
            case LogicalType.TimestampType time ->
                spell(Instant.EPOCH.plus(
                        Leaves.integerAt(column, at),
                        ChronoUnit.valueOf(time.unit().name())));
            case LogicalType.TimeType time ->
                DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(
                        Leaves.integerAt(column, at),
                        ChronoUnit.valueOf(time.unit().name())));
            case LogicalType.UuidType _ -> IdColumn.uuidOf(Leaves.bytesAt(column, at));
            case LogicalType.Float16Type _ -> Float.toString((float) Leaves.numberAt(column, at));
            case null, default ->
                switch (schema.type()) {
                    case BOOLEAN -> Boolean.toString(column.getBooleans()[at]);
                    case INT32, INT64 ->
                        Leaves.isUnsigned(schema)
                                ? Long.toUnsignedString(Leaves.integerAt(column, at))
                                : Long.toString(Leaves.integerAt(column, at));
                    case FLOAT -> Float.toString(column.getFloats()[at]);
                    case DOUBLE -> Double.toString(column.getDoubles()[at]);
                    case INT96 -> {
                        ByteBuffer bytes =
                                ByteBuffer.wrap(Leaves.bytesAt(column, at)).order(LITTLE_ENDIAN);
                        yield spell(Instant.EPOCH
                                .plusNanos(bytes.getLong())
                                .plus(bytes.getInt() - JULIAN_DAY_OF_1970, ChronoUnit.DAYS));
                    }
                    default ->
                        Objects.requireNonNullElseGet(
                                IdColumn.textOf(Leaves.bytesAt(column, at)),
                                () -> HexFormat.of().formatHex(Leaves.bytesAt(column, at)));
                };
        };
    }

    private static String spell(Instant time) {
        return DateTimeFormatter.ISO_LOCAL_DATE_TIME
                .format(time.atOffset(ZoneOffset.UTC))
                .replace('T', ' ');
    }
}
