package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Encodings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Binary word2vec: a line with the count and the dimension, then each word, a space and its float32 values. */
public final class Word2VecReader {
    private static final Pattern HEADER = Pattern.compile("(\\d{1,18}) (\\d{1,9}) ?\\r?\\n");
    private static final Pattern TEXT_ROW =
            Pattern.compile("[^ \\n]*+[-+.,;\\deE \\t]{0,400}(\\r|\\n|$)|[^ \\n]*+[-+.,;\\deE \\t]{400}");

    private Word2VecReader() {}

    /** Takes the file's first bytes, one to a character. */
    public static boolean recognises(String start) {
        Matcher header = HEADER.matcher(start);
        if (!header.lookingAt()) {
            return false;
        }
        int values = start.indexOf(' ', header.end()) + 1;
        long end = Math.min(start.length(), values + 4 * Long.parseLong(header.group(2)));
        // A bad value in a text file is still printable; raw floats all but never are, in a row of any length.
        return values > 0
                && !(TEXT_ROW.matcher(start)
                                .region(header.end(), start.length())
                                .lookingAt()
                        && Encodings.looksLikeText(start.getBytes(ISO_8859_1)))
                && (start.substring(values, (int) end)
                                .chars()
                                .anyMatch(c -> c > '~' || (c < ' ' && !Character.isWhitespace(c)))
                        || !Encodings.looksLikeText(start.getBytes(ISO_8859_1)));
    }

    public static Contents read(Source source) throws IOException {
        Matcher header = HEADER.matcher(new String(source.head(), ISO_8859_1));
        if (!header.lookingAt()) {
            throw source.fault("is not binary word2vec: its first line is not a count and a dimension");
        }
        long count = Long.parseLong(header.group(1));
        int dimension = Integer.parseInt(header.group(2));
        source.checkShape(count, dimension);
        source.note("binary word2vec; ids from the words");
        RowSpool rows = new RowSpool(source, "row");
        ByteBuffer values = ByteBuffer.allocate(dimension * Float.BYTES).order(LITTLE_ENDIAN);
        try (InputStream in = source.open()) {
            in.skipNBytes(header.end());
            for (long row = 0; row < count; row++) {
                rows.startRow(row);
                byte[] word = readWord(in);
                if (in.readNBytes(values.array(), 0, values.capacity()) < values.capacity()) {
                    throw source.fault("is cut short at row " + row + " of the " + count + " that its header claims");
                }
                if (source.choices().wantsIds()) {
                    rows.addUntypedId(decode(source, word, rows));
                }
                for (int j = 0; j < dimension; j++) {
                    rows.add(values.getFloat(j * Float.BYTES));
                }
                rows.endRow();
            }
            if (readWord(in).length > 0) {
                throw source.fault("has more than the " + count + " rows that its header claims");
            }
        }
        return rows.finish();
    }

    /** Some writers end each row with a newline, and some do not. */
    private static byte[] readWord(InputStream in) throws IOException {
        ByteArrayOutputStream word = new ByteArrayOutputStream();
        for (int next = in.read(); next >= 0 && next != ' ' && word.size() <= Source.MAX_ID_BYTES; next = in.read()) {
            if (next != '\n' || word.size() > 0) {
                word.write(next);
            }
        }
        return word.toByteArray();
    }

    private static String decode(Source source, byte[] word, RowSpool rows) {
        Charset charset = Objects.requireNonNullElse(source.choices().encoding, UTF_8);
        ByteBuffer bytes = ByteBuffer.wrap(word);
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer text = CharBuffer.allocate((int) Math.ceil(word.length * (double) decoder.maxCharsPerByte()) + 1);
        if (decoder.decode(bytes, text, false).isError()
                || (bytes.hasRemaining() && !Encodings.mayBeCut(text.duplicate().flip()))) {
            throw rows.fault("has a word that is not " + charset + ". Name the encoding with --encoding");
        }
        if (bytes.hasRemaining()) {
            source.note(Encodings.CUT_WORD_NOTE);
            text.put('\uFFFD');
        }
        return text.flip().toString();
    }
}
