package dev.amphib.io.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import dev.amphib.Hits;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.regex.Pattern;

/** CSV results. An id that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
public final class CsvResults implements ResultEncoder {
    private static final Pattern FORMULA = Pattern.compile("(?!-\\d+$)(?: *[-=+@]|[\t\r\n])");

    private final CsvWriter csv;

    public CsvResults(OutputStream out) {
        this.csv = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    }

    @Override
    public void start() {
        csv.writeRecord(COLUMNS);
    }

    @Override
    public void write(int query, Hits hits) {
        for (int rank = 0; rank < hits.size(); rank++) {
            String id = hits.id(rank);
            csv.writeRecord(
                    Integer.toString(query),
                    Integer.toString(rank + 1),
                    FORMULA.matcher(id).lookingAt() ? "'" + id : id,
                    Float.toString(hits.score(rank)));
        }
    }

    @Override
    public void flush() throws IOException {
        csv.flush();
    }
}
