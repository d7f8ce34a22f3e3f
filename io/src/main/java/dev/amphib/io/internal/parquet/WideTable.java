package dev.amphib.io.internal.parquet;

import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Records;
import dev.amphib.io.internal.text.Row;
import dev.amphib.io.internal.text.TableReader;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A table with a column for each dimension. It is read as a CSV of the same cells would be. */
final class WideTable implements Records, Closeable {
    private final Source source;
    private final Iterator<Part> parts;
    private final List<ColumnReader> readers = new ArrayList<>();
    private @Nullable ParquetFileReader file;
    private List<String> header = List.of();
    private @Nullable RangeIndex range;
    private int record;
    private int records;
    private long rowsLeft;
    private long row;

    private WideTable(Source source, List<Part> parts) {
        this.source = source;
        this.parts = parts.iterator();
    }

    /** Whether it has no list that could be a vector, but several columns of floats. */
    static boolean recognises(Source source, Part first) throws IOException {
        try (ParquetFileReader file = first.open(source)) {
            List<ColumnSchema> columns = first.columnsOf(file);
            return source.choices().matrix == null
                    && columns.stream()
                            .noneMatch(column -> column.maxRepetitionLevel() > 0
                                    && !source.choices().keeps(Leaves.nameOf(column))
                                    && (Leaves.isFloating(column)
                                            || Leaves.isInteger(column)
                                            || Leaves.isDecimal(column)))
                    && columns.stream().filter(Leaves::isFloating).count() > 1;
        }
    }

    static Contents read(Source source, List<Part> parts) throws IOException {
        source.note("a column for each dimension");
        try (WideTable table = new WideTable(source, parts)) {
            table.openNext();
            return TableReader.read(source, "row", table.header, table);
        }
    }

    private void openNext() throws IOException {
        close();
        Part part = parts.next();
        ParquetFileReader opened = part.open(source);
        file = opened;
        List<ColumnSchema> columns = part.columnsOf(opened);
        List<String> names = new ArrayList<>(Leaves.namesOf(columns));
        RangeIndex index = RangeIndex.of(opened.getFileMetaData());
        range = index == null || index.isRowNumbers() ? null : index;
        if (range != null) {
            names.addFirst(IdColumn.nameOf(range));
        }
        if (!header.isEmpty() && !header.equals(names)) {
            throw source.fault(part.file().getFileName() + " has other columns than the parts before it");
        }
        header = names;
        rowsLeft = opened.getFileMetaData().numRows();
        columns.stream().filter(_ -> rowsLeft > 0).forEach(column -> readers.add(Leaves.open(source, opened, column)));
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (rowsLeft == 0 && parts.hasNext()) {
            openNext();
        }
        if (rowsLeft == 0) {
            return null;
        }
        if (record == records) {
            readers.forEach(ColumnReader::nextBatch);
            records = readers.getFirst().getRecordCount();
            record = 0;
        }
        List<String> cells = new ArrayList<>(header.size());
        if (range != null) {
            cells.add(range.id(Objects.requireNonNull(file).getFileMetaData().numRows() - rowsLeft));
        }
        for (ColumnReader reader : readers) {
            Cell cell =
                    reader.getColumnSchema().maxRepetitionLevel() > 0 ? null : ParquetAttributes.cellAt(reader, record);
            cells.add(cell == null ? "" : cell.texts().getFirst());
        }
        record++;
        rowsLeft--;
        return new Row(row++, cells);
    }

    @Override
    public void close() throws IOException {
        readers.forEach(ColumnReader::close);
        readers.clear();
        record = records;
        if (file != null) {
            file.close();
        }
    }
}
