package dev.amphib.io;

import dev.amphib.Catalogue;
import dev.amphib.Hits;
import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.io.internal.results.CsvResults;
import dev.amphib.io.internal.results.JsonResults;
import dev.amphib.io.internal.results.NpyResults;
import dev.amphib.io.internal.results.OutputFile;
import dev.amphib.io.internal.results.ResultEncoder;
import dev.amphib.io.internal.results.Shown;
import dev.amphib.io.internal.results.TsvResults;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/**
 * Writes the hits of one query after another, in UTF-8. A file appears only on {@link #finish}; closing without it
 * leaves an older file as it was. For one thread.
 */
public final class ResultWriter implements AutoCloseable {
    private final OutputFile output;
    private final ResultEncoder encoder;
    private int query;

    private ResultWriter(OutputFile output, Function<OutputStream, ResultEncoder> encoding) {
        this.output = output;
        this.encoder = encoding.apply(output.stream());
        output.attempt(encoder::start);
    }

    /** Writes tab-separated results to a stream, which stays open. */
    public static ResultWriter to(OutputStream stream) {
        return to(stream, List.of());
    }

    /** The same, with a column after the score for each of some attributes, which the hits must carry. */
    public static ResultWriter to(OutputStream stream, List<String> attributes) {
        return new ResultWriter(OutputFile.of(stream), out -> new TsvResults(out, new Shown(List.copyOf(attributes))));
    }

    /**
     * Writes a file by its name's ending: {@code .csv}, {@code .jsonl}, {@code .npy}, or else tab-separated. The NumPy
     * file is an int64 matrix of ids, or of row numbers where ids are text, padded with -1.
     */
    public static ResultWriter to(Path file, MagIndex index, int queries, int k) {
        return to(file, index, queries, k, List.of());
    }

    /** The same, with attributes, for which the NumPy file has no room. */
    public static ResultWriter to(Path file, MagIndex index, int queries, int k, List<String> attributes) {
        IndexInfo info = index.info();
        return to(
                file,
                info.hasIds(),
                attributes,
                stream -> new NpyResults(stream, queries, Math.min(k, index.size()), info.hasIntegerIds()));
    }

    /** The same for a catalogue, whose ids must be integers for the NumPy file. */
    public static ResultWriter to(Path file, Catalogue catalogue, int queries, int k, List<String> attributes) {
        return to(
                file,
                true,
                attributes,
                stream -> new NpyResults(stream, queries, (int) Math.min(k, catalogue.size()), true));
    }

    private static ResultWriter to(
            Path file, boolean hasIds, List<String> attributes, Function<OutputStream, ResultEncoder> matrix) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        String ending = name.substring(name.lastIndexOf('.') + 1);
        if (ending.equals("npy") && !attributes.isEmpty()) {
            throw new IllegalArgumentException(
                    file + " is a matrix of ids, with no room for attributes; write .csv or .jsonl");
        }
        Shown shown = new Shown(List.copyOf(attributes));
        return new ResultWriter(OutputFile.of(file), stream -> switch (ending) {
            case "csv" -> new CsvResults(stream, shown);
            case "jsonl", "ndjson" -> new JsonResults(stream, hasIds, shown);
            case "npy" -> matrix.apply(stream);
            default -> new TsvResults(stream, shown);
        });
    }

    /** Writes the next query's hits. */
    public void write(Hits hits) {
        output.attempt(() -> encoder.write(query, hits));
        query++;
    }

    /** Flushes, and moves a file into place. */
    public void finish() {
        output.attempt(encoder::flush);
        output.commit();
    }

    @Override
    public void close() {
        output.close();
    }
}
