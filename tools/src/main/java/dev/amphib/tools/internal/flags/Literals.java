package dev.amphib.tools.internal.flags;

import dev.amphib.AttributeType;
import dev.amphib.Times;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Values as they are typed on a command line. */
public final class Literals {
    private Literals() {}

    /** Null for NULL. Text may have single quotes, as in a condition. With no known type, the spelling decides. */
    public static @Nullable Object parse(String name, String given, AttributeType type) {
        boolean isQuoted = given.matches("(?s)'.*'");
        String text = isQuoted ? given.substring(1, given.length() - 1).replace("''", "'") : given;
        if (given.equalsIgnoreCase("null") || (given.isEmpty() && type != AttributeType.TAGS)) {
            return null;
        }
        return switch (type) {
            case TEXT -> text;
            case TAGS ->
                Arrays.stream(text.replaceFirst("(?s)^\\[(.*)]$", "$1").split("[|;,]"))
                        .map(tag -> tag.strip().replaceFirst("(?s)^([\"'])(.*)\\1$", "$2"))
                        .filter(tag -> !tag.isEmpty())
                        .toList();
            case TIME -> {
                Optional<Instant> byDay = Times.parse(text, true);
                Optional<Instant> byMonth = Times.parse(text, false);
                yield byDay.filter(time -> byMonth.orElse(time).equals(time))
                        .or(() -> byMonth.filter(_ -> byDay.isEmpty()))
                        .orElseThrow(() -> new IllegalArgumentException(
                                name + " holds times; write one with its year first, as in 2026-01-20 11:00, and not "
                                        + given));
            }
            case INTEGER, FLOAT, BOOLEAN, UNKNOWN -> isQuoted ? text : bySpelling(text, type == AttributeType.FLOAT);
        };
    }

    private static Object bySpelling(String text, boolean isFloat) {
        if (text.matches("(?i)true|false")) {
            return Boolean.valueOf(text);
        }
        if (!text.matches("[-+]?((0|[1-9]\\d*)\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?") || text.matches("0\\d+")) {
            return text;
        }
        return !isFloat && text.matches("[-+]?\\d+") ? new BigInteger(text) : (Object) Double.valueOf(text);
    }
}
