package dev.amphib.bench.internal.peers;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A filter and the queries to put it to, beside the file of queries. It holds little-endian ints: the count of queries, their
 * numbers, the count of rows that qualify, and theirs.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FilterFile(int[] queries, int[] rows) {
    public void writeBeside(Path queryFile) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate((2 + queries.length + rows.length) * Integer.BYTES)
                .order(LITTLE_ENDIAN);
        bytes.asIntBuffer().put(queries.length).put(queries).put(rows.length).put(rows);
        Files.write(Path.of(queryFile + ".filter"), bytes.array());
    }

    static FilterFile readBeside(Path queryFile) throws IOException {
        var ints = ByteBuffer.wrap(Files.readAllBytes(Path.of(queryFile + ".filter")))
                .order(LITTLE_ENDIAN)
                .asIntBuffer();
        int[] queries = new int[ints.get()];
        int[] rows = new int[ints.get(queries).get()];
        ints.get(rows);
        return new FilterFile(queries, rows);
    }
}
