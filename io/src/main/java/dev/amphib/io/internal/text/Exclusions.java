package dev.amphib.io.internal.text;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lines of a query number and an id. Each query's lines are chained off the heap, so they may come in any order. */
public final class Exclusions {
    private static final Pattern PAIR = Pattern.compile("(?s)\"?(-?\\d{1,18})(?:\\.0+)?\"?(?: *+([\t,;|])| ) *+(.+)");
    private static final int MOST_HEADER_LINES = 5;

    private final Ids ids;

    /** For each query its last line, and for each line the one before it; as positions + 1, with 0 for none. */
    private final MemorySegment lasts;

    private final MemorySegment previous;

    public Exclusions(Source source, int queries) throws IOException {
        this.lasts = source.spool().zeros((long) queries * Integer.BYTES).map();
        Spool links = source.spool();
        IdSpool spool = new IdSpool(source, "line");
        int count = 0;
        int headers = 0;
        try (Lines lines = new Lines(source, Encodings.of(source))) {
            for (String line = lines.next(); line != null; line = lines.next()) {
                String text = Lines.trim(line);
                Matcher pair = PAIR.matcher(text);
                if (pair.matches()) {
                    long query = Long.parseLong(pair.group(1));
                    if (query < 0 || query >= queries) {
                        throw source.fault("line " + lines.number() + " names query " + query
                                + ", but the queries run from 0 to " + (queries - 1));
                    }
                    spool.add(idOf(pair), lines.number());
                    links.room(Integer.BYTES).putInt(lasts.getAtIndex(Element.INT, query));
                    lasts.setAtIndex(Element.INT, query, ++count);
                } else if (!text.matches("(?s)[,;|\"\\s]*+|#.*")
                        && (count > 0 || Character.isDigit(text.charAt(0)) || ++headers > MOST_HEADER_LINES)) {
                    throw source.fault(
                            "line " + lines.number() + " is not a query number and an id: " + Names.quote(text));
                }
            }
        }
        if (headers > 1 && count == 0) {
            throw source.fault("no line is a query number followed by an id");
        }
        if (headers > 0) {
            source.note(headers + (headers == 1 ? " line" : " lines") + " of header skipped");
        }
        this.ids = spool.finish();
        this.previous = links.map();
    }

    /** Spreadsheets pad rows with separators and quote cells. */
    private static String idOf(Matcher pair) {
        String separator = pair.group(2);
        String id = pair.group(3);
        int end = id.length();
        while (separator != null && end > 0 && id.charAt(end - 1) == separator.charAt(0)) {
            end--;
        }
        return Rows.unquote(Lines.trim(id.substring(0, end)));
    }

    public Ids all() {
        return ids;
    }

    public Ids of(int query) {
        List<String> excluded = new ArrayList<>();
        for (int at = lasts.getAtIndex(Element.INT, query); at > 0; at = previous.getAtIndex(Element.INT, at - 1L)) {
            excluded.add(ids.get(at - 1));
        }
        return Ids.of(excluded);
    }
}
