package dev.amphib.io.internal.attributes;

import dev.amphib.io.internal.source.WholeIds;
import dev.amphib.io.internal.text.Numbers;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How people and programs write values in a cell that has no type. */
final class Spellings {
    private static final Pattern MISSING =
            Pattern.compile("(?i)|-|\\\\N|nan|null|\\(null\\)|none|n/?a|<na>|nat|#n/a|#nv");
    private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?inf(inity)?");
    /** Digits that would lose something as a number: 007, or a telephone number. */
    private static final Pattern CODE = Pattern.compile("0\\d[\\d.,]*+|\\+\\d{7,}+");

    private static final Pattern TRUE = Pattern.compile("(?i)true|wahr|vrai|verdadero|vero|waar");
    private static final Pattern FALSE = Pattern.compile("(?i)false|falsch|faux|falso|onwaar");
    private static final Pattern YES = Pattern.compile("(?i)t|y|yes|1(\\.0*)?");
    private static final Pattern NO = Pattern.compile("(?i)f|n|no|0(\\.0*)?");
    private static final Pattern GROUPING = Pattern.compile("[.,'’\u00A0\u202F ]");
    private static final Pattern SPACED = Pattern.compile("[-+]?[1-9]\\d{0,2}( \\d{3}){1,6}([.,]\\d++)?");
    private static final Pattern SEPARATOR = Pattern.compile("[|;,]");

    private Spellings() {}

    /** Outside a column of text, where NA may be Namibia. */
    static boolean isMissing(String text) {
        return text.length() <= "(null)".length() && MISSING.matcher(text).matches();
    }

    /** The commonest kind of cell, which needs no closer look. */
    static boolean isPlainInteger(String text) {
        return text.length() < 16 && WholeIds.isInteger(text);
    }

    static boolean isCode(String text) {
        return CODE.matcher(text).matches()
                || (text.length() > 18 && Numbers.isInteger(text) && integer(text, false) == null);
    }

    /** NaN if it is none. */
    static double number(String text, boolean decimalComma) {
        if (text.length() > 400) {
            return Double.NaN;
        }
        double value = Numbers.parse(
                text.indexOf(' ') > 0 && SPACED.matcher(text).matches() ? text.replace(" ", "") : text, decimalComma);
        return !Double.isNaN(value) || !INFINITE.matcher(text).matches()
                ? value
                : text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }

    /** Null unless it is spelled with no fraction, and fits. */
    static @Nullable Long integer(String text, boolean decimalComma) {
        if (text.indexOf(decimalComma ? ',' : '.') >= 0 || Double.isNaN(number(text, decimalComma))) {
            return null;
        }
        String digits = GROUPING.matcher(text.strip().replace('\u2212', '-')).replaceAll("");
        BigInteger whole = Numbers.isInteger(digits) ? new BigInteger(digits) : null;
        return whole != null && whole.bitLength() < Long.SIZE ? whole.longValue() : null;
    }

    /** Null if it is neither. Letters and digits count only where the user has said that booleans are meant. */
    static @Nullable Boolean truth(String text, boolean isMeant) {
        if (TRUE.matcher(text).matches() || (isMeant && YES.matcher(text).matches())) {
            return true;
        }
        return (FALSE.matcher(text).matches() || (isMeant && NO.matcher(text).matches())) ? false : null;
    }

    /** The items of a list as JSON, Python, NumPy or DuckDB writes it, or null if it is none. */
    static @Nullable List<String> list(String text) {
        if (!text.startsWith("[") || !text.endsWith("]")) {
            return null;
        }
        List<String> items = new ArrayList<>();
        for (int at = 1; at < text.length() - 1; at++) {
            char first = text.charAt(at);
            if (first == '\'' || first == '"') {
                StringBuilder item = new StringBuilder();
                at = readQuoted(text, at, item);
                items.add(item.toString());
            } else if (first != ',' && !Character.isWhitespace(first)) {
                int end = text.indexOf(',', at) < 0 ? text.length() - 1 : text.indexOf(',', at);
                String bare = text.substring(at, end).strip();
                if (bare.contains("[") || bare.contains("]") || bare.contains("{")) {
                    return null;
                }
                // NumPy parts its numbers by spaces alone.
                items.addAll(
                        bare.equals("NULL")
                                ? List.of()
                                : bare.matches("[-\\d ]++") && !text.contains(",")
                                        ? List.of(bare.split(" +"))
                                        : List.of(bare));
                at = end - 1;
            }
            if (at >= text.length() - 1) {
                return null;
            }
        }
        return items;
    }

    /** Returns the place of the closing quote. */
    private static int readQuoted(String text, int opening, StringBuilder item) {
        int at = opening + 1;
        for (; at < text.length() - 1 && text.charAt(at) != text.charAt(opening); at++) {
            if (text.charAt(at) != '\\') {
                item.append(text.charAt(at));
                continue;
            }
            char escaped = text.charAt(++at);
            int digits = escaped == 'u' ? 4 : escaped == 'x' ? 2 : 0;
            if (digits > 0
                    && at + digits < text.length()
                    && text.substring(at + 1, at + 1 + digits).chars().allMatch(HexFormat::isHexDigit)) {
                item.append((char) HexFormat.fromHexDigits(text, at + 1, at + 1 + digits));
                at += digits;
            } else {
                item.append(escaped == 'n' ? '\n' : escaped == 't' ? '\t' : escaped == 'r' ? '\r' : escaped);
            }
        }
        return at;
    }

    /** Where the user has said that tags are meant: a list, or items between bars, semicolons or commas. */
    static List<String> tags(String text) {
        List<String> listed = list(text);
        if (listed != null && text.matches("(?s).*[,'\"].*|[^|;]*+")) {
            return listed;
        }
        String inner = text.matches("(?s)\\{.*}|\\[.*]") ? text.substring(1, text.length() - 1) : text;
        return SEPARATOR
                .splitAsStream(inner)
                .map(item -> item.strip().replaceFirst("(?s)^\"(.*)\"$", "$1"))
                .filter(item -> !item.isEmpty())
                .toList();
    }
}
