package dev.amphib.io.internal.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import de.siegmar.fastcsv.reader.FieldModifier;
import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Source;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits text into rows at one separator, and skips the empty ones. A space means any run of blanks, with no quoting. */
public final class Rows implements Records, Closeable {
    static final char SPACES = ' ';

    /** Past the limit on dimension, so that the clearer message about that one comes first. */
    public static final int MAX_CELLS = Source.MAX_DIMENSION + 1024;

    private static final FieldModifier TRIM_UNQUOTED = new FieldModifier() {
        @Override
        public String modify(long line, int column, boolean quoted, String cell) {
            return quoted ? cell : Lines.trim(cell);
        }
    };

    private final Source source;
    private final Lines lines;
    private final char separator;
    private final boolean keepsEmpty;
    private final @Nullable Iterator<CsvRecord> records;

    Rows(Source source, Charset charset, char separator) throws IOException {
        this(source, charset, separator, false);
    }

    Rows(Source source, Charset charset, char separator, boolean keepsEmpty) throws IOException {
        this.keepsEmpty = keepsEmpty;
        this.source = source;
        this.lines = new Lines(source, charset);
        this.separator = separator;
        this.records = separator == SPACES
                ? null
                : CsvReader.builder()
                        .fieldSeparator(separator)
                        .skipEmptyLines(!keepsEmpty)
                        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                        .trimWhitespacesAroundQuotes(true)
                        .allowUnclosedQuote(false)
                        .maxBufferSize(2 * Lines.MAX_LENGTH)
                        .build(
                                CsvRecordHandler.builder()
                                        .maxFields(MAX_CELLS)
                                        .fieldModifier(TRIM_UNQUOTED)
                                        .build(),
                                lines)
                        .iterator();
    }

    /** Removes quotes that enclose a whole value. */
    static String unquote(String text) {
        return isQuoted(text) ? text.substring(1, text.length() - 1).replace("\"\"", "\"") : text;
    }

    static boolean isQuoted(String text) {
        return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row row;
        do {
            row = records == null ? nextSpaced() : nextDelimited(records);
        } while (row != null && row.width() == 0 && !keepsEmpty);
        return row;
    }

    private @Nullable Row nextDelimited(Iterator<CsvRecord> records) {
        try {
            if (!records.hasNext()) {
                return null;
            }
            CsvRecord record = records.next();
            return new Row(record.getStartingLineNumber(), joinUnquotedLists(record.getFields()));
        } catch (CsvParseException e) {
            if (e.getCause() instanceof AmphibException fault) {
                throw fault;
            }
            throw source.fault("near line " + lines.number()
                    + ": a quote is misplaced or never closed, or a row is past the limit of " + Source.MAX_DIMENSION
                    + " values");
        }
    }

    /** A list written without quotes, a,[1,2], arrives split at its own commas. */
    private List<String> joinUnquotedLists(List<String> cells) {
        for (int open = 0; open < cells.size(); open++) {
            if (cells.get(open).startsWith("[")
                    && !cells.get(open).contains("]")
                    && Numbers.isNumber(cells.get(open).substring(1))) {
                for (int close = open + 1; close < cells.size(); close++) {
                    if (cells.get(close).endsWith("]")) {
                        List<String> joined = new ArrayList<>(cells.subList(0, open));
                        joined.add(String.join(
                                separator == '\t' ? " " : String.valueOf(separator), cells.subList(open, close + 1)));
                        joined.addAll(cells.subList(close + 1, cells.size()));
                        return joined;
                    }
                }
                break;
            }
        }
        return cells;
    }

    private @Nullable Row nextSpaced() throws IOException {
        String line = lines.next();
        if (line == null) {
            return null;
        }
        List<String> cells = new ArrayList<>();
        for (int at = 0, start = 0; at <= line.length() && cells.size() < MAX_CELLS; at++) {
            if (at == line.length() || line.charAt(at) == ' ' || line.charAt(at) == '\t') {
                if (at > start) {
                    cells.add(line.substring(start, at));
                }
                start = at + 1;
            }
        }
        return new Row(lines.number(), joinUnquotedLists(cells));
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
