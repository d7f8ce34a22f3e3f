package dev.amphib.io.internal.text;

import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where the ids are in a list that was saved as a table, as pandas saves a Series. */
record IdTableLayout(char separator, long firstLine, int column) {
    private static final String SEPARATORS = "\t;,";
    private static final int SAMPLED_ROWS = 50;

    /** Returns null if each line is simply an id, which may itself hold a comma. */
    static @Nullable IdTableLayout find(Source source, Charset charset) throws IOException {
        for (int i = 0; i < SEPARATORS.length(); i++) {
            char separator = SEPARATORS.charAt(i);
            List<Row> rows = sample(source, charset, separator);
            int titles = (int) rows.stream()
                    .takeWhile(row -> row.width() < 2 && !(row.cells().size() > 1 && Names.suggestsIds(row.cell(0))))
                    .count();
            if (titles <= IdLines.MOST_HEADER_LINES && rows.size() - titles > 1) {
                IdTableLayout layout = of(source, separator, rows.subList(titles, rows.size()));
                if (layout != null) {
                    return layout;
                }
            }
        }
        return null;
    }

    private static List<Row> sample(Source source, Charset charset, char separator) throws IOException {
        try (Rows rows = new Rows(source, charset, separator)) {
            return Sample.firstRows(rows, SAMPLED_ROWS);
        } catch (AmphibException notATable) {
            // Ids may hold stray quotes. Any other fault will come up again.
            return List.of();
        }
    }

    private static @Nullable IdTableLayout of(Source source, char separator, List<Row> rows) {
        Row first = rows.getFirst();
        List<Row> body = rows.subList(1, rows.size());
        if (body.stream()
                .anyMatch(row ->
                        row.cells().size() < 2 || row.width() > first.cells().size())) {
            return null;
        }
        List<String> names = first.cells().subList(0, first.width());
        List<String> likely = Names.likeliestIds(names.stream()
                .filter(name ->
                        Names.suggestsIds(name) && !body.getFirst().cells().contains(name))
                .toList());
        if (likely.size() > 1) {
            throw source.fault("has several columns that could hold ids: " + Names.list(likely) + ". Save only one");
        }
        if (likely.size() == 1) {
            source.note("ids from column " + Names.quote(likely.getFirst()));
            return new IdTableLayout(separator, body.getFirst().line(), names.indexOf(likely.getFirst()));
        }
        boolean hasHeader = Columns.namesAnIndex(first.cell(0))
                && !Columns.namesAnIndex(body.getFirst().cell(0));
        boolean counts = IntStream.range(0, rows.size())
                .allMatch(i -> rows.get(i).cell(0).equals(Integer.toString(i)));
        if (names.size() != 2 || !(hasHeader || counts)) {
            return null;
        }
        source.note("ids from column 2, beside a row index");
        return new IdTableLayout(separator, (hasHeader ? body.getFirst() : first).line(), 1);
    }
}
