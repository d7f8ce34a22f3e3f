package dev.amphib.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Source;
import java.io.IOException;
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

    /** A vocabulary from the web has words with control characters. */
    private static final Pattern FIRST_WORD = Pattern.compile("(?dm)^[^ \\n\\x00]++(?= -?\\d)");

    /** Raw numbers have about one in twelve. */
    private static final int CHARACTERS_PER_CONTROL = 500;

    /** A Markdown fence, and the words before it, as a chat or a document gives them. A quoted cell may hold such a line too. */
    private static final Pattern FENCE =
            Pattern.compile("(?:(?!\\s*+```)[^\"\\r\\n]*+\\R){0,10}[ \\t]*+```[\\w ]*+\\R");

    /** word2vec cuts a word at 49 bytes or more. A shorter one of plain letters that ends in a stray byte is in another encoding. */
    private static final int SHORTEST_CUT_WORD = 46;

    private Encodings() {}

    /** Takes the part of a word before the bytes that cannot be read. */
    public static boolean mayBeCut(CharSequence word) {
        int bytes = word.toString().getBytes(UTF_8).length;
        return bytes > word.length() || bytes >= SHORTEST_CUT_WORD;
    }

    static boolean isFenced(byte[] head, Charset charset) {
        return FENCE.matcher(decoded(head, charset)).lookingAt();
    }

    private static String decoded(byte[] head, Charset charset) {
        return new String(head, charset).replace("\uFEFF", "");
    }

    /** The encoding that a byte-order mark names, or null. */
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
        return null;
    }

    private static boolean isControl(int c) {
        return c < '\t' || (c > '\r' && c < Lines.END_OF_FILE_MARK);
    }

    public static boolean looksLikeText(byte[] head) {
        String text = FIRST_WORD
                .matcher(withoutNulAtEnd(preview(head, Objects.requireNonNullElse(marked(head), UTF_8))))
                .replaceAll("");
        return !text.contains("\0")
                && text.chars().filter(Encodings::isControl).count() <= text.length() / CHARACTERS_PER_CONTROL;
    }

    /** The start of a file, decoded well enough to tell its format. */
    public static String preview(Source source) throws IOException {
        return preview(source.head(), of(source));
    }

    private static String preview(byte[] head, Charset charset) {
        String text = decoded(head, charset);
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

    /** What a byte-order mark says, or else the user, or else UTF-8. Nothing is guessed. */
    public static Charset of(Source source) throws IOException {
        return Objects.requireNonNullElse(
                marked(source.head()), Objects.requireNonNullElse(source.choices().encoding, UTF_8));
    }
}
