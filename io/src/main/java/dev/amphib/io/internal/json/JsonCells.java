package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Lines;
import dev.amphib.io.internal.text.Rows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** JSON values as the cells of a table. */
final class JsonCells {
    private JsonCells() {}

    /** The items of the array or object at which the parser stands. An object's keys go to a list. */
    static List<String> ofItems(Source source, JsonParser json, List<String> keys) throws IOException {
        json.nextToken();
        return ofRest(source, json, keys);
    }

    /** The same, from the item at which the parser stands. */
    static List<String> ofRest(Source source, JsonParser json, List<String> keys) throws IOException {
        List<String> cells = new ArrayList<>();
        for (; !json.currentToken().isStructEnd(); json.nextToken()) {
            if (json.currentToken() == JsonToken.FIELD_NAME) {
                keys.add(json.currentName());
                json.nextToken();
            }
            cells.add(of(source, json));
            checkLength(source, json, cells.size());
        }
        return cells;
    }

    /** The value at which the parser stands. Lists and Spark's vectors are spelled as in a CSV; other objects are empty. */
    static String of(Source source, JsonParser json) throws IOException {
        if (json.currentToken() == JsonToken.START_ARRAY) {
            return ofList(source, json);
        }
        if (json.currentToken() != JsonToken.START_OBJECT) {
            return json.getText();
        }
        Map<String, String> parts = new HashMap<>();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (token == JsonToken.START_ARRAY && (name.equals("values") || name.equals("indices"))) {
                parts.put(name, ofList(source, json));
            } else if (token.isNumeric() && name.equals("size")) {
                parts.put(name, json.getText());
            }
            json.skipChildren();
        }
        if (parts.size() == 3) {
            return "(" + parts.get("size") + "," + parts.get("indices") + "," + parts.get("values") + ")";
        }
        return parts.containsKey("indices") ? "" : parts.getOrDefault("values", "");
    }

    private static String ofList(Source source, JsonParser json) throws IOException {
        StringJoiner list = new StringJoiner(",", "[", "]");
        for (int count = 1; json.nextToken() != JsonToken.END_ARRAY; count++) {
            list.add(json.getText());
            json.skipChildren();
            checkLength(source, json, Math.max(count, list.length() / (Lines.MAX_LENGTH / Source.MAX_DIMENSION)));
        }
        return list.toString();
    }

    static void checkLength(Source source, JsonParser json, long count) {
        if (count > Rows.MAX_CELLS) {
            throw source.fault("line " + json.currentTokenLocation().getLineNr() + " has more than "
                    + Source.MAX_DIMENSION + " values, the limit on dimension");
        }
    }
}
