package dev.amphib.io.internal.text;

import dev.amphib.AmphibException;
import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Attributes in CSV and its kin: a header, maybe below a title, and then a row for each item. */
public final class TableAttributes {
    private static final char NO_SEPARATOR = '\1';
    private static final String SEPARATORS = "\t;,|";
    private static final int MOST_TITLES = 10;

    /** @param agreement the share of the sampled rows that have the usual number of cells */
    private record Layout(char separator, Row header, List<String> names, double agreement) {}

    private TableAttributes() {}

    public static CellTable read(Source source) throws IOException {
        Charset charset = Encodings.of(source);
        Layout layout = findLayout(source, charset);
        List<String> names = layout.names();
        source.note((layout.separator() == NO_SEPARATOR
                        ? "one column"
                        : new Sample(layout.separator(), List.of()).describe())
                + "; header on line " + layout.header().line());
        CellTable table = new CellTable(source, "line");
        if (layout.separator() == ';') {
            table.noteSemicolons();
        }
        for (String name : names) {
            if (!name.isEmpty() && names.indexOf(name) != names.lastIndexOf(name)) {
                throw source.fault("line " + layout.header().line() + " has two columns named " + Names.quote(name));
            }
        }
        int[] columns = IntStream.range(0, names.size())
                .map(i -> table.column(names.get(i).isEmpty() ? "Unnamed: " + i : names.get(i)))
                .toArray();
        try (Rows rows = new Rows(source, charset, layout.separator(), true)) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                if (row.line() <= layout.header().line() || isAside(row, layout)) {
                    continue;
                }
                if (row.width() > names.size()) {
                    throw source.fault("line " + row.line() + " has " + row.width() + " cells, but the header has "
                            + names.size() + ". A cell that holds the separator needs quotes");
                }
                if (row.width() > 0 && row.cells().size() < names.size()) {
                    table.noteShortRow(row.line(), row.cells().size(), names.size());
                }
                for (int i = 0; i < row.width(); i++) {
                    if (!row.cell(i).isEmpty()) {
                        table.add(columns[i], Cell.of(Cell.Kind.UNTYPED, row.cell(i)));
                    }
                }
                table.endRow(
                        row.line(),
                        row.width() > 0 ? 0 : row.cells().size() > 1 ? CellTable.NO_VALUES : CellTable.EMPTY_LINE);
            }
        }
        return table.finish();
    }

    /** A comment, or the header again where files were joined. */
    private static boolean isAside(Row row, Layout layout) {
        return layout.names().size() > 1
                && ((row.isComment() && row.cells().size() < layout.names().size())
                        || row.cells().equals(layout.header().cells()));
    }

    private static Layout findLayout(Source source, Charset charset) throws IOException {
        Layout best = null;
        AmphibException failure = null;
        for (char separator : (SEPARATORS + NO_SEPARATOR).toCharArray()) {
            if (separator == NO_SEPARATOR && best != null) {
                break;
            }
            try (Rows rows = new Rows(source, charset, separator)) {
                List<Row> sample = Sample.firstRows(rows, Sample.MAX_ROWS);
                source.checkShape(sample.size(), 1);
                Layout layout = layoutOf(separator, sample);
                best = layout != null && (best == null || layout.agreement() > best.agreement()) ? layout : best;
            } catch (AmphibException e) {
                failure = e;
            }
        }
        if (best == null
                || (best.separator() == NO_SEPARATOR
                        && SEPARATORS
                                .chars()
                                .anyMatch(Objects.requireNonNull(best)
                                        .header()
                                        .cell(0)
                                        .chars()
                                        .boxed()
                                        .toList()::contains))) {
            throw failure != null ? failure : source.fault("needs a header that names its columns");
        }
        return best;
    }

    /** Null if the separator yields no table with a header. */
    private static @Nullable Layout layoutOf(char separator, List<Row> rows) {
        Map<Integer, Long> sizes =
                rows.stream().collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
        int usual = Collections.max(
                        sizes.entrySet(),
                        Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .getKey();
        int width = rows.stream()
                .filter(row -> row.cells().size() == usual)
                .mapToInt(Row::width)
                .max()
                .orElseThrow();
        List<Row> full = rows.stream()
                .limit(MOST_TITLES + 1)
                .filter(row ->
                        row.width() >= width && !(row.isComment() && row.cell(0).startsWith("# ") && !namesIds(row)))
                .toList();
        if (full.isEmpty() || (width < 2 && separator != NO_SEPARATOR)) {
            return null;
        }
        // A title may have as many cells as the header, but then does not name the ids.
        Row header = namesIds(full.getFirst())
                        || full.size() < 3
                        || !full.get(1).cells().stream().anyMatch(Names::isPlainId)
                ? full.getFirst()
                : full.get(1);
        List<String> names = new ArrayList<>(header.cells().subList(0, header.width()).stream()
                .map(Lines::trim)
                .toList());
        int place = rows.indexOf(header);
        if (!namesIds(header) && names.stream().anyMatch(Numbers::isNumber)) {
            // R leaves the column of row names out of the header.
            header = place > 0 ? rows.get(place - 1) : header;
            if (width < 3 || header.cells().size() != width - 1 || header.numbers() > 0) {
                return null;
            }
            names = new ArrayList<>(header.cells());
            names.addFirst("");
        }
        names.set(0, names.getFirst().replaceFirst("^# ", ""));
        return new Layout(separator, header, names, (double) Objects.requireNonNull(sizes.get(usual)) / rows.size());
    }

    private static boolean namesIds(Row row) {
        return row.cells().stream().anyMatch(cell -> Names.suggestsIds(cell.replaceFirst("^# ", "")));
    }
}
