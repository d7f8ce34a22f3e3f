package dev.amphib.internal.search.filter;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A pattern of SQL's LIKE, as code points and wildcards. */
public final class LikePattern {
    public static final int NO_ESCAPE = -1;

    private static final int ANY = -1;
    private static final int ONE = -2;

    private final int[] symbols;

    private LikePattern(int[] symbols) {
        this.symbols = symbols;
    }

    /** Throws an IllegalArgumentException if the pattern ends in its escape. */
    public static LikePattern parse(String pattern, int escape) {
        int[] given = pattern.codePoints().toArray();
        int count = 0;
        for (int i = 0; i < given.length; i++) {
            if (given[i] != escape) {
                given[count++] = given[i] == '%' ? ANY : given[i] == '_' ? ONE : given[i];
            } else if (++i < given.length) {
                given[count++] = given[i];
            } else {
                throw new IllegalArgumentException("the pattern ends in its escape character");
            }
        }
        return new LikePattern(Arrays.copyOf(given, count));
    }

    public static LikePattern containing(String text) {
        return new LikePattern(
                IntStream.concat(IntStream.of(ANY), IntStream.concat(text.codePoints(), IntStream.of(ANY)))
                        .toArray());
    }

    /** What every match starts with. */
    String prefix() {
        return new String(symbols, 0, prefixLength());
    }

    private int prefixLength() {
        return (int) Arrays.stream(symbols).takeWhile(symbol -> symbol >= 0).count();
    }

    boolean hasWildcards() {
        return prefixLength() < symbols.length;
    }

    /** Whether every text with the prefix matches. */
    boolean isPrefixOnly() {
        return prefixLength() == symbols.length - 1 && symbols[symbols.length - 1] == ANY;
    }

    /** Goes back only to the last %, so it never takes longer than the product of the lengths. */
    boolean matches(String text) {
        int symbol = 0;
        int afterAny = -1;
        int retryAt = 0;
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (symbol < symbols.length && symbols[symbol] == ANY) {
                afterAny = ++symbol;
                retryAt = at;
                if (symbol == symbols.length) {
                    return true;
                }
            } else if (symbol < symbols.length && (symbols[symbol] == ONE || symbols[symbol] == point)) {
                symbol++;
                at += Character.charCount(point);
            } else if (afterAny >= 0) {
                symbol = afterAny;
                retryAt += Character.charCount(text.codePointAt(retryAt));
                at = retryAt;
            } else {
                return false;
            }
        }
        return Arrays.stream(symbols, symbol, symbols.length).allMatch(rest -> rest == ANY);
    }

    /** The pattern, with a backslash as its escape. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (int symbol : symbols) {
            text.append(symbol == '%' || symbol == '_' || symbol == '\\' ? "\\" : "")
                    .appendCodePoint(symbol == ANY ? '%' : symbol == ONE ? '_' : symbol);
        }
        return text.toString();
    }
}
