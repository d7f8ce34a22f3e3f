package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gives a value another type, if it could be had back from that. */
final class Conversions {
    private static final Pattern SEPARATOR = Pattern.compile("[|;,]");
    private static final Pattern BELOW_MICROSECONDS = Pattern.compile(":\\d\\d[.,]\\d{6}0*+[1-9]");

    /** No float or integer has a longer spelling. */
    private static final int LONGEST_NUMBER = 400;

    private Conversions() {}

    /** Null if anything would be lost. */
    static @Nullable Object exactly(Object value, AttributeType type, boolean dayFirst) {
        Object converted = convert(value, type, dayFirst);
        if (converted == null || value.equals(convert(converted, Values.typeOf(value), dayFirst))) {
            return converted;
        }
        return value instanceof String text && spells(text, converted) ? converted : null;
    }

    /** Whether a text is another spelling of a value. A number's zeros may mean something, as in 01067 or 1.10. */
    private static boolean spells(String text, Object value) {
        return switch (value) {
            case Double real ->
                Double.isFinite(real)
                        && text.equals(
                                BigDecimal.valueOf(real).stripTrailingZeros().toPlainString());
            case Long whole -> text.equals(whole + ".0");
            case Instant _ -> !BELOW_MICROSECONDS.matcher(text).find();
            case List<?> tags -> tags.size() == SEPARATOR.split(text, -1).length;
            default -> true;
        };
    }

    private static @Nullable Object convert(Object value, AttributeType type, boolean dayFirst) {
        String text = value instanceof List<?> tags
                ? tags.stream().map(String::valueOf).collect(Collectors.joining("|"))
                : value.toString();
        String number = value instanceof Boolean truth
                ? (truth ? "1" : "0")
                : text.length() > LONGEST_NUMBER ? "" : text.strip();
        try {
            return switch (type) {
                case TEXT -> text;
                case TAGS ->
                    SEPARATOR
                            .splitAsStream(text)
                            .map(String::strip)
                            .filter(tag -> !tag.isEmpty())
                            .toList();
                case INTEGER ->
                    (value instanceof Double real ? new BigDecimal(real) : new BigDecimal(number)).longValueExact();
                case FLOAT -> Values.normalise(Double.valueOf(number));
                case BOOLEAN ->
                    number.matches("(?i)true|t|yes|y|1(\\.0)?")
                            ? Boolean.TRUE
                            : number.matches("(?i)false|f|no|n|0(\\.0)?") ? Boolean.FALSE : null;
                case TIME -> Dates.parse(text, dayFirst);
                case UNKNOWN -> null;
            };
        } catch (NumberFormatException | ArithmeticException unfit) {
            return null;
        }
    }
}
