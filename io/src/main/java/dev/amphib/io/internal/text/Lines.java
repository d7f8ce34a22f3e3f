package dev.amphib.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file's text: decoded, with every line end as \n and no byte-order mark. It refuses a line that is too long or has
 * bytes that its encoding forbids. Read it by line or as a {@link Reader}, not both.
 */
public final class Lines extends Reader {
    public static final int MAX_LENGTH = 4_000_000;
    static final char END_OF_FILE_MARK = 0x1A;

    /** What undecodable bytes become. No text holds it, so the line that holds them can be named. */
    private static final String UNDECODABLE = "\uFFFF";

    /** word2vec cuts long words at a count of bytes. */
    private static final Pattern CUT_WORD =
            Pattern.compile("[^ \\t" + UNDECODABLE + "]++" + UNDECODABLE + " -?\\d[^ ]*+ -?\\d");

    private final Source source;
    private final Charset charset;
    private final Reader reader;
    private final char[] buffer = new char[1 << 16];
    private final StringBuilder line = new StringBuilder();
    private int position;
    private int limit;
    private boolean afterReturn;
    private long number;
    private String pending = "";
    private int pendingAt;
    private boolean unlimited;
    private boolean midLine;
    private final boolean isFenced;
    private int fencesPassed;

    public Lines(Source source, Charset charset) throws IOException {
        this.source = source;
        this.charset = charset;
        this.isFenced = Encodings.isFenced(source.head(), charset);
        this.reader = new InputStreamReader(
                source.open(),
                charset.newDecoder()
                        .replaceWith(UNDECODABLE)
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE));
    }

    /** Strips the spaces that people and spreadsheets leave around a value, the no-break kind too. */
    static String trim(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && isSpace(text.charAt(from))) {
            from++;
        }
        while (to > from && isSpace(text.charAt(to - 1))) {
            to--;
        }
        return text.substring(from, to);
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || c == '\u00A0';
    }

    /** Lifts the limit on length for a parser that streams: a long line is then read in pieces. */
    public Lines unlimited() {
        unlimited = true;
        return this;
    }

    /** The number of the last line returned, from 1. */
    long number() {
        return number;
    }

    @Nullable
    String next() throws IOException {
        line.setLength(0);
        while (position < limit || fill()) {
            if (afterReturn && buffer[position] == '\n') {
                position++;
            }
            afterReturn = false;
            int start = position;
            while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
                position++;
            }
            if (line.length() + position - start > MAX_LENGTH) {
                refuseNulAtEnd(line, number + 1);
                throw source.fault(
                        "line " + (number + 1) + " is longer than the limit of " + MAX_LENGTH + " characters");
            }
            line.append(buffer, start, position - start);
            if (position < limit) {
                afterReturn = buffer[position++] == '\r';
                return checked(false);
            }
            if (unlimited) {
                return checked(true);
            }
        }
        return line.isEmpty() ? null : checked(false);
    }

    private boolean fill() throws IOException {
        position = 0;
        limit = Math.max(0, reader.read(buffer));
        return limit > 0;
    }

    private String checked(boolean continues) {
        number += midLine ? 0 : 1;
        midLine = continues;
        String text = line.length() == 1 && line.charAt(0) == END_OF_FILE_MARK ? "" : line.toString();
        if (text.contains(UNDECODABLE)
                && charset.equals(UTF_8)
                && CUT_WORD.matcher(text).lookingAt()
                && Encodings.mayBeCut(text.substring(0, text.indexOf(UNDECODABLE)))) {
            source.note(Encodings.CUT_WORD_NOTE);
            text = text.replaceFirst(UNDECODABLE, "\uFFFD");
        }
        refuseNulAtEnd(text, number);
        if (text.contains(UNDECODABLE) || text.contains("\0")) {
            throw source.fault("line " + number + " is not " + charset
                    + " text. If the file is text, name its encoding with --encoding");
        }
        text = text.startsWith("\uFEFF") ? text.replaceFirst("^\uFEFF+", "") : text;
        boolean isFence = isFenced && text.stripLeading().startsWith("```");
        fencesPassed += isFence ? 1 : 0;
        return isFence || (isFenced && fencesPassed % 2 == 0) ? "" : text;
    }

    private void refuseNulAtEnd(CharSequence text, long at) {
        if (!text.isEmpty()
                && text.charAt(text.length() - 1) == 0
                && text.chars().dropWhile(c -> c != 0).allMatch(c -> c == 0)) {
            throw source.fault(
                    "line " + at
                            + " ends in NUL bytes, as a crash or an unfinished download leaves, so the file may be cut short. Save it again, or cut them off");
        }
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        while (pendingAt == pending.length()) {
            String next = next();
            if (next == null) {
                return -1;
            }
            pending = midLine ? next : next + "\n";
            pendingAt = 0;
        }
        int count = Math.min(length, pending.length() - pendingAt);
        pending.getChars(pendingAt, pendingAt + count, into, offset);
        pendingAt += count;
        return count;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
