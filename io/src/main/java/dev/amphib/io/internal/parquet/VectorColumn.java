package dev.amphib.io.internal.parquet;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Sparse;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The vectors of one Parquet file: a list of numbers, or Spark's struct, in which any row may be sparse. */
final class VectorColumn implements AutoCloseable {
    private static final String VALUES = ".values";

    private final ColumnReader values;
    private final @Nullable ColumnReader indices;
    private final @Nullable ColumnReader sizes;

    VectorColumn(Source source, ParquetFileReader file, List<ColumnSchema> columns, ColumnSchema column) {
        ColumnSchema indexColumn = sibling(columns, column, "indices");
        ColumnSchema sizeColumn = sibling(columns, column, "size");
        if (indexColumn != null && sizeColumn == null) {
            throw source.fault("has sparse vectors of no stated size in " + Names.quote(Leaves.nameOf(column))
                    + ". Save them as dense lists");
        }
        this.values = Leaves.open(source, file, column);
        this.indices = indexColumn == null ? null : Leaves.open(source, file, indexColumn);
        this.sizes = indexColumn == null || sizeColumn == null ? null : Leaves.open(source, file, sizeColumn);
    }

    private static @Nullable ColumnSchema sibling(List<ColumnSchema> columns, ColumnSchema values, String field) {
        String name = Leaves.nameOf(values);
        int found = name.endsWith(VALUES)
                ? Leaves.namesOf(columns).indexOf(name.substring(0, name.length() - VALUES.length()) + "." + field)
                : -1;
        return found >= 0 && Leaves.isInteger(columns.get(found)) ? columns.get(found) : null;
    }

    static ColumnSchema choose(Source source, List<ColumnSchema> columns, @Nullable String wanted) {
        List<ColumnSchema> lists = columns.stream()
                .filter(column -> column.maxRepetitionLevel() == 1
                        && (Leaves.isFloating(column) || Leaves.isInteger(column) || Leaves.isDecimal(column)))
                .toList();
        if (lists.isEmpty()) {
            boolean nested = columns.stream().anyMatch(column -> column.maxRepetitionLevel() > 1);
            throw source.fault("has no column that is a list of numbers" + (nested ? ", only lists of lists" : "")
                    + "; its columns are " + Names.list(Leaves.namesOf(columns)));
        }
        if (wanted == null && source.choices().role != Role.TRUTH) {
            lists = preferring(lists, VectorColumn::isLikelyVector);
            lists = preferring(
                    lists,
                    column -> sibling(columns, column, "indices") == null || sibling(columns, column, "size") != null);
        }
        List<String> names = Leaves.namesOf(lists);
        boolean namesStruct =
                wanted != null && Names.find(names, wanted) < 0 && Names.find(names, wanted + VALUES) >= 0;
        return lists.get(Names.chooseMatrix(source, names, namesStruct ? wanted + VALUES : wanted));
    }

    private static List<ColumnSchema> preferring(List<ColumnSchema> columns, Predicate<ColumnSchema> test) {
        return columns.stream().anyMatch(test) ? columns.stream().filter(test).toList() : columns;
    }

    /** Wider integers are mostly tokens or categories, but bytes are a quantised embedding. */
    private static boolean isLikelyVector(ColumnSchema column) {
        String name = Leaves.nameOf(column);
        return Leaves.isFloating(column)
                || (column.logicalType() instanceof LogicalType.IntType type
                        && type.bitWidth() == Byte.SIZE
                        && !name.contains("mask")
                        && !name.endsWith("_ids"))
                || (Names.suggestsVectors(name) && !name.endsWith(".indices"));
    }

    /** Reads the next records, and returns how many there are; 0 at the end. */
    int nextBatch() {
        if (indices != null && sizes != null) {
            indices.nextBatch();
            sizes.nextBatch();
        }
        return values.nextBatch() ? values.getRecordCount() : 0;
    }

    void addTo(RowSpool rows, int record) {
        IntStream places = placesOf(values, record);
        if (places == null) {
            throw rows.fault("has a null in place of its vector");
        }
        DoubleStream numbers = places.mapToDouble(at -> {
            if (values.getLeafValidity().isNull(at)) {
                throw rows.valueFault("is null");
            }
            return Leaves.numberAt(values, at);
        });
        ColumnReader sparse = indices;
        IntStream filled = sparse == null ? null : placesOf(sparse, record);
        if (sparse == null
                || filled == null
                || sizes == null
                || sizes.getLeafValidity().isNull(record)) {
            numbers.forEachOrdered(rows::add);
        } else {
            Sparse.add(
                    rows,
                    Leaves.integerAt(sizes, record),
                    filled.mapToLong(at -> Leaves.integerAt(sparse, at)).toArray(),
                    numbers.toArray());
        }
    }

    /** Where a record's list lies among the leaf values, or null if it is null. */
    static @Nullable IntStream placesOf(ColumnReader list, int record) {
        for (int layer = 0; !list.getLayerValidity(layer).isNull(record); layer++) {
            if (list.getLayerKind(layer) == LayerKind.REPEATED) {
                int[] offsets = list.getLayerOffsets(layer);
                return IntStream.range(offsets[record], offsets[record + 1]);
            }
        }
        return null;
    }

    @Override
    public void close() {
        Stream.of(values, indices, sizes).filter(Objects::nonNull).forEach(ColumnReader::close);
    }
}
