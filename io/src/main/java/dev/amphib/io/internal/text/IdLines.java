package dev.amphib.io.internal.text;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.WholeIds;
import java.io.IOException;
import java.nio.charset.Charset;

/** A list of ids, one a line. */
public final class IdLines {
    static final int MOST_HEADER_LINES = 5;

    private IdLines() {}

    /** Reads a list of any length, with each id as it is spelled. */
    public static Ids read(Source source) throws IOException {
        Charset charset = Encodings.of(source);
        IdTableLayout table = IdTableLayout.find(source, charset);
        return table == null ? readLines(source, charset) : readColumn(source, charset, table);
    }

    /** Reads an id for each of so many rows. */
    public static Ids read(Source source, int rows) throws IOException {
        Ids all = read(source);
        return WholeIds.respell(source, new Tail(all, headerLines(all, rows)));
    }

    private record Tail(Ids all, int skipped) implements Ids {
        @Override
        public int size() {
            return all.size() - skipped;
        }

        @Override
        public String get(int position) {
            return all.get(position + skipped);
        }

        @Override
        public String placeOf(int position) {
            return all.placeOf(position + skipped);
        }
    }

    private static Ids readColumn(Source source, Charset charset, IdTableLayout table) throws IOException {
        IdSpool ids = new IdSpool(source, "line");
        try (Rows rows = new Rows(source, charset, table.separator())) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                if (row.line() >= table.firstLine()) {
                    ids.add(row.cell(table.column()), row.line());
                }
            }
        }
        return ids.finish();
    }

    private static Ids readLines(Source source, Charset charset) throws IOException {
        boolean quoted = source.extension().equals("csv") || allQuoted(source, charset);
        IdSpool ids = new IdSpool(source, "line");
        try (Lines lines = new Lines(source, charset)) {
            for (String line = lines.next(); line != null; line = lines.next()) {
                String id = quoted ? Rows.unquote(Lines.trim(line)) : Lines.trim(line);
                if (!id.isEmpty()) {
                    ids.add(id, lines.number());
                }
            }
        }
        return ids.finish();
    }

    private static boolean allQuoted(Source source, Charset charset) throws IOException {
        try (Lines lines = new Lines(source, charset)) {
            for (String line = lines.next(); line != null; line = lines.next()) {
                if (!Lines.trim(line).isEmpty() && !Rows.isQuoted(Lines.trim(line))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The first lines are a header only if they are exactly the surplus, and the last of them names a column of ids. */
    private static int headerLines(Ids ids, int rows) {
        int surplus = ids.size() - rows;
        if (surplus <= 0 || surplus > MOST_HEADER_LINES) {
            return 0;
        }
        // pandas calls a Series with no name 0, and R calls it x.
        String last = ids.get(surplus - 1);
        boolean isUnnamed = surplus == 1
                && rows > 0
                && ((last.equals("0") && !ids.get(1).equals("1"))
                        || (last.equals("x") && ids.get(1).length() > 1));
        return isUnnamed || Names.suggestsIds(last) ? surplus : 0;
    }
}
