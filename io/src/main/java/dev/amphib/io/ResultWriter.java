package dev.amphib.io;

import dev.amphib.Hits;
import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.io.internal.results.CsvResults;
import dev.amphib.io.internal.results.JsonResults;
import dev.amphib.io.internal.results.NpyResults;
import dev.amphib.io.internal.results.OutputFile;
import dev.amphib.io.internal.results.ResultEncoder;
import dev.amphib.io.internal.results.TsvResults;
import java.io.OutputStream;
import java.nio.file.Path;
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
        return new ResultWriter(OutputFile.of(stream), TsvResults::new);
    }

    /**
     * Writes a file by its name's ending: {@code .csv}, {@code .jsonl}, {@code .npy}, or else tab-separated. The NumPy
     * file is an int64 matrix of ids, or of row numbers where ids are text, padded with -1.
     */
    public static ResultWriter to(Path file, MagIndex index, int queries, int k) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        IndexInfo info = index.info();
        return new ResultWriter(OutputFile.of(file), stream -> switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "csv" -> new CsvResults(stream);
            case "jsonl", "ndjson" -> new JsonResults(stream, info.hasIds());
            case "npy" -> new NpyResults(stream, queries, Math.min(k, index.size()), info.hasIntegerIds());
            default -> new TsvResults(stream);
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
