package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.InputFile;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parquet, through Hardwood: a list column of numbers and an optional id column, in a file or a folder of parts. */
public final class ParquetReader {
    private static final int BATCH_ROWS = 256;
    private static final String PANDAS_INDEX = "__index_level_0__";

    private final Source source;
    private final RowSpool rows;
    private @Nullable List<String> columnsOfFirstPart;

    private ParquetReader(Source source) throws IOException {
        this.source = source;
        this.rows = new RowSpool(source, "row");
    }

    public static Contents read(Source source) throws IOException {
        ParquetReader reader = new ParquetReader(source);
        List<Path> parts = parts(source);
        for (Path part : parts) {
            source.throughLibrary(
                    "Parquet" + (parts.size() > 1 ? " in " + part.getFileName() : ""), () -> reader.readPart(part));
        }
        return reader.rows.finish();
    }

    /** In name order, with numbers by value. Names that start with _ or . are Spark's markers and checksums. */
    private static List<Path> parts(Source source) throws IOException {
        Path path = source.seekable();
        if (!Files.isDirectory(path)) {
            return List.of(path);
        }
        Pattern digits = Pattern.compile("\\d{1,20}");
        try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> parts = files.filter(Files::isRegularFile)
                    .filter(file -> path.relativize(file)
                            .toString()
                            .matches("(?i)(?![_.])(?!.*/[_.])(.*\\.(parquet|parq|pq)|(.*/)?part-[^.]*)"))
                    .sorted(Comparator.comparing(file -> digits.matcher(file.toString())
                            .replaceAll(number -> "0".repeat(20 - number.group().length()) + number.group())))
                    .toList();
            if (parts.isEmpty()) {
                throw source.fault("is a folder with no Parquet files in it");
            }
            source.note(parts.size() + " part files");
            return parts;
        }
    }

    private long readPart(Path part) throws IOException {
        try (ParquetFileReader file = ParquetFileReader.open(InputFile.of(part))) {
            List<ColumnSchema> columns = file.getFileSchema().getColumns();
            ColumnSchema vectors = vectorColumn(columns);
            ColumnSchema ids = idColumn(columns);
            List<String> used = ids == null ? List.of(nameOf(vectors)) : List.of(nameOf(vectors), nameOf(ids));
            if (columnsOfFirstPart != null && !columnsOfFirstPart.equals(used)) {
                throw source.fault(
                        part.getFileName() + " has the columns " + Names.list(used) + ", unlike the parts before it");
            }
            columnsOfFirstPart = used;
            source.note("Parquet column " + Names.quote(nameOf(vectors))
                    + (ids == null ? "" : "; ids from column " + Names.quote(nameOf(ids))));
            if (file.getFileMetaData().numRows() > 0) {
                try (ColumnReader values = open(file, vectors);
                        ColumnReader names = ids == null ? null : open(file, ids)) {
                    while (values.nextBatch()) {
                        readBatch(values, names == null || !names.nextBatch() ? null : idsOf(names));
                    }
                }
            }
        }
        return rows.rows();
    }

    private static ColumnReader open(ParquetFileReader file, ColumnSchema column) {
        return file.buildColumnReader(column.columnIndex())
                .batchSize(BATCH_ROWS)
                .build();
    }

    private static String nameOf(ColumnSchema column) {
        return String.join(".", column.fieldPath().elements())
                .replaceFirst("(\\.(list|bag))?\\.(element|item|array|array_element)$", "");
    }

    private static boolean isFloating(ColumnSchema column) {
        return column.type() == PhysicalType.FLOAT
                || column.type() == PhysicalType.DOUBLE
                || column.logicalType() instanceof LogicalType.Float16Type;
    }

    private static boolean isInteger(ColumnSchema column) {
        return (column.type() == PhysicalType.INT32 || column.type() == PhysicalType.INT64)
                && (column.logicalType() == null || column.logicalType() instanceof LogicalType.IntType);
    }

    private ColumnSchema vectorColumn(List<ColumnSchema> columns) {
        List<ColumnSchema> lists = columns.stream()
                .filter(column -> column.maxRepetitionLevel() == 1 && (isFloating(column) || isInteger(column)))
                .toList();
        if (source.choices().matrix == null
                && source.choices().role != Role.TRUTH
                && lists.stream().anyMatch(ParquetReader::isFloating)) {
            lists = lists.stream().filter(ParquetReader::isFloating).toList();
        }
        if (lists.isEmpty()) {
            boolean nested = columns.stream().anyMatch(column -> column.maxRepetitionLevel() > 1);
            throw source.fault("has no column that is a list of numbers" + (nested ? ", only lists of lists" : "")
                    + "; its columns are " + Names.list(namesOf(columns)));
        }
        return lists.get(Names.chooseMatrix(source, namesOf(lists)));
    }

    private @Nullable ColumnSchema idColumn(List<ColumnSchema> columns) {
        List<ColumnSchema> candidates = columns.stream()
                .filter(column -> column.maxRepetitionLevel() == 0
                        && (isInteger(column) || column.type() == PhysicalType.BYTE_ARRAY))
                .filter(column -> source.choices().namesIdColumn()
                        || column.fieldPath().elements().size() == 1)
                .toList();
        if (candidates.size() > 1 && !source.choices().namesIdColumn()) {
            candidates = candidates.stream()
                    .filter(column -> !column.name().equals(PANDAS_INDEX))
                    .toList();
        }
        int chosen = Names.chooseIds(source, namesOf(candidates));
        return chosen < 0 ? null : candidates.get(chosen);
    }

    private static List<String> namesOf(List<ColumnSchema> columns) {
        return columns.stream().map(ParquetReader::nameOf).toList();
    }

    private void readBatch(ColumnReader values, @Nullable IntFunction<String> ids) {
        int listLayer = IntStream.range(0, values.getLayerCount())
                .filter(layer -> values.getLayerKind(layer) == LayerKind.REPEATED)
                .findFirst()
                .orElseThrow();
        int[] offsets = values.getLayerOffsets(listLayer);
        IntToDoubleFunction numbers = numbersOf(values);
        var present = values.getLeafValidity();
        for (int record = 0; record < values.getRecordCount(); record++) {
            rows.startRow(rows.rows());
            for (int layer = 0; layer <= listLayer; layer++) {
                if (values.getLayerValidity(layer).isNull(record)) {
                    throw rows.fault("has a null in place of its vector");
                }
            }
            if (ids != null) {
                rows.addId(ids.apply(record));
            }
            for (int at = offsets[record]; at < offsets[record + 1]; at++) {
                if (present.isNull(at)) {
                    throw rows.valueFault("is null");
                }
                rows.add(numbers.applyAsDouble(at));
            }
            rows.endRow();
        }
    }

    private static IntToDoubleFunction numbersOf(ColumnReader column) {
        return switch (column.getColumnSchema().type()) {
            case FLOAT -> at -> column.getFloats()[at];
            case DOUBLE -> at -> column.getDoubles()[at];
            case INT32, INT64 -> at -> (double) integerAt(column, at);
            default -> {
                ByteBuffer halves = ByteBuffer.wrap(column.getBinaryValues()).order(LITTLE_ENDIAN);
                yield at -> Float.float16ToFloat(halves.getShort(column.getBinaryOffsets()[at]));
            }
        };
    }

    private static long integerAt(ColumnReader column, int at) {
        if (column.getColumnSchema().type() == PhysicalType.INT64) {
            return column.getLongs()[at];
        }
        return isUnsigned(column) ? Integer.toUnsignedLong(column.getInts()[at]) : column.getInts()[at];
    }

    private static boolean isUnsigned(ColumnReader column) {
        return column.getColumnSchema().logicalType() instanceof LogicalType.IntType type && !type.isSigned();
    }

    private IntFunction<String> idsOf(ColumnReader column) {
        String[] texts = column.getColumnSchema().type() == PhysicalType.BYTE_ARRAY ? column.getStrings() : null;
        return record -> {
            if (column.getLeafValidity().isNull(record)) {
                throw rows.fault("has a null id");
            }
            if (texts != null) {
                return texts[record];
            }
            return isUnsigned(column)
                    ? Long.toUnsignedString(integerAt(column, record))
                    : Long.toString(integerAt(column, record));
        };
    }
}
