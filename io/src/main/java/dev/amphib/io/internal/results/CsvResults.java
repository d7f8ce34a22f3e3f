package dev.amphib.io.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import dev.amphib.Hits;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** CSV results. Text that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
public final class CsvResults implements ResultEncoder {
    private static final Pattern FORMULA = Pattern.compile("(?!-\\d+$)(?: *[-=+@]|[\t\r\n])");

    private final CsvWriter csv;
    private final Shown shown;

    public CsvResults(OutputStream out, Shown shown) {
        this.shown = shown;
        this.csv = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    }

    @Override
    public void start() {
        csv.writeRecord(shown.header().stream().map(CsvResults::asText).toList());
    }

    public static String asText(String text) {
        return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }

    @Override
    public void write(int query, Hits hits) {
        for (int rank = 0; rank < hits.size(); rank++) {
            List<String> cells = new ArrayList<>(List.of(
                    Integer.toString(query),
                    Integer.toString(rank + 1),
                    asText(hits.id(rank)),
                    Float.toString(hits.score(rank))));
            for (String name : shown.names()) {
                Object value = hits.attribute(rank, name);
                cells.add(value instanceof String text ? asText(text) : Shown.spell(value));
            }
            csv.writeRecord(cells);
        }
    }

    @Override
    public void flush() throws IOException {
        csv.flush();
    }
}
