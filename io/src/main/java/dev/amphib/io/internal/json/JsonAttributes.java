package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Attributes in JSON objects. The fields of an object inside are named with a dot, as in {@code size.width}. */
final class JsonAttributes {
    private final Source source;
    private final CellTable table;
    private final JsonParser json;

    private JsonAttributes(Source source, JsonParser json) throws IOException {
        this.source = source;
        this.table = new CellTable(source, "line");
        this.json = json;
    }

    static CellTable read(Source source, JsonRows rows) throws IOException {
        JsonAttributes reader = new JsonAttributes(source, rows.parser());
        for (JsonToken start = rows.advance(); start != null; start = rows.advance()) {
            long line = rows.line();
            if (start != JsonToken.START_OBJECT) {
                throw source.fault("line " + line + " is not an object, so its values have no names");
            }
            reader.readObject("");
            reader.table.endRow(line, 0);
        }
        return reader.table.finish();
    }

    private void readObject(String prefix) throws IOException {
        for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
            String name = prefix + field;
            if (json.nextToken() == JsonToken.START_OBJECT) {
                readObject(name + ".");
                continue;
            }
            int column = table.column(name);
            Cell cell = CellTable.isWanted(source, name) ? cell(name) : null;
            json.skipChildren();
            if (cell != null) {
                table.add(column, cell);
            }
        }
    }

    /** Null for a missing value. */
    private @Nullable Cell cell(String name) throws IOException {
        return switch (json.currentToken()) {
            case VALUE_STRING -> Cell.of(Cell.Kind.TEXT, json.getText());
            case VALUE_NUMBER_INT -> Cell.of(Cell.Kind.INTEGER, json.getText());
            case VALUE_NUMBER_FLOAT -> json.getText().equals("NaN") ? null : Cell.of(Cell.Kind.FLOAT, json.getText());
            case VALUE_TRUE, VALUE_FALSE -> Cell.of(Cell.Kind.BOOLEAN, json.getText());
            case START_ARRAY -> list(name);
            default -> null;
        };
    }

    /** Integers, such as categories, are tags too. */
    private Cell list(String name) throws IOException {
        List<String> tags = new ArrayList<>();
        boolean isUsable = true;
        for (JsonToken token = json.nextToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
            isUsable &= token == JsonToken.VALUE_STRING
                    || token == JsonToken.VALUE_NULL
                    || (token == JsonToken.VALUE_NUMBER_INT && !Names.suggestsVectors(name));
            if (isUsable && token != JsonToken.VALUE_NULL) {
                tags.add(json.getText());
                JsonCells.checkLength(source, json, tags.size());
            }
            json.skipChildren();
        }
        return isUsable ? new Cell(Cell.Kind.TAGS, tags) : Cell.OTHER;
    }
}
