package dev.amphib.internal.catalogue.view;

import dev.amphib.Vectors;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogReader;
import dev.amphib.internal.catalogue.folder.LogWriter;
import dev.amphib.internal.util.math.Sampling;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The user's sample queries, on which every new segment is calibrated. Its file is a log with a put for each. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Sample(long number, float[][] queries) {
    private static final int MOST_QUERIES = 2_000;
    private static final int MOST_VALUES = 1 << 21;

    public static Sample of(long number, Vectors queries) {
        return new Sample(
                number,
                Arrays.stream(Sampling.even(queries.size(), Math.min(MOST_QUERIES, MOST_VALUES / queries.dimension())))
                        .mapToObj(queries::get)
                        .toArray(float[][]::new));
    }

    public static Sample read(Folder folder, long number, Schema schema) throws IOException {
        List<float[]> queries = new ArrayList<>();
        Path path = folder.sample(number);
        try (LogReader in = new LogReader(path, number, Math.max(1, Files.size(path)))) {
            in.read(
                    record -> ChangeCodec.decode(record).forEach(change -> queries.add(queryOf(change, schema))),
                    () -> false);
        } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException e) {
            throw Folder.damaged(path, "query " + queries.size() + " is malformed (" + e + ")");
        }
        return new Sample(number, queries.toArray(float[][]::new));
    }

    private static float[] queryOf(Change change, Schema schema) {
        if (change instanceof Change.Put put
                && (schema.dimension() == 0 || put.vector().length == schema.dimension())) {
            return put.vector();
        }
        throw new IllegalArgumentException("not a vector of the catalogue's dimension");
    }

    public void write(Folder folder) throws IOException {
        try (LogWriter out = new LogWriter(folder.disk().create(folder.sample(number)), number)) {
            for (float[] query : queries) {
                out.append(ChangeCodec.encode(List.of(new Change.Put("", query, Map.of()))));
            }
            out.sync();
        }
    }
}
