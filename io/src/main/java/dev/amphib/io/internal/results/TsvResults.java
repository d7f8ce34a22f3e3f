package dev.amphib.io.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.Hits;
import java.io.IOException;
import java.io.OutputStream;

/** Tab-separated results. Text is printed as given, with only tabs, line ends and backslashes escaped. */
public final class TsvResults implements ResultEncoder {
    private final OutputStream out;
    private final Shown shown;
    private final StringBuilder text = new StringBuilder();

    public TsvResults(OutputStream out, Shown shown) {
        this.shown = shown;
        this.out = out;
    }

    @Override
    public void start() throws IOException {
        for (String heading : shown.header()) {
            text.append(text.isEmpty() ? "" : "\t");
            appendEscaped(heading);
        }
        out.write(text.append('\n').toString().getBytes(UTF_8));
    }

    @Override
    public void write(int query, Hits hits) throws IOException {
        text.setLength(0);
        for (int rank = 0; rank < hits.size(); rank++) {
            text.append(query).append('\t').append(rank + 1).append('\t');
            appendEscaped(hits.id(rank));
            text.append('\t').append(hits.score(rank));
            for (String name : shown.names()) {
                text.append('\t');
                appendEscaped(Shown.spell(hits.attribute(rank, name)));
            }
            text.append('\n');
        }
        out.write(text.toString().getBytes(UTF_8));
    }

    private void appendEscaped(String id) {
        for (int i = 0; i < id.length(); i++) {
            switch (id.charAt(i)) {
                case '\t' -> text.append("\\t");
                case '\n' -> text.append("\\n");
                case '\r' -> text.append("\\r");
                case '\\' -> text.append("\\\\");
                default -> text.append(id.charAt(i));
            }
        }
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }
}
