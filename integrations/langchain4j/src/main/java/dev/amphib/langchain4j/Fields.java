package dev.amphib.langchain4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.segment.TextSegment;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A segment as attributes. Its text is {@code text}, and each key of its metadata gets its type as a prefix, as in {@code
 * int:year}, so that one key can hold several types. A value that an attribute would alter, such as NaN or half of a
 * surrogate pair, is also kept in hexadecimal under the further prefix {@code exact:}. Stored folders rest on these names.
 */
final class Fields {
    static final String STRING = "string:";
    static final String ID = "uuid:";
    static final List<String> NUMBERS = List.of("int:", "long:", "float:", "double:");

    static final String TEXT = "text";
    private static final String EXACT = "exact:";

    private Fields() {}

    static Map<String, Object> of(@Nullable TextSegment segment) {
        Map<String, Object> fields = new LinkedHashMap<>();
        if (segment != null) {
            putText(fields, TEXT, segment.text());
            segment.metadata().toMap().forEach((key, value) -> {
                switch (value) {
                    case Integer _ -> fields.put("int:" + key, value);
                    case Long _ -> fields.put("long:" + key, value);
                    case Float real -> putReal(fields, "float:" + key, Double.parseDouble(real.toString()), real);
                    case Double real -> putReal(fields, "double:" + key, real, real);
                    case UUID id -> fields.put(ID + key, sortable(id));
                    default -> putText(fields, STRING + key, (String) value);
                }
            });
        }
        return fields;
    }

    private static void putText(Map<String, Object> fields, String name, String text) {
        fields.put(name, wellFormed(text));
        if (!text.equals(fields.get(name))) {
            fields.put(
                    EXACT + name,
                    text.chars()
                            .mapToObj(unit -> HexFormat.of().toHexDigits((char) unit))
                            .collect(Collectors.joining()));
        }
    }

    static String wellFormed(String text) {
        return new String(text.getBytes(UTF_8), UTF_8);
    }

    private static void putReal(Map<String, Object> fields, String name, double stored, Number given) {
        fields.put(name, stored);
        if (Double.isNaN(stored) || !given.equals(read(name, stored + 0.0))) {
            fields.put(EXACT + name, Double.toHexString(given.doubleValue()));
        }
    }

    /** UUIDs compare by signed halves, and their text does not. */
    static UUID sortable(UUID id) {
        return new UUID(id.getMostSignificantBits() ^ Long.MIN_VALUE, id.getLeastSignificantBits() ^ Long.MIN_VALUE);
    }

    static @Nullable TextSegment toSegment(Map<String, Object> fields) {
        if (!(fields.get(TEXT) instanceof String text)) {
            return null;
        }
        Map<String, Object> metadata = new HashMap<>();
        fields.forEach((name, value) -> {
            boolean isExact = name.startsWith(EXACT);
            String own = isExact ? name.substring(EXACT.length()) : name;
            if (own.contains(":") && (isExact || !fields.containsKey(EXACT + name))) {
                metadata.put(
                        own.substring(own.indexOf(':') + 1),
                        !isExact
                                ? read(own, value)
                                : own.startsWith(STRING)
                                        ? decode((String) value)
                                        : read(own, Double.valueOf((String) value)));
            }
        });
        return TextSegment.from(
                fields.get(EXACT + TEXT) instanceof String exact ? decode(exact) : text, Metadata.from(metadata));
    }

    private static Object read(String name, Object value) {
        return switch (name.substring(0, name.indexOf(':') + 1)) {
            case "int:" -> ((Number) value).intValue();
            case "float:" -> ((Number) value).floatValue();
            case ID -> sortable(UUID.fromString((String) value));
            default -> value;
        };
    }

    private static String decode(String hexadecimal) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(hexadecimal))
                .asCharBuffer()
                .toString();
    }
}
