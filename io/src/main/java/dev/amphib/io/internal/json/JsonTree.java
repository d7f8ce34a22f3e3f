package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Small JSON documents, as maps, lists and text. Each getter gives an empty value for one of another kind. */
public final class JsonTree {
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(JsonReader.LONGEST_TEXT)
                    .build())
            .build();

    private JsonTree() {}

    public static Map<String, Object> parse(String text) throws IOException {
        try (JsonParser json = JSON.createParser(text)) {
            return json.nextToken() == null ? Map.of() : object(read(json));
        }
    }

    /** Hands over each of a file's objects. */
    public static void forEach(Path file, Consumer<Map<String, Object>> sink) throws IOException {
        try (JsonParser json = JSON.createParser(Files.newInputStream(file))) {
            while (json.nextToken() != null) {
                sink.accept(object(read(json)));
            }
        }
    }

    /** The value at which a parser stands. Nulls are left out. */
    public static @Nullable Object read(JsonParser json) throws IOException {
        JsonToken start = json.currentToken();
        if (!start.isStructStart()) {
            return start == JsonToken.VALUE_NULL ? null : json.getText();
        }
        Map<String, Object> fields = new LinkedHashMap<>();
        List<Object> items = new ArrayList<>();
        while (!json.nextValue().isStructEnd()) {
            String name = start == JsonToken.START_OBJECT ? json.currentName() : null;
            Object value = read(json);
            if (value != null && name != null) {
                fields.put(name, value);
            } else if (value != null) {
                items.add(value);
            }
        }
        return start == JsonToken.START_OBJECT ? fields : items;
    }

    @SuppressWarnings("unchecked") // Only these maps are made.
    public static Map<String, Object> object(@Nullable Object value) {
        return value instanceof Map<?, ?> fields ? (Map<String, Object>) fields : Map.of();
    }

    public static List<?> list(@Nullable Object value) {
        return value instanceof List<?> items ? items : List.of();
    }

    public static String text(@Nullable Object value) {
        return value instanceof String text ? text : "";
    }
}
