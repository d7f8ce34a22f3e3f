package dev.amphib.springai;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A value of metadata, or of a filter, as the catalogue compares it. Each kind has an attribute of its own, so that one key can
 * hold several. Stored folders rest on these names and forms.
 */
record Field(String attribute, Comparable<?> value) {
    static final String OTHER = "other:";

    /** Added to a number's exponent, this makes it positive. */
    private static final long EXPONENT_BIAS = 5_000_000_000L;

    @SuppressWarnings("JavaUtilDate") // Users' metadata may hold one.
    static Field of(String key, Object value) {
        return switch (value) {
            case Boolean truth -> new Field("boolean:" + key, truth);
            case Number number -> new Field("number:" + key, sortable(number));
            case Date date -> of(key, Instant.ofEpochMilli(date.getTime()).truncatedTo(ChronoUnit.SECONDS));
            case CharSequence _, Character _, UUID _, Enum<?> _, TemporalAccessor _ ->
                new Field("text:" + key, new String(value.toString().getBytes(UTF_8), UTF_8));
            default -> new Field(OTHER + key, true);
        };
    }

    /** Every attribute that a key may have. */
    static List<String> attributesOf(String key) {
        return Stream.of("boolean:", "number:", "text:", OTHER)
                .map(kind -> kind + key)
                .toList();
    }

    /** Whether it says only that the key is there, as for a list or a map. */
    boolean isOpaque() {
        return attribute.startsWith(OTHER);
    }

    /** Text that sorts as the number's decimal spelling does, whatever its class and however many digits it has: sign, exponent, digits. */
    private static String sortable(Number number) {
        if ((number instanceof Double || number instanceof Float) && !Double.isFinite(number.doubleValue())) {
            return Double.isNaN(number.doubleValue()) ? "5" : number.doubleValue() > 0 ? "4" : "0";
        }
        BigDecimal exact = new BigDecimal(number.toString()).stripTrailingZeros();
        String magnitude = String.format(Locale.ROOT, "%010d", EXPONENT_BIAS + exact.precision() - exact.scale())
                + exact.unscaledValue().abs();
        if (exact.signum() >= 0) {
            return exact.signum() == 0 ? "2" : "3" + magnitude;
        }
        StringBuilder reversed = new StringBuilder("1");
        magnitude.chars().forEach(digit -> reversed.append((char) ('9' - digit + '0')));
        // The colon sorts after every digit, so that -1.2 comes after -1.25.
        return reversed.append(':').toString();
    }
}
