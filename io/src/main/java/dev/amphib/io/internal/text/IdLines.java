package dev.amphib.io.internal.text;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;

/** A list of ids, one a line. */
public final class IdLines {
    private static final int MOST_HEADER_LINES = 5;

    private IdLines() {}

    public static Ids read(Source source) throws IOException {
        Charset charset = Encodings.of(source);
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
    public static int headerLines(Ids ids, int rows) {
        int surplus = ids.size() - rows;
        return surplus > 0 && surplus <= MOST_HEADER_LINES && Names.suggestsIds(ids.get(surplus - 1)) ? surplus : 0;
    }
}
