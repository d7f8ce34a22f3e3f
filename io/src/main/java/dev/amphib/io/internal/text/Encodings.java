package dev.amphib.io.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells text from binary data, and finds its encoding. */
public final class Encodings {
    public static final String CUT_WORD_NOTE =
            "a word that is cut inside a UTF-8 character ends in U+FFFD; --encoding names another code page";

    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** A vocabulary from the web has words with control characters. */
    private static final Pattern FIRST_WORD = Pattern.compile("(?dm)^[^ \\n\\x00]++(?= -?\\d)");

    /** Raw numbers have about one in twelve. */
    private static final int CHARACTERS_PER_CONTROL = 500;

    /** A Markdown fence, and the words before it, as a chat or a document gives them. A quoted cell may hold such a line too. */
    private static final Pattern FENCE =
            Pattern.compile("(?:(?!\\s*+```)[^\"\\r\\n]*+\\R){0,10}[ \\t]*+```[\\w ]*+\\R");

    private Encodings() {}

    static boolean isFenced(byte[] head) {
        return FENCE.matcher(decoded(head)).lookingAt();
    }

    private static String decoded(byte[] head) {
        return new String(head, Objects.requireNonNullElse(marked(head), UTF_8)).replace("\uFEFF", "");
    }

    /** The encoding that a byte-order mark or the zero bytes of UTF-16 reveal, or null. */
    private static @Nullable Charset marked(byte[] head) {
        for (Charset charset : List.of(
                StandardCharsets.UTF_32LE,
                StandardCharsets.UTF_32BE,
                UTF_8,
                StandardCharsets.UTF_16LE,
                StandardCharsets.UTF_16BE)) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return charset;
            }
        }
        for (Charset charset : List.of(StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            String text = new String(head, charset);
            boolean hasLineEnd = text.contains("\n") || text.contains("\r");
            if (isPrintable(text)
                    && (hasLineEnd || text.chars().filter(c -> c < 0x80).count() > text.length() * 0.8)) {
                return new String(head, ISO_8859_1).contains("\0") ? charset : null;
            }
        }
        return null;
    }

    private static boolean isPrintable(String text) {
        return text.chars().noneMatch(Encodings::isControl);
    }

    private static boolean isControl(int c) {
        return c < '\t' || (c > '\r' && c < Lines.END_OF_FILE_MARK);
    }

    public static boolean looksLikeText(byte[] head) {
        String text = FIRST_WORD.matcher(withoutNulAtEnd(preview(head))).replaceAll("");
        return !text.contains("\0")
                && text.chars().filter(Encodings::isControl).count() <= text.length() / CHARACTERS_PER_CONTROL;
    }

    /** The start of a file, decoded well enough to tell its format. */
    public static String preview(byte[] head) {
        String text = decoded(head);
        Matcher fence = FENCE.matcher(text);
        return fence.lookingAt() ? text.substring(fence.end()) : text;
    }

    /** Reading says what is wrong with such a file. */
    private static String withoutNulAtEnd(String text) {
        int first = text.indexOf(0);
        return first > 0
                        && text.lastIndexOf('\n', first) > 0
                        && text.chars().skip(first).allMatch(c -> c == 0)
                ? text.substring(0, first)
                : text;
    }

    /** Unmarked text is UTF-8 if all of it can be. Otherwise it is taken as Windows-1252, and the user is told. */
    public static Charset of(Source source) throws IOException {
        Charset known = marked(source.head());
        if (known == null) {
            known = source.choices().encoding;
        }
        if (known != null) {
            return known;
        }
        if (isMostlyUtf8(source)) {
            return UTF_8;
        }
        source.note("not UTF-8, so read as Windows-1252; --encoding names another code page");
        return WINDOWS_1252;
    }

    /** A few bad bytes among good sequences are damage, which reading will report by line, and not a code page. */
    private static boolean isMostlyUtf8(Source source) throws IOException {
        long balance = 0;
        int lineLength = 0;
        char[] buffer = new char[1 << 16];
        try (Reader reader = new InputStreamReader(source.open(), UTF_8)) {
            for (int count = reader.read(buffer);
                    count > 0 && lineLength <= Lines.MAX_LENGTH;
                    count = reader.read(buffer)) {
                for (int i = 0; i < count; i++) {
                    lineLength = buffer[i] == '\n' || buffer[i] == '\r' ? 0 : lineLength + 1;
                    balance += buffer[i] < 0x80 ? 0 : buffer[i] == '\uFFFD' ? -1 : 1;
                }
            }
        }
        return balance >= 0;
    }
}
