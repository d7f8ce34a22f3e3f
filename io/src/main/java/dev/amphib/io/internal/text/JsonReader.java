package dev.amphib.io.internal.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** JSON Lines, or one JSON array of the same rows. A row is an array, or an object with a vector and maybe an id. */
public final class JsonReader {
    private static final Pattern START = Pattern.compile(
            "\\s*+(?:(?:#|//)[^\\r\\n]*+\\s*+){0,50}(?:\\{\\s*+[\"'}]|\\[\\s*+(?:[\\[{\\]]|(?:\"?[-+\\d.]|NaN|null|Inf)[^,\\s\\]]*+\\s*+[,\\]]))");
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Lines.MAX_LENGTH)
                    .build())
            .build();

    private final JsonParser json;
    private final RowSpool rows;
    private final Fields fields;

    /** The names of the fields in use; empty where there is none. */
    private record Fields(String vector, String id) {}

    private JsonReader(Source source, JsonParser json, Fields fields) throws IOException {
        this.json = json;
        this.fields = fields;
        this.rows = new RowSpool(source, "line");
    }

    public static boolean recognises(String start) {
        return START.matcher(start).lookingAt();
    }

    public static Contents read(Source source) throws IOException {
        source.note("JSON");
        Charset charset = Encodings.of(source);
        try (JsonParser first = JSON.createParser(new Lines(source, charset).unlimited());
                JsonParser json = JSON.createParser(new Lines(source, charset).unlimited())) {
            return new JsonReader(source, json, fieldsOfFirstRow(source, first)).readRows();
        } catch (JsonProcessingException e) {
            String place =
                    e.getLocation() == null ? "" : "line " + e.getLocation().getLineNr() + " ";
            throw source.fault(place + "is not valid JSON: "
                    + e.getOriginalMessage()
                            .lines()
                            .findFirst()
                            .orElse("")
                            .replaceFirst(" ?\\((start marker|for \\w+ starting).*", ""));
        }
    }

    private static Fields fieldsOfFirstRow(Source source, JsonParser json) throws IOException {
        if (json.nextToken() == JsonToken.START_ARRAY) {
            json.nextToken();
        }
        if (json.currentToken() != JsonToken.START_OBJECT) {
            return new Fields("", "");
        }
        long line = json.currentTokenLocation().getLineNr();
        List<String> vectors = new ArrayList<>();
        List<String> scalars = new ArrayList<>();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (token == JsonToken.START_ARRAY) {
                boolean hasNumbers = false;
                while (json.nextToken() != JsonToken.END_ARRAY) {
                    hasNumbers |= json.currentToken().isNumeric() || Numbers.isNumber(json.getText());
                    json.skipChildren();
                }
                if (hasNumbers) {
                    vectors.add(name);
                }
            } else if (token == JsonToken.VALUE_STRING
                    && json.getText().startsWith("[")
                    && Numbers.items(json.getText()) != null) {
                vectors.add(name);
            } else if (token == JsonToken.VALUE_STRING
                    || token == JsonToken.VALUE_NUMBER_INT
                    || Names.suggestsIds(name)) {
                scalars.add(name);
            }
            json.skipChildren();
        }
        if (vectors.isEmpty()) {
            throw source.fault("line " + line + " has no field that is a list of numbers");
        }
        String vector = vectors.get(Names.chooseMatrix(source, vectors));
        int id = Names.chooseIds(source, scalars);
        source.note("vectors from field " + Names.quote(vector)
                + (id < 0 ? "" : "; ids from field " + Names.quote(scalars.get(id))));
        return new Fields(vector, id < 0 ? "" : scalars.get(id));
    }

    private Contents readRows() throws IOException {
        while (json.nextToken() != null) {
            if (json.currentToken() != JsonToken.START_ARRAY) {
                readRow();
            } else if (json.nextToken().isStructStart()) {
                for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
                    readRow();
                }
            } else {
                rows.startRow(json.currentTokenLocation().getLineNr());
                readValues();
                rows.endRow();
            }
        }
        return rows.finish();
    }

    private void readRow() throws IOException {
        rows.startRow(json.currentTokenLocation().getLineNr());
        if (json.currentToken() == JsonToken.START_OBJECT && !fields.vector().isEmpty()) {
            readObject();
        } else if (json.currentToken() == JsonToken.START_ARRAY && fields.id().isEmpty()) {
            json.nextToken();
            readValues();
        } else {
            throw rows.fault("is not a vector like the rows before it: it starts with " + Names.quote(json.getText()));
        }
        rows.endRow();
    }

    private void readObject() throws IOException {
        int vectors = 0;
        int ids = 0;
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (name.equalsIgnoreCase(fields.vector()) && vectors++ == 0) {
                if (token == JsonToken.START_ARRAY) {
                    json.nextToken();
                    readValues();
                } else {
                    Numbers.addList(rows, json.getText());
                }
            } else if (!fields.id().isEmpty() && name.equalsIgnoreCase(fields.id()) && ids++ == 0) {
                if (token != JsonToken.VALUE_STRING && !token.isNumeric()) {
                    throw rows.fault("has " + Names.quote(json.getText()) + " in place of its id");
                }
                rows.addId(json.getText());
            } else {
                json.skipChildren();
            }
        }
        requireOnce(fields.vector(), vectors);
        requireOnce(fields.id(), ids);
    }

    private void requireOnce(String field, int count) {
        if (!field.isEmpty() && count != 1) {
            throw rows.fault((count == 0 ? "lacks" : "repeats") + " the field " + Names.quote(field));
        }
    }

    /** Reads from the current token to the end of its array. */
    private void readValues() throws IOException {
        for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
            if (json.currentToken().isNumeric()) {
                rows.add(json.getDoubleValue());
            } else {
                Numbers.add(rows, json.getText(), false);
            }
        }
    }
}
