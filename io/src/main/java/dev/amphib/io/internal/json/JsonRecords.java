package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** JSON objects that each have a vector in one field, and maybe an id in another. */
final class JsonRecords {
    private final Source source;
    private final RowSpool rows;
    private final String vector;

    /** Empty where there is none. */
    private final String id;

    private JsonRecords(Source source, String vector, String id) throws IOException {
        this.source = source;
        this.rows = new RowSpool(source, "line");
        this.vector = vector;
        this.id = id;
    }

    /** Chooses the fields from the object that has been reached. Returns null if it holds no vector. */
    static @Nullable JsonRecords like(Source source, JsonRows first) throws IOException {
        JsonParser json = first.parser();
        List<String> vectors = new ArrayList<>();
        List<String> scalars = new ArrayList<>();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (holdsVector(source, json)) {
                vectors.add(name);
            } else if (token == JsonToken.VALUE_STRING
                    || token == JsonToken.VALUE_NUMBER_INT
                    || (token != JsonToken.START_ARRAY && Names.suggestsIds(name))
                    || name.equalsIgnoreCase(source.choices().idColumn)) {
                scalars.add(name);
            }
            JsonCells.checkLength(source, json, vectors.size() + scalars.size());
        }
        if (vectors.isEmpty()) {
            return null;
        }
        String vector = vectors.get(Names.chooseMatrix(source, vectors));
        int id = Names.chooseIds(source, scalars);
        source.note("vectors from field " + Names.quote(vector)
                + (id < 0 ? "" : "; ids from field " + Names.quote(scalars.get(id))));
        return new JsonRecords(source, vector, id < 0 ? "" : scalars.get(id));
    }

    private static boolean holdsVector(Source source, JsonParser json) throws IOException {
        if (json.currentToken() != JsonToken.START_ARRAY) {
            String cell = JsonCells.of(source, json);
            return (cell.startsWith("[") || cell.startsWith("(")) && Numbers.isVector(cell);
        }
        boolean hasNumbers = false;
        while (json.nextToken() != JsonToken.END_ARRAY) {
            hasNumbers |= json.currentToken().isNumeric() || Numbers.isNumber(json.getText());
            json.skipChildren();
        }
        return hasNumbers;
    }

    Contents read(JsonRows input) throws IOException {
        for (JsonToken start = input.advance(); start != null; start = input.advance()) {
            rows.startRow(input.line());
            if (start == JsonToken.START_OBJECT) {
                readObject(input.parser());
            } else if (start == JsonToken.START_ARRAY && id.isEmpty()) {
                input.items().forEach(item -> Numbers.add(rows, item, false));
            } else {
                throw input.unlike(
                        input.line(),
                        "it starts with "
                                + Names.quote(
                                        start == JsonToken.START_ARRAY
                                                ? "["
                                                : input.parser().getText()));
            }
            rows.endRow();
        }
        return rows.finish();
    }

    private void readObject(JsonParser json) throws IOException {
        int vectors = 0;
        int ids = 0;
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (name.equalsIgnoreCase(vector) && vectors++ == 0) {
                readVector(json);
            } else if (!id.isEmpty() && name.equalsIgnoreCase(id) && ids++ == 0) {
                if (token.isNumeric()) {
                    rows.addUntypedId(json.getText());
                } else if (token == JsonToken.VALUE_STRING) {
                    rows.addId(json.getText());
                } else {
                    throw rows.fault("has " + Names.quote(json.getText()) + " in place of its id");
                }
            } else {
                json.skipChildren();
            }
        }
        requireOnce(vector, vectors);
        requireOnce(id, ids);
    }

    private void requireOnce(String field, int count) {
        if (!field.isEmpty() && count != 1) {
            throw rows.fault((count == 0 ? "lacks" : "repeats") + " the field " + Names.quote(field));
        }
    }

    private void readVector(JsonParser json) throws IOException {
        if (json.currentToken() != JsonToken.START_ARRAY) {
            Numbers.addList(rows, JsonCells.of(source, json));
            return;
        }
        while (json.nextToken() != JsonToken.END_ARRAY) {
            if (json.currentToken().isNumeric()) {
                rows.add(json.getDoubleValue());
            } else {
                Numbers.add(rows, json.getText(), false);
            }
        }
    }
}
