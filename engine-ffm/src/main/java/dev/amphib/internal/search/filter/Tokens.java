package dev.amphib.internal.search.filter;

import dev.amphib.AmphibException;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Values;
import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Steps through the words, values and signs of a condition. */
final class Tokens {
    enum Kind {
        WORD,
        QUOTED_NAME,
        TEXT,
        NUMBER,
        SIGN,
        END
    }

    private static final Pattern NUMBER = Pattern.compile("[-+]?(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?+");
    private static final int LONGEST_NUMBER = 400;
    /** Any integer with fewer characters fits a long. */
    private static final int SHORT_INTEGER = 19;

    private final String source;
    private Kind kind = Kind.END;
    private String text = "";
    private int start;
    private int end;

    Tokens(String source) {
        this.source = source;
        advance();
    }

    Kind kind() {
        return kind;
    }

    /** The token, without its quotes. */
    String text() {
        return text;
    }

    Name asName() {
        return new Name(text, kind == Kind.QUOTED_NAME, source, start);
    }

    /** A Long where it is spelled as an integer and fits one. */
    Object asNumber() {
        boolean isInteger = text.indexOf('.') < 0 && text.indexOf('e') < 0 && text.indexOf('E') < 0;
        if (isInteger && text.length() < SHORT_INTEGER) {
            return Long.parseLong(text);
        }
        try {
            BigDecimal number = text.length() > LONGEST_NUMBER ? null : new BigDecimal(text);
            if (number != null) {
                return isInteger && number.toBigInteger().bitLength() < Long.SIZE
                        ? (Object) number.longValue()
                        : number;
            }
        } catch (NumberFormatException exponentTooLarge) {
            // Refused below.
        }
        throw fault("the number has too many digits");
    }

    boolean is(String wordOrSign) {
        return (kind == Kind.WORD || kind == Kind.SIGN) && text.equalsIgnoreCase(wordOrSign);
    }

    /** Passes a keyword or a sign if it is next. */
    boolean take(String wordOrSign) {
        boolean isNext = is(wordOrSign);
        if (isNext) {
            advance();
        }
        return isNext;
    }

    void require(String wordOrSign) {
        if (!take(wordOrSign)) {
            throw expected(wordOrSign);
        }
    }

    AmphibException expected(String what) {
        String hint = kind == Kind.SIGN && "‘’“”".contains(text) ? ". Use straight quotes" : "";
        return fault("expected " + what + ", but "
                + (kind == Kind.END ? "the condition ends" : "found " + Faults.quote(source.substring(start, end)))
                + hint);
    }

    AmphibException fault(String cause) {
        return Name.fault(source, start, cause);
    }

    void advance() {
        start = end;
        while (start < source.length()
                && (Character.isWhitespace(source.charAt(start)) || Character.isSpaceChar(source.charAt(start)))) {
            start++;
        }
        end = start;
        int first = start == source.length() ? -1 : source.codePointAt(start);
        if (first == '\'' || first == '"' || first == '`') {
            readQuoted((char) first);
            return;
        }
        kind = first < 0 ? Kind.END : first == '_' || Character.isLetter(first) ? readWord() : readNumberOrSign(first);
        text = source.substring(start, end);
    }

    private Kind readWord() {
        while (end < source.length() && isInWord(source.codePointAt(end))) {
            end += Character.charCount(source.codePointAt(end));
        }
        return Kind.WORD;
    }

    private static boolean isInWord(int point) {
        return point == '.' || (Character.isUnicodeIdentifierPart(point) && !Character.isIdentifierIgnorable(point));
    }

    private Kind readNumberOrSign(int first) {
        if ("<>=!(),".indexOf(first) < 0) {
            Matcher number = NUMBER.matcher(source).region(start, source.length());
            if (number.lookingAt()) {
                end = number.end();
                return Kind.NUMBER;
            }
        }
        boolean isPair = start + 1 < source.length() && Operator.spelled(source.substring(start, start + 2)) != null;
        end += isPair ? 2 : Character.charCount(first);
        return Kind.SIGN;
    }

    /** A quote inside is doubled. */
    private void readQuoted(char quote) {
        do {
            end = source.indexOf(quote, end + 1) + 1;
            if (end == 0) {
                throw fault("the quote is never closed"
                        + (quote == '\'' ? ". Inside text, write a quote twice, as in 'it''s'" : ""));
            }
        } while (end < source.length() && source.charAt(end) == quote);
        kind = quote == '\'' ? Kind.TEXT : Kind.QUOTED_NAME;
        text = source.substring(start + 1, end - 1).replace("" + quote + quote, String.valueOf(quote));
        if (!Values.isUnicode(text)) {
            throw fault("the text is not valid Unicode");
        }
    }
}
