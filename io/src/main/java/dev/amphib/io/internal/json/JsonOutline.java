package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.text.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The first fields of a JSON file that is one object, which tell a whole table from a single row.
 *
 * @param areAlike whether all fields, not only these, are objects, or all are lists of numbers
 */
record JsonOutline(List<Field> fields, boolean areAlike) {
    private static final int MOST_FIELDS = 1000;
    private static final int MOST_VECTORS_OF_A_ROW = 8;

    /** @param first the token that starts its first item, if it is an array */
    record Field(String name, JsonToken start, JsonToken first, long size) {
        boolean isListOf(JsonToken token) {
            return start == JsonToken.START_ARRAY && first == token;
        }

        boolean isNumbers() {
            return start == JsonToken.START_ARRAY && first.isNumeric();
        }
    }

    /** Has no fields if the file is anything but one object. */
    static JsonOutline of(JsonParser json) throws IOException {
        List<Field> fields = new ArrayList<>();
        boolean allObjects = true;
        boolean allNumbers = true;
        if (json.nextToken() != JsonToken.START_OBJECT) {
            return new JsonOutline(fields, false);
        }
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            Field field = skim(name, json);
            allObjects &= field.start() == JsonToken.START_OBJECT;
            allNumbers &= field.isNumbers();
            if (fields.size() < MOST_FIELDS) {
                fields.add(field);
            }
        }
        return json.nextToken() == null
                ? new JsonOutline(fields, allObjects || allNumbers)
                : new JsonOutline(List.of(), false);
    }

    private static Field skim(String name, JsonParser json) throws IOException {
        JsonToken start = json.nextToken();
        if (start != JsonToken.START_ARRAY) {
            boolean isSparkVector = start == JsonToken.START_OBJECT && skipsSparkVector(json);
            return new Field(name, isSparkVector ? JsonToken.VALUE_EMBEDDED_OBJECT : start, start, 0);
        }
        JsonToken first = json.nextToken();
        long size = 0;
        for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken(), size++) {
            json.skipChildren();
        }
        return new Field(name, start, first, size);
    }

    private static boolean skipsSparkVector(JsonParser json) throws IOException {
        boolean hasValues = false;
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            boolean isList = json.nextToken() == JsonToken.START_ARRAY;
            hasValues |= isList && name.equals("values");
            json.skipChildren();
        }
        return hasValues;
    }

    /** Whether the fields are more likely one row's several vectors than the ids of several rows. */
    boolean namesVectors() {
        return fields.size() <= MOST_VECTORS_OF_A_ROW
                && fields.stream().noneMatch(field -> Numbers.isInteger(field.name()))
                && (fields.size() <= 2 || fields.stream().anyMatch(field -> Names.suggestsVectors(field.name())));
    }

    boolean has(String name) {
        return fields.stream().anyMatch(field -> field.name().equals(name));
    }

    List<Field> listsOf(JsonToken token) {
        return fields.stream().filter(field -> field.isListOf(token)).toList();
    }

    /** Whether it has a list of numbers that is no column of so many rows, and so is a row's vector. */
    boolean hasVectorBeside(long rows) {
        return fields.stream().anyMatch(field -> field.isNumbers() && field.size() != rows);
    }
}
