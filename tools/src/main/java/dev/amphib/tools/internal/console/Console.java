package dev.amphib.tools.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.AmphibException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;

/** The standard streams. Results go to {@code out}; everything else goes to {@code err}. */
public record Console(InputStream in, OutputStream out, PrintStream err, boolean errIsTerminal) {
    /** Java can ask only about standard input and output, so the launchers say. */
    public static boolean errorIsTerminal() {
        return Boolean.getBoolean("amphib.terminal");
    }

    /** Prints a line of results. */
    @SuppressWarnings("AnnotateFormatMethod")
    public void print(String format, Object... values) {
        try {
            out.write((String.format(Locale.ROOT, format, values) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw AmphibException.of(Path.of("output"), e);
        }
    }

    /** Prints one JSON object, whose fields the caller writes. */
    public void printJson(Fields fields) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        print("%s", text);
    }

    public void note(String line) {
        err.println(errIsTerminal ? ProgressBar.CLEAR_LINE + line : line);
    }

    public interface Fields {
        void write(JsonGenerator json) throws IOException;
    }

    public static String nameOf(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
