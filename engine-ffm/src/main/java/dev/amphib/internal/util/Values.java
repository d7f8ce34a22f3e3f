package dev.amphib.internal.util;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Attributes' values in their one form each: a Long, Double, Boolean, String, Instant or List of Strings. */
public final class Values {
    private static final double PAST_LONGS = 0x1p63;
    private static final Instant FIRST_TIME = Instant.parse("0000-01-01T00:00:00Z");
    private static final Instant PAST_TIMES = Instant.parse("+10000-01-01T00:00:00Z");

    private Values() {}

    /** Null for a missing value. */
    public static @Nullable Object normalise(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Long _, Boolean _ -> value;
            case Integer _, Short _, Byte _ -> ((Number) value).longValue();
            case Float single -> normalise(Double.parseDouble(single.toString()));
            // Adding zero turns -0 into 0.
            case Double real -> real.isNaN() ? null : (Object) (real + 0.0);
            case BigDecimal decimal -> normalise(decimal.doubleValue());
            case BigInteger whole when whole.bitLength() < Long.SIZE -> whole.longValue();
            case Instant time -> within(time).truncatedTo(ChronoUnit.MICROS);
            case LocalDate date -> normalise(date.atStartOfDay());
            case LocalDateTime time -> normalise(time.toInstant(ZoneOffset.UTC));
            case OffsetDateTime time -> normalise(time.toInstant());
            case ZonedDateTime time -> normalise(time.toInstant());
            case int[] tags -> normalise(Arrays.stream(tags).boxed().toList());
            case long[] tags -> normalise(Arrays.stream(tags).boxed().toList());
            case Object[] tags -> normalise(Arrays.asList(tags));
            case Collection<?> tags -> tags.stream().map(Values::text).toList();
            default -> text(value);
        };
    }

    private static String text(@Nullable Object value) {
        if (value == null) {
            throw new IllegalArgumentException("a tag cannot be null");
        }
        String text = switch (value) {
            case CharSequence _, UUID _, Long _, Integer _, Short _, Byte _ -> value.toString();
            case Enum<?> constant -> constant.name();

            default ->
                throw new IllegalArgumentException(
                        "a value must be a 64-bit integer, a float, a boolean, a time, text, or a collection of text or integers, not a "
                                + value.getClass().getName());
        };
        if (text.length() > Limits.MAX_TEXT_LENGTH) {
            throw new IllegalArgumentException(
                    "a text has " + text.length() + " characters; the limit is " + Limits.MAX_TEXT_LENGTH);
        }
        if (!isUnicode(text)) {
            throw new IllegalArgumentException("a text is not valid Unicode: it has half of a surrogate pair");
        }
        return text;
    }

    private static Instant within(Instant time) {
        if (time.isBefore(FIRST_TIME) || !time.isBefore(PAST_TIMES)) {
            throw new IllegalArgumentException("a time must lie in the years 0 to 9999, not at " + time);
        }
        return time;
    }

    /** What a number, a time or a boolean counts as in a boost. */
    public static double numberOf(Object value) {
        return switch (value) {
            case Instant time -> Dates.micros(time) / Dates.MICROS_PER_SECOND;
            case Boolean truth -> truth ? 1 : 0;
            default -> ((Number) value).doubleValue();
        };
    }

    /** Whether a value is an integer that a float might round. */
    public static boolean isLargeInteger(@Nullable Object value) {
        return value instanceof Long whole && (whole > 1L << 53 || whole < -(1L << 53));
    }

    /** About the memory that a value takes. */
    public static long weigh(@Nullable Object value) {
        return 32
                + (value instanceof String text
                        ? text.length()
                        : value instanceof List<?> tags
                                ? tags.stream().mapToLong(Values::weigh).sum()
                                : 0);
    }

    public static boolean isUnicode(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i)) && !Character.isSupplementaryCodePoint(text.codePointAt(i++))) {
                return false;
            }
        }
        return true;
    }

    /** A copy with each key renamed, or dropped for null. */
    public static <T> Map<String, T> renamed(Map<String, T> byName, Function<String, @Nullable String> names) {
        Map<String, T> copy = new LinkedHashMap<>();
        byName.forEach((name, value) -> {
            String next = names.apply(name);
            if (next != null) {
                copy.put(next, value);
            }
        });
        return copy;
    }

    /** A row without its missing values. Faults name its place. */
    public static Map<String, Object> normalise(Map<String, ?> row, Supplier<String> place) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (Map.Entry<String, ?> entry : row.entrySet()) {
            try {
                Object value = normalise(entry.getValue());
                if (value != null) {
                    values.put(entry.getKey(), value);
                }
            } catch (IllegalArgumentException e) {
                throw fault(place, entry.getKey(), String.valueOf(e.getMessage()));
            }
        }
        return values;
    }

    public static AttributeType typeOf(Object value) {
        return switch (value) {
            case Long _ -> AttributeType.INTEGER;
            case Number _ -> AttributeType.FLOAT;
            case Boolean _ -> AttributeType.BOOLEAN;
            case String _ -> AttributeType.TEXT;
            case Instant _ -> AttributeType.TIME;
            default -> AttributeType.TAGS;
        };
    }

    /** Whether values of two types can be compared, and can share an attribute. */
    public static boolean areAlike(AttributeType one, AttributeType other) {
        return one == other
                || (isNumber(one) && isNumber(other))
                || one == AttributeType.UNKNOWN
                || other == AttributeType.UNKNOWN;
    }

    /** Whether one is a time and the other text, which can spell it. */
    public static boolean areTimeAndText(AttributeType one, AttributeType other) {
        return (one == AttributeType.TIME && other == AttributeType.TEXT)
                || (one == AttributeType.TEXT && other == AttributeType.TIME);
    }

    /** The type of an attribute that takes in values of a like type. */
    public static AttributeType wider(@Nullable AttributeType known, AttributeType given) {
        return known == null || known == AttributeType.UNKNOWN || given == AttributeType.FLOAT ? given : known;
    }

    public static boolean isNumber(AttributeType type) {
        return type == AttributeType.INTEGER || type == AttributeType.FLOAT;
    }

    public static String describe(AttributeType type) {
        return switch (type) {
            case INTEGER -> "integers";
            case FLOAT -> "floats";
            case BOOLEAN -> "booleans";
            case TEXT -> "text";
            case TAGS -> "tags";
            case TIME -> "times";
            case UNKNOWN -> "no values";
        };
    }

    /** Adds a row's new names to some types, and makes integers floats where the row needs it. */
    public static void widen(Map<String, AttributeType> types, Map<String, Object> row, Supplier<String> place) {
        row.forEach((name, value) -> {
            AttributeType known = types.get(name);
            if (known == null) {
                checkName(name, types.size() + 1, place);
            } else if (!areAlike(known, typeOf(value)) && !areTimeAndText(known, typeOf(value))) {
                throw mismatch(place, name, value, known);
            }
            types.put(name, wider(known, typeOf(value)));
        });
    }

    /** Checks the name of the attribute that brings their number to a count. */
    public static void checkName(String name, int count, Supplier<String> place) {
        if (name.isEmpty() || name.length() > Limits.MAX_NAME_LENGTH || !isUnicode(name)) {
            throw fault(place, name, "a name must be valid Unicode of 1 to " + Limits.MAX_NAME_LENGTH + " characters");
        }
        if (count > Limits.MAX_ATTRIBUTES) {
            throw fault(place, name, "is past the limit of " + Limits.MAX_ATTRIBUTES + " attributes");
        }
    }

    /** A value as an attribute of a type holds it. Refuses one that it cannot hold exactly. */
    public static Object convert(Object value, @Nullable AttributeType type, String name, Supplier<String> place) {
        if (type == null) {
            throw fault(place, name, "is not among the table's types");
        }
        if (type == AttributeType.FLOAT && value instanceof Long whole) {
            if (!fitsFloat(whole)) {
                throw fault(place, name, whole + " would be rounded, as the attribute holds floats");
            }
            return whole.doubleValue();
        }
        if (type == AttributeType.TIME && value instanceof String text) {
            int clues = Dates.cluesOf(text);
            if (Dates.areAmbiguous(clues)) {
                throw fault(place, name, ambiguity(text));
            }
            return Objects.requireNonNullElseGet(Dates.read(text, true), () -> {
                throw mismatch(place, name, value, type);
            });
        }
        if (type == AttributeType.TEXT && value instanceof Instant time) {
            return time.toString();
        }
        if (typeOf(value) != type) {
            throw mismatch(place, name, value, type);
        }
        return value;
    }

    public static boolean fitsFloat(long whole) {
        return compare(whole, (double) whole) == 0;
    }

    public static String ambiguity(String date) {
        return "in " + Faults.quote(date)
                + " the day or the month could come first. Write the year first, as in 2026-01-20";
    }

    private static AmphibException mismatch(Supplier<String> place, String name, Object value, AttributeType type) {
        return fault(
                place,
                name,
                "has " + (value instanceof Number || value instanceof Boolean ? value : Faults.quote(value.toString()))
                        + ", but the attribute holds " + describe(type));
    }

    private static AmphibException fault(Supplier<String> place, String name, String cause) {
        return Faults.badInput(place.get() + ", attribute " + Faults.quote(name) + ": " + cause);
    }

    /** Orders values of like types. A decimal is exact against an integer, and the nearest double against a float. */
    public static int compare(Object one, Object other) {
        return switch (one) {
            case String text ->
                other instanceof TimeText time ? time.orderOf(text) : compareCodePoints(text, (String) other);
            case Instant time -> time.compareTo((Instant) other);
            case Boolean truth -> Boolean.compare(truth, (Boolean) other);
            case Long whole when other instanceof Long second -> Long.compare(whole, second);
            case Long whole when other instanceof Double real -> compare(whole.longValue(), real.doubleValue());
            case Long whole -> BigDecimal.valueOf(whole).compareTo((BigDecimal) other);
            case Double real
            when !(other instanceof Long) -> Double.compare(real, ((Number) other).doubleValue() + 0.0);
            case BigDecimal decimal when other instanceof BigDecimal second -> decimal.compareTo(second);
            default -> -compare(other, one);
        };
    }

    private static int compare(long whole, double real) {
        if (real >= PAST_LONGS) {
            return -1;
        }
        return (double) whole != real ? Double.compare((double) whole, real) : Long.compare(whole, (long) real);
    }

    private static int compareCodePoints(String one, String other) {
        for (int i = 0; i < Math.min(one.length(), other.length()); i++) {
            if (one.charAt(i) != other.charAt(i)) {
                return Integer.compare(one.codePointAt(i), other.codePointAt(i));
            }
        }
        return Integer.compare(one.length(), other.length());
    }
}
