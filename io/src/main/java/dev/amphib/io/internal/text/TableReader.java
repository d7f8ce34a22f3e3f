package dev.amphib.io.internal.text;

import dev.amphib.Ids;
import dev.amphib.io.Format;
import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.attributes.TypedTable;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** CSV, TSV, plain text and the text form of word2vec: the layout comes from a sample, then every row streams. */
public final class TableReader {
    private static final char JSON = '{';

    private final Preamble preamble;
    private final Columns columns;
    private final boolean decimalComma;
    private final boolean spaced;
    private final boolean startsWithValue;
    private final RowSpool spool;
    private final Map<String, Integer> kept;
    private final @Nullable CellTable cells;
    private final boolean isJson;

    private TableReader(Source source, Preamble preamble, Columns columns, char separator, String unit)
            throws IOException {
        this.preamble = preamble;
        this.columns = columns;
        this.decimalComma = columns.decimalComma();
        this.spaced = separator == Rows.SPACES;
        this.isJson = separator == JSON;
        this.startsWithValue = columns.list() == 0 || (columns.list() < 0 && columns.values()[0] == 0);
        this.spool = new RowSpool(source, unit);
        this.kept = columns.kept();
        this.cells = source.choices().keptColumns.isEmpty() ? null : new CellTable(source, unit);
        if (cells != null) {
            kept.keySet().forEach(cells::column);
            if (decimalComma) {
                cells.noteSemicolons();
            }
        }
        if (decimalComma) {
            source.note("decimal commas");
        }
    }

    /** Takes the format that the user named, or null to find the separator from the content. */
    public static Contents read(Source source, @Nullable Format format) throws IOException {
        Charset charset = Encodings.of(source);
        Sample sample = Sample.of(source, charset, format);
        source.note(sample.describe() + " text");
        Preamble preamble = Preamble.of(source, sample);
        Columns columns =
                new Columns(source, preamble, format == Format.WORD2VEC || preamble.claimedRows() >= 0, false);
        TableReader reader = new TableReader(source, preamble, columns, sample.separator(), "line");
        long firstLine = reader.preamble.data().getFirst().line();
        try (Rows rows = new Rows(source, charset, sample.separator())) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                if (row.line() >= firstLine && !reader.isAside(row)) {
                    reader.add(row);
                }
            }
        }
        long claimed = reader.preamble.claimedRows();
        if (claimed >= 0 && claimed != reader.spool.rows()) {
            throw source.fault("has " + reader.spool.rows() + " rows, but its first line claims " + claimed
                    + "; it may be cut short");
        }
        Contents contents = reader.finish(source);
        if (endsWithTotal(contents)) {
            throw reader.spool.fault("is the total of the rows above it, not a vector. Remove it");
        }
        return contents;
    }

    /** Reads rows that are all data, under a header that may be empty. The unit is what their places count. */
    public static Contents read(Source source, String unit, List<String> header, Records rows) throws IOException {
        List<Row> first = Sample.firstRows(rows, Sample.MAX_ROWS);
        source.checkShape(first.size(), 1);
        Preamble preamble =
                new Preamble(first, header.isEmpty() ? first.getFirst().cells().size() : header.size(), header, -1);
        TableReader reader = new TableReader(source, preamble, new Columns(source, preamble, false, true), JSON, unit);
        for (Row row : first) {
            reader.add(row);
        }
        for (Row row = rows.next(); row != null; row = rows.next()) {
            reader.add(row);
        }
        return reader.finish(source);
    }

    private Contents finish(Source source) throws IOException {
        return cells == null ? spool.finish() : spool.finish().with(TypedTable.ofKept(source, cells.finish()));
    }

    /** "total" is a word like any other, unless its values add up. */
    private static boolean endsWithTotal(Contents contents) {
        Ids ids = contents.ids();
        Matrix matrix = contents.matrix();
        int last = matrix.rows() - 1;
        if (ids == null || last < 2 || !ids.get(last).matches("(?i)(grand )?totals?|sum")) {
            return false;
        }
        float[] vector = new float[matrix.columns()];
        double[] sums = new double[vector.length];
        for (int row = 0; row < last; row++) {
            matrix.read(row, vector);
            Arrays.setAll(sums, j -> sums[j] + vector[j]);
        }
        matrix.read(last, vector);
        return IntStream.range(0, sums.length).allMatch(j -> Math.abs(sums[j] - vector[j]) <= 1e-3 * Math.abs(sums[j]));
    }

    /** A comment, or the header again where files were joined. An id may start with "#" too. */
    private boolean isAside(Row row) {
        return (row.isComment() && (startsWithValue || row.numbers() < row.texts()))
                || (row.width() == preamble.width()
                        && row.cells().subList(0, row.width()).equals(preamble.header())
                        && row.texts() > 0);
    }

    private void add(Row given) throws IOException {
        Row row = spaced && !startsWithValue ? joinWords(given) : given;
        spool.startRow(row.line());
        if (row.width() > preamble.width() || (row.cells().size() < preamble.width() && columns.list() < 0)) {
            throw spool.fault("is ragged: it has " + row.width() + " cells, but other rows have " + preamble.width());
        }
        if (columns.id() >= 0) {
            spool.addUntypedId(row.cell(columns.id()));
        }
        if (columns.list() >= 0) {
            Numbers.addList(spool, row.cell(columns.list()));
        }
        for (int column : columns.values()) {
            Numbers.add(spool, row.cell(column), decimalComma);
        }
        spool.endRow();
        if (cells != null) {
            for (Map.Entry<String, Integer> column : kept.entrySet()) {
                if (column.getValue() >= row.cells().size()) {
                    cells.noteShortRow(row.line(), row.cells().size(), preamble.width());
                }
                String text = row.cell(column.getValue());
                if (!text.isEmpty() && !(isJson && text.equals("null"))) {
                    cells.add(cells.column(column.getKey()), Cell.of(Cell.Kind.UNTYPED, text));
                }
            }
            cells.endRow(row.line(), 0);
        }
    }

    /** Some GloVe words hold spaces. An extra cell that is a number is a ragged row instead. */
    private Row joinWords(Row row) {
        int extra = row.width() - preamble.width();
        if (extra <= 0 || Numbers.isNumber(row.cell(extra))) {
            return row;
        }
        List<String> cells = new ArrayList<>(row.cells().subList(extra, row.width()));
        cells.set(0, String.join(" ", row.cells().subList(0, extra + 1)));
        return new Row(row.line(), cells);
    }
}
