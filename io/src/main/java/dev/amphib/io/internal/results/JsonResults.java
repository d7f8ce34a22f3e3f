package dev.amphib.io.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.Hits;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;

/** An object a line for each result. Users' ids are always strings: many JSON readers round 64-bit integers. */
public final class JsonResults implements ResultEncoder {
    private final JsonGenerator json;
    private final boolean hasIds;

    public JsonResults(OutputStream out, boolean hasIds) {
        try {
            this.json = new JsonFactory().createGenerator(new OutputStreamWriter(out, UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        this.hasIds = hasIds;
    }

    @Override
    public void start() {
        json.setRootValueSeparator(null);
    }

    @Override
    public void write(int query, Hits hits) throws IOException {
        for (int rank = 0; rank < hits.size(); rank++) {
            json.writeStartObject();
            json.writeNumberField("query", query);
            json.writeNumberField("rank", rank + 1);
            if (hasIds) {
                json.writeStringField("id", hits.id(rank));
            } else {
                json.writeNumberField("id", hits.row(rank));
            }
            json.writeNumberField("score", hits.score(rank));
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    @Override
    public void flush() throws IOException {
        json.flush();
    }
}
