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
import java.util.Map;
import java.util.Objects;

/** Attributes in JSON objects. The fields of an object inside are named with a dot, as in {@code size.width}. */
final class JsonAttributes {
    private final Source source;
    private final CellTable table;

    private JsonAttributes(Source source, String unit) throws IOException {
        this.source = source;
        this.table = new CellTable(source, unit);
        table.noteOptionalKeys();
    }

    static CellTable read(Source source, JsonRows rows) throws IOException {
        JsonAttributes reader = new JsonAttributes(source, "line");
        for (JsonToken start = rows.advance(); start != null; start = rows.advance()) {
            long line = rows.line();
            if (start != JsonToken.START_OBJECT) {
                throw source.fault("line " + line + " is not an object, so its values have no names");
            }
            reader.readObject(rows.parser(), "");
            reader.table.endRow(line, 0);
        }
        return reader.table.finish();
    }

    /** Takes a parser just before each column's array or object. */
    static CellTable readColumns(Source source, Map<String, JsonParser> columns, int rows) throws IOException {
        JsonAttributes reader = new JsonAttributes(source, "row");
        for (JsonParser json : columns.values()) {
            json.nextToken();
        }
        for (int row = 0; row < rows; row++) {
            for (Map.Entry<String, JsonParser> column : columns.entrySet()) {
                column.getValue().nextValue();
                reader.readValue(column.getValue(), column.getKey());
            }
            reader.table.endRow(row, 0);
        }
        return reader.table.finish();
    }

    /** Takes a parser just before an array or object of rows. Those that are arrays have the given names. */
    static CellTable readRows(Source source, JsonParser json, List<String> names) throws IOException {
        JsonAttributes reader = new JsonAttributes(source, "row");
        for (json.nextToken(); json.nextValue().isStructStart(); reader.table.endRow(reader.table.size(), 0)) {
            for (int column = 0; !json.nextValue().isStructEnd(); column++) {
                reader.readValue(
                        json,
                        Objects.requireNonNullElse(
                                column < names.size() ? names.get(column) : json.currentName(), "" + column));
            }
        }
        return reader.table.finish();
    }

    private void readObject(JsonParser json, String prefix) throws IOException {
        for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
            json.nextToken();
            readValue(json, prefix + field);
        }
    }

    private void readValue(JsonParser json, String name) throws IOException {
        if (json.currentToken() == JsonToken.START_OBJECT) {
            readObject(json, name + ".");
            return;
        }
        int column = table.column(name);
        if (CellTable.isWanted(source, name)) {
            table.add(column, cell(json, name));
        }
        json.skipChildren();
    }

    private Cell cell(JsonParser json, String name) throws IOException {
        return switch (json.currentToken()) {
            case VALUE_STRING -> Cell.of(Cell.Kind.TEXT, json.getText());
            case VALUE_NUMBER_INT -> Cell.of(Cell.Kind.INTEGER, json.getText());
            case VALUE_NUMBER_FLOAT ->
                json.getText().equals("NaN") ? Cell.NULL : Cell.of(Cell.Kind.FLOAT, json.getText());
            case VALUE_TRUE, VALUE_FALSE -> Cell.of(Cell.Kind.BOOLEAN, json.getText());
            case START_ARRAY -> list(json, name);
            default -> Cell.NULL;
        };
    }

    /** Integers, such as categories, are tags too. */
    private Cell list(JsonParser json, String name) throws IOException {
        List<String> tags = new ArrayList<>();
        boolean isUsable = true;
        for (JsonToken token = json.nextToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
            isUsable &= token == JsonToken.VALUE_STRING
                    || token == JsonToken.VALUE_NULL
                    || (token == JsonToken.VALUE_NUMBER_INT && !Names.suggestsVectors(name));
            if (isUsable && token != JsonToken.VALUE_NULL) {
                tags.add(json.getText());
                JsonCells.checkLength(source, json, source.choices().isExport ? 0 : tags.size());
            }
            json.skipChildren();
        }
        return isUsable ? new Cell(Cell.Kind.TAGS, tags) : Cell.OTHER;
    }
}
