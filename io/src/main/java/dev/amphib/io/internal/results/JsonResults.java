package dev.amphib.io.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.Hits;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An object a line for each result. Users' ids are always strings: many JSON readers round 64-bit integers. */
public final class JsonResults implements ResultEncoder {
    private final JsonGenerator json;
    private final boolean hasIds;
    private final Shown shown;

    public JsonResults(OutputStream out, boolean hasIds, Shown shown) {
        this.shown = shown;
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
            for (String name : shown.names()) {
                json.writeFieldName(shown.heading(name));
                writeValue(json, hits.attribute(rank, name));
            }
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    public static void writeValue(JsonGenerator json, @Nullable Object value) throws IOException {
        if (value instanceof List<?> tags) {
            json.writeArray(tags.toArray(String[]::new), 0, tags.size());
        } else {
            json.writeObject(value instanceof Instant ? value.toString() : value);
        }
    }

    @Override
    public void flush() throws IOException {
        json.flush();
    }
}
