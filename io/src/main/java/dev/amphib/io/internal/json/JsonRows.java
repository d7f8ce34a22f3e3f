package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Records;
import dev.amphib.io.internal.text.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Steps through JSON rows, which follow each other or stand in arrays. */
final class JsonRows implements Records {
    private final Source source;
    private final JsonParser json;
    private final boolean isOneArray;
    private @Nullable List<String> keys;
    private boolean inArray;
    private boolean isOver;

    /** Whether the parser has passed the bracket that opens the row. */
    private boolean isOpened;

    JsonRows(Source source, JsonParser json, boolean isOneArray) {
        this.source = source;
        this.json = json;
        this.isOneArray = isOneArray;
    }

    JsonParser parser() {
        return json;
    }

    boolean isOver() {
        return isOver;
    }

    long line() {
        return json.currentTokenLocation().getLineNr();
    }

    /** The keys of the first row, in order. */
    List<String> keys() {
        return Objects.requireNonNullElse(keys, List.of());
    }

    /** Goes to the next row, and returns the token that starts it, or null at the end. */
    @Nullable
    JsonToken advance() throws IOException {
        isOpened = false;
        while (!isOver && json.nextToken() != null) {
            if (inArray && json.currentToken() == JsonToken.END_ARRAY) {
                inArray = false;
                isOver = isOneArray;
            } else if (inArray || json.currentToken() != JsonToken.START_ARRAY) {
                return json.currentToken();
            } else {
                inArray = json.nextToken().isStructStart();
                isOpened = !inArray;
                return inArray ? json.currentToken() : JsonToken.START_ARRAY;
            }
        }
        return null;
    }

    /** The cells of the array row that {@link #advance} has reached. */
    List<String> items() throws IOException {
        return isOpened
                ? JsonCells.ofRest(source, json, new ArrayList<>())
                : JsonCells.ofItems(source, json, new ArrayList<>());
    }

    @Override
    public @Nullable Row next() throws IOException {
        JsonToken start = advance();
        if (start == null) {
            return null;
        }
        long line = line();
        if (!start.isStructStart()) {
            throw unlike(line, "it starts with " + Names.quote(json.getText()));
        }
        List<String> own = new ArrayList<>();
        List<String> cells = start == JsonToken.START_ARRAY ? items() : JsonCells.ofItems(source, json, own);
        if (keys == null) {
            keys = own;
        }
        if (own.equals(keys)) {
            return new Row(line, cells);
        }
        Map<String, String> byKey = new HashMap<>();
        IntStream.range(0, own.size()).forEach(i -> byKey.put(own.get(i), cells.get(i)));
        if (own.size() != keys.size() || !byKey.keySet().containsAll(keys)) {
            throw unlike(line, "it has other fields");
        }
        return new Row(
                line, keys.stream().map(key -> byKey.getOrDefault(key, "")).toList());
    }

    AmphibException unlike(long line, String how) {
        return source.fault("line " + line + " is not a vector like the rows before it: " + how);
    }
}
