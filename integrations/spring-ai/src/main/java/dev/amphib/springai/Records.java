package dev.amphib.springai;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.document.Document;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A document as an item's attributes. One holds all of it as JSON, to give it back, and each key of its metadata has a {@link
 * Field} to be filtered by. Stored folders rest on this form.
 *
 * <pre>{"text": "...", "metadata": {"year": 2020, "price": "0.10"}, "numbers": {"year": "Integer", "price": "BigDecimal"}}</pre>
 */
final class Records {
    static final String DOCUMENT = "document";

    static final JsonMapper JSON = JsonMapper.builder().build();

    /** Half of a surrogate pair, as a splitter may leave. UTF-8 cannot hold it, but an escape in JSON can. */
    private static final Pattern LONE_SURROGATE = Pattern.compile("\\p{Cs}");

    /** JSON has one kind of number, so these are kept as text beside their class. */
    private static final Map<String, Function<String, Object>> NUMBERS = Map.of(
            "Byte",
            Byte::valueOf,
            "Short",
            Short::valueOf,
            "Integer",
            Integer::valueOf,
            "Long",
            Long::valueOf,
            "Float",
            Float::valueOf,
            "Double",
            Double::valueOf,
            "BigInteger",
            BigInteger::new,
            "BigDecimal",
            BigDecimal::new);

    private Records() {}

    static Map<String, Object> attributesOf(Document document) {
        Map<String, Object> attributes = new LinkedHashMap<>();
        ObjectNode json = JSON.createObjectNode().put("text", document.getText());
        ObjectNode metadata = json.putObject("metadata");
        ObjectNode numbers = json.putObject("numbers");
        document.getMetadata().forEach((key, value) -> {
            if (value == null) {
                return;
            }
            Field field = Field.of(key, value);
            attributes.put(field.attribute(), field.value());
            if (value instanceof Number && NUMBERS.containsKey(value.getClass().getSimpleName())) {
                metadata.put(key, value.toString());
                numbers.put(key, value.getClass().getSimpleName());
            } else {
                metadata.set(key, JSON.valueToTree(value));
            }
            if (field.isOpaque()) {
                attributes.put(Members.attributeOf(key), Members.tagsOf(metadata.get(key)));
            }
        });
        attributes.put(
                DOCUMENT,
                LONE_SURROGATE
                        .matcher(JSON.writeValueAsString(json))
                        .replaceAll(half -> String.format(
                                Locale.ROOT, "\\\\u%04x", (int) half.group().charAt(0))));
        return attributes;
    }

    static Document documentOf(String id, @Nullable String stored, Map<String, Object> added, double score) {
        if (stored == null) {
            throw new IllegalStateException(
                    "the item " + id + " was not added through the vector store, and has no document");
        }
        JsonNode json = JSON.readTree(stored);
        Map<String, Object> metadata = new HashMap<>();
        json.get("metadata").properties().forEach(entry -> {
            Function<String, Object> parser =
                    NUMBERS.get(json.get("numbers").path(entry.getKey()).asString(""));
            metadata.put(
                    entry.getKey(),
                    parser == null
                            ? JSON.treeToValue(entry.getValue(), Object.class)
                            : parser.apply(entry.getValue().asString()));
        });
        metadata.putAll(added);
        return Document.builder()
                .id(id)
                .text(json.get("text").asString())
                .metadata(metadata)
                .score(score)
                .build();
    }
}
