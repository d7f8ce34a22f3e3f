package dev.amphib.internal.util;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The spellings of times, and the clues that some texts give to whether their day or their month comes first. */
public final class Dates {
    /** Clues are these bits, for all the texts of an attribute together. */
    public static final int ANY_TIME = 1;

    private static final int DAY_FIRST = 2;
    private static final int MONTH_FIRST = 4;
    private static final int EITHER_WAY = 8;
    private static final int UNKNOWN_ZONE = 16;

    public static final double MICROS_PER_SECOND = 1e6;

    private static final int LONGEST = 80;
    private static final int LAST_YEAR_OF_THIS_CENTURY = 68;
    private static final List<String> MONTHS =
            Arrays.stream(Month.values()).map(Enum::name).toList();
    private static final Pattern TIME = Pattern.compile("""
            (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\\.?,?\\s++)?
            (?: (?<y1>\\d{4})(?:[-/]|\\.(?=\\d\\d\\.\\d\\d))(?<m1>\\d\\d?)[-/.](?<d1>\\d\\d?)
              | (?<one>\\d\\d?)(?<mark>[-/.])(?<two>\\d\\d?)\\k<mark>(?<y2>\\d{4}|(?<=/)\\d\\d)
              | (?<d3>\\d\\d?)(?:st|nd|rd|th|\\.)?[-\\s](?<m3>[a-z]{3,9})\\.?,?[-\\s](?<y3>\\d{4}|(?<=-)\\d\\d)
              | (?<m4>[a-z]{3,9})\\.?\\s(?<d4>\\d\\d?)(?:st|nd|rd|th)?,?\\s(?<y4>\\d{4}))
            (?:(?:T|,?\\s++(?:at\\s)?)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?
              \\h?(?<half>[ap]m)?\\h?(?<zone>[a-z]{1,5}+(?![a-z/]))?(?<offset>[-+]\\d\\d?(?::?\\d\\d)?)?
                \\h?(?:UTC|\\[?(?<region>[a-z]++/[\\w/+-]++|UTC|GMT)]?|(?<=\\d\\h)\\([a-z\\h]++\\))?)?
            """, Pattern.COMMENTS | Pattern.CASE_INSENSITIVE);

    /** Hours east of Greenwich. CST, IST and BST are left out, as each names several zones. */
    private static final Map<String, Integer> ZONES = Arrays.stream(
                    "Z=0 UT=0 UTC=0 GMT=0 WET=0 WEST=1 CET=1 MEZ=1 CEST=2 MESZ=2 EET=2 EEST=3 MSK=3 HKT=8 SGT=8 JST=9 KST=9 AEST=10 AEDT=11 NZST=12 NZDT=13 EDT=-4 EST=-5 MDT=-6 MST=-7 PDT=-7 PST=-8"
                            .split(" "))
            .map(zone -> zone.split("=", 2))
            .collect(Collectors.toUnmodifiableMap(zone -> zone[0], zone -> Integer.valueOf(zone[1])));

    private static final Pattern CLOCK_AND_YEAR = Pattern.compile("(?=.*\\d:\\d\\d)(?=.*\\d{4})");

    private Dates() {}

    /** Null if the text is no time, with its day and month in that order. */
    public static @Nullable Instant parse(String text, boolean dayFirst) {
        if (text.length() < "1/1/26".length() || text.length() > LONGEST) {
            return null;
        }
        try {
            Instant plain = parseIso(text);
            Matcher parts = plain == null ? TIME.matcher(text.strip()) : null;
            return parts != null && parts.matches() ? timeOf(parts, dateOf(parts, dayFirst)) : plain;
        } catch (DateTimeException impossible) {
            return null;
        }
    }

    /** The same, but takes the other order where only that is possible. */
    public static @Nullable Instant read(String text, boolean dayFirst) {
        Instant time = parse(text, dayFirst);
        return time != null ? time : parse(text, !dayFirst);
    }

    /** The usual spelling, by hand, as a column may hold millions. */
    private static @Nullable Instant parseIso(String text) {
        String shape = "0000-00-00 00:00:00.000000000";
        int end = text.length() - (text.endsWith("Z") ? 1 : 0);
        if ((text.length() != 10 && end != 19 && end < 21) || end > shape.length()) {
            return null;
        }
        for (int i = 0; i < end; i++) {
            char found = text.charAt(i);
            if (shape.charAt(i) == '0'
                    ? found < '0' || found > '9'
                    : found != shape.charAt(i) && (i != 10 || found != 'T')) {
                return null;
            }
        }
        String whole = text.substring(0, end) + shape.substring(end);
        IntBinaryOperator field = (from, to) -> Integer.parseInt(whole, from, to, 10);
        return LocalDate.of(field.applyAsInt(0, 4), field.applyAsInt(5, 7), field.applyAsInt(8, 10))
                .atTime(
                        field.applyAsInt(11, 13),
                        field.applyAsInt(14, 16),
                        field.applyAsInt(17, 19),
                        1000 * field.applyAsInt(20, 26))
                .toInstant(ZoneOffset.UTC);
    }

    private static int number(Matcher parts, String name) {
        return parts.group(name) == null ? 0 : Integer.parseInt(parts.group(name));
    }

    private static LocalDate dateOf(Matcher parts, boolean dayFirst) {
        int form = IntStream.rangeClosed(1, 4)
                .filter(each -> parts.group("y" + each) != null)
                .findFirst()
                .orElseThrow();
        int year = number(parts, "y" + form);
        year += parts.group("y" + form).length() > 2 ? 0 : year > LAST_YEAR_OF_THIS_CENTURY ? 1900 : 2000;
        if (form == 2) {
            // Nobody who writes dates with points puts the month first.
            boolean startsWithDay = dayFirst || parts.group("mark").equals(".");
            return LocalDate.of(
                    year, number(parts, startsWithDay ? "two" : "one"), number(parts, startsWithDay ? "one" : "two"));
        }
        String name = parts.group("m" + form).toUpperCase(Locale.ROOT);
        int month = form == 1
                ? number(parts, "m1")
                : 1
                        + IntStream.range(0, MONTHS.size())
                                .filter(each -> MONTHS.get(each).startsWith(name))
                                .findFirst()
                                .orElse(-1);
        return LocalDate.of(year, month, number(parts, "d" + form));
    }

    private static Instant timeOf(Matcher parts, LocalDate date) {
        String half = parts.group("half");
        int hour = half == null
                ? number(parts, "hour")
                : number(parts, "hour") % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
        String fraction = Objects.requireNonNullElse(parts.group("fraction"), "") + "000000";
        ZoneId zone = zoneOf(parts);
        if (zone == null || (number(parts, "hour") > 12 && hour < 12)) {
            throw new DateTimeException("no such time");
        }
        return date.atTime(
                        hour,
                        number(parts, "minute"),
                        number(parts, "second"),
                        1000 * Integer.parseInt(fraction, 0, 6, 10))
                .atZone(zone)
                .toInstant();
    }

    /** An offset or an abbreviation says what the clock showed, and so goes before a region. Null if it is unknown. */
    private static @Nullable ZoneId zoneOf(Matcher parts) {
        String offset = parts.group("offset");
        String name = parts.group("zone");
        String region = parts.group("region");
        Integer hours = ZONES.get(name == null ? "Z" : name.toUpperCase(Locale.ROOT));
        if (hours == null || (hours != 0 && offset != null)) {
            return null;
        }
        if (offset != null) {
            return ZoneOffset.of(offset.replaceFirst("^([-+])(\\d:)", "$10$2"));
        }
        return name != null || region == null ? ZoneOffset.ofHours(hours) : ZoneId.of(region);
    }

    /** Whether a text was surely meant as a time, even if it cannot be read as one. */
    public static boolean isMeantAsTime(String text) {
        return text.length() <= LONGEST
                && (TIME.matcher(text.strip()).matches()
                        || CLOCK_AND_YEAR.matcher(text).lookingAt());
    }

    /** Takes a text that cannot be read as a time. */
    private static boolean hasUnknownZone(String text) {
        Matcher parts = text.length() > LONGEST || text.indexOf(':') < 0 ? null : TIME.matcher(text.strip());
        return parts != null
                && parts.matches()
                && (parts.group("region") != null
                        || !ZONES.containsKey(Objects.requireNonNullElse(parts.group("zone"), "Z")
                                .toUpperCase(Locale.ROOT)));
    }

    public static boolean haveUnknownZone(int clues) {
        return (clues & UNKNOWN_ZONE) != 0;
    }

    /** What one value says. Anything but text says nothing. */
    public static int cluesOf(@Nullable Object value) {
        if (!(value instanceof String text)) {
            return 0;
        }
        Instant byDay = parse(text, true);
        Instant byMonth = text.indexOf('/') < 0 && text.indexOf('-') < 0 ? byDay : parse(text, false);
        if (byDay == null || byMonth == null) {
            return byDay != null
                    ? ANY_TIME | DAY_FIRST
                    : byMonth != null ? ANY_TIME | MONTH_FIRST : hasUnknownZone(text) ? UNKNOWN_ZONE : 0;
        }
        return byDay.equals(byMonth) ? ANY_TIME : ANY_TIME | EITHER_WAY;
    }

    /** Whether some of the texts can be read in two ways, and the others do not settle which. */
    public static boolean areAmbiguous(int clues) {
        return (clues & EITHER_WAY) != 0 && ((clues & DAY_FIRST) == 0) == ((clues & MONTH_FIRST) == 0);
    }

    public static boolean putDayFirst(int clues) {
        return (clues & MONTH_FIRST) == 0;
    }

    public static long micros(Instant time) {
        return Math.addExact(Math.multiplyExact(time.getEpochSecond(), 1_000_000), time.getNano() / 1000);
    }

    public static Instant ofMicros(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }
}
