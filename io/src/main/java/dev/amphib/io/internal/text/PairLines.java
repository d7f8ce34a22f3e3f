package dev.amphib.io.internal.text;

import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lines of a query number and an id. Under a header that names both, they may be any two columns of a table. */
final class PairLines {
    private static final Pattern PAIR =
            Pattern.compile("(?s)\"?(-?\\d[-+.\\deE]{0,24}+)\"?(?:[ \u00A0]*+([\t,;|])|[ \u00A0]) *+(.+)");
    private static final Pattern QUERY_NAME =
            Pattern.compile("(?i)#? ?(q|qid|(query|user|row)([_ -]?(id|no|num|number|index|idx))?)");
    private static final Pattern NO_DATA = Pattern.compile("(?s)[,;|\"\\s]*+|#(?![A-Z/0]+!|N/A).*");
    private static final String SEPARATORS = "\t;,|";
    private static final int MOST_TITLE_LINES = 8;

    interface Sink {
        void accept(long line, long query, String id);
    }

    private record Header(long line, char separator, int query, int id) {}

    private PairLines() {}

    static void read(Source source, Sink sink) throws IOException {
        Charset charset = Encodings.of(source);
        Header header = findHeader(source, charset);
        if (header == null) {
            readPlain(source, charset, sink);
            return;
        }
        source.note("header on line " + header.line());
        try (Rows rows = new Rows(source, charset, header.separator())) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                if (row.line() > header.line()
                        && !(row.isComment() && header.query() == 0)
                        && !QUERY_NAME.matcher(row.cell(header.query())).matches()) {
                    emit(source, sink, row.line(), row.cell(header.query()), row.cell(header.id()));
                }
            }
        }
    }

    private static @Nullable Header findHeader(Source source, Charset charset) throws IOException {
        try (Lines lines = new Lines(source, charset)) {
            for (String line = lines.next();
                    line != null
                            && lines.number() <= MOST_TITLE_LINES
                            && !PAIR.matcher(Lines.trim(line)).matches();
                    line = lines.next()) {
                for (int i = 0; i < SEPARATORS.length(); i++) {
                    List<String> names = Arrays.stream(line.split(Pattern.quote(SEPARATORS.substring(i, i + 1)), 64))
                            .map(Lines::trim)
                            .map(Rows::unquote)
                            .toList();
                    int query = IntStream.range(0, names.size())
                            .filter(column ->
                                    QUERY_NAME.matcher(names.get(column)).matches())
                            .findFirst()
                            .orElse(-1);
                    int[] others = IntStream.range(0, names.size())
                            .filter(column ->
                                    column != query && !names.get(column).isEmpty())
                            .toArray();
                    int[] ids = others.length == 1
                            ? others
                            : Arrays.stream(others)
                                    .filter(column -> Names.suggestsIds(names.get(column)))
                                    .toArray();
                    if (query >= 0 && ids.length == 1) {
                        return new Header(lines.number(), SEPARATORS.charAt(i), query, ids[0]);
                    }
                }
            }
        }
        return null;
    }

    private static void readPlain(Source source, Charset charset, Sink sink) throws IOException {
        boolean started = false;
        int titles = 0;
        try (Lines lines = new Lines(source, charset)) {
            for (String line = lines.next(); line != null; line = lines.next()) {
                String text = Lines.trim(line);
                Matcher pair = PAIR.matcher(text);
                if (pair.matches()) {
                    started = true;
                    emit(
                            source,
                            sink,
                            lines.number(),
                            pair.group(1),
                            Rows.unquote(withoutPadding(pair.group(3), pair.group(2))));
                } else if (!NO_DATA.matcher(text).matches()) {
                    if (started || !isTitle(line) || ++titles > MOST_TITLE_LINES) {
                        throw notAPair(source, lines.number(), text);
                    }
                    source.note("title skipped");
                }
            }
        }
        if (titles > 1 && !started) {
            throw source.fault("no line is a query number followed by an id");
        }
    }

    /** A line of two filled cells may be a pair with a bad number, and must not be lost as a title. */
    private static boolean isTitle(String line) {
        String text = line.replaceFirst("(?<![,;|\\s])[,;|\\s]++$", "");
        return text.startsWith("sep=")
                || (!text.isEmpty()
                        && !Character.isDigit(text.charAt(0))
                        && text.replace(", ", " ").chars().noneMatch(c -> SEPARATORS.indexOf(c) >= 0));
    }

    /** Spreadsheets pad rows with separators. */
    private static String withoutPadding(String id, @Nullable String separator) {
        int end = id.length();
        while (separator != null && end > 0 && id.charAt(end - 1) == separator.charAt(0)) {
            end--;
        }
        return Lines.trim(id.substring(0, end));
    }

    private static void emit(Source source, Sink sink, long line, String number, String id) {
        double query = Numbers.parse(number, false);
        if (query != Math.rint(query) || id.isEmpty()) {
            throw notAPair(source, line, number + " " + id);
        }
        sink.accept(line, (long) query, id);
    }

    private static AmphibException notAPair(Source source, long line, String text) {
        return source.fault(
                "line " + line + " is not a query number and an id: " + Names.quote(text.replace('\t', ' ')));
    }
}
