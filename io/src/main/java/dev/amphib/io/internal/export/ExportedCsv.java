package dev.amphib.io.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.writer.CsvWriter;
import dev.amphib.AttributeType;
import dev.amphib.Item;
import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.attributes.TypedTable;
import dev.amphib.io.internal.json.JsonTree;
import dev.amphib.io.internal.results.CsvResults;
import dev.amphib.io.internal.results.Shown;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Numbers;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Items as CSV that can be read back exactly. A missing value is an empty cell, and vectors and tags are JSON lists. Text gets an
 * apostrophe in front if it is empty, starts with one, or would run as a formula in a spreadsheet.
 */
public final class ExportedCsv {
    /** Twice the engine's limit on a text, as quotes are doubled. */
    private static final int LONGEST_CELL = 200_000_002;

    private ExportedCsv() {}

    static long write(Iterator<Item> items, ExportSchema schema, OutputStream out) throws IOException {
        CsvWriter csv = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
        csv.writeRecord(
                Stream.concat(Stream.of(schema.idColumn(), schema.vectorColumn()), schema.types().keySet().stream())
                        .map(ExportedCsv::spell)
                        .toList());
        long count = 0;
        for (; items.hasNext(); count++) {
            Item item = items.next();
            csv.writeRecord(Stream.concat(
                            Stream.of(
                                    spell(item.id()),
                                    Arrays.toString(item.vector()).replace(" ", "")),
                            schema.types().keySet().stream()
                                    .map(name -> spell(item.attributes().get(name))))
                    .toList());
        }
        csv.flush();
        return count;
    }

    private static String spell(@Nullable Object value) {
        return value instanceof String text
                ? (text.isEmpty() || text.startsWith("'") ? "'" + text : CsvResults.asText(text))
                : Shown.spell(value);
    }

    private static String unguarded(String cell) {
        return cell.startsWith("'") ? cell.substring(1) : cell;
    }

    public static Contents read(Source source, ExportSchema schema) throws IOException {
        RowSpool rows = new RowSpool(source, "line");
        CellTable cells = read(source, schema, rows);
        return source.choices().keptColumns.isEmpty()
                ? rows.finish()
                : rows.finish().with(TypedTable.ofKept(source, cells));
    }

    public static CellTable readAttributes(Source source, ExportSchema schema) throws IOException {
        return read(source, schema, null);
    }

    private static CellTable read(Source source, ExportSchema schema, @Nullable RowSpool rows) throws IOException {
        CellTable cells = new CellTable(source, "line");
        List<String> names = List.copyOf(schema.types().keySet());
        names.forEach(cells::column);
        CsvRecordHandler limits = CsvRecordHandler.builder()
                .maxFields(names.size() + 2)
                .maxRecordSize(Integer.MAX_VALUE - 8)
                .maxFieldSize(LONGEST_CELL)
                .build();
        try (CsvReader<CsvRecord> csv = CsvReader.builder()
                .maxBufferSize(2 * LONGEST_CELL)
                .build(limits, new InputStreamReader(source.open(), UTF_8))) {
            for (CsvRecord record : csv) {
                if (record.getStartingLineNumber() == 1) {
                    continue;
                }
                if (rows == null) {
                    cells.add(cells.column(schema.idColumn()), Cell.of(Cell.Kind.TEXT, unguarded(record.getField(0))));
                } else {
                    rows.startRow(record.getStartingLineNumber());
                    if (source.choices().wantsIds()) {
                        rows.addId(unguarded(record.getField(0)));
                    }
                    Numbers.addList(rows, record.getField(1));
                    rows.endRow();
                }
                for (int column = 0; column < names.size(); column++) {
                    if (!record.getField(column + 2).isEmpty()) {
                        cells.add(
                                column,
                                cellOf(
                                        record.getField(column + 2),
                                        schema.types().get(names.get(column))));
                    }
                }
                cells.endRow(record.getStartingLineNumber(), 0);
            }
        }
        return cells.finish();
    }

    private static Cell cellOf(String text, @Nullable AttributeType type) throws IOException {
        if (type == AttributeType.TAGS) {
            return new Cell(
                    Cell.Kind.TAGS,
                    JsonTree.list(JsonTree.parse("{\"tags\":" + text + "}").get("tags")).stream()
                            .map(JsonTree::text)
                            .toList());
        }
        return type == AttributeType.TEXT ? Cell.of(Cell.Kind.TEXT, unguarded(text)) : Cell.of(Cell.Kind.UNTYPED, text);
    }
}
