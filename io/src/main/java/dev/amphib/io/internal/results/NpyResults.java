package dev.amphib.io.internal.results;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.amphib.AmphibException;
import dev.amphib.Hits;
import dev.amphib.io.internal.source.Names;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/** An int64 matrix with a row for each query, padded with -1. */
public final class NpyResults implements ResultEncoder {
    private static final int HEADER_BYTES = 128;

    private final OutputStream out;
    private final int queries;
    private final ByteBuffer row;
    private final boolean integerIds;

    public NpyResults(OutputStream out, int queries, int k, boolean integerIds) {
        this.out = out;
        this.queries = queries;
        this.row = ByteBuffer.allocate(k * Long.BYTES).order(LITTLE_ENDIAN);
        this.integerIds = integerIds;
    }

    @Override
    public void start() throws IOException {
        String header =
                "\u0093NUMPY\1\0" + (char) (HEADER_BYTES - 10) + "\0{'descr': '<i8', 'fortran_order': False, 'shape': ("
                        + queries + ", " + row.capacity() / Long.BYTES + "), }";
        out.write((header + " ".repeat(HEADER_BYTES - 1 - header.length()) + "\n").getBytes(ISO_8859_1));
    }

    @Override
    public void write(int query, Hits hits) throws IOException {
        row.clear();
        for (int rank = 0; row.hasRemaining(); rank++) {
            row.putLong(rank >= hits.size() ? -1 : integerIds ? integerId(hits, rank) : hits.row(rank));
        }
        out.write(row.array());
    }

    private static long integerId(Hits hits, int rank) {
        if (hits.row(rank) >= 0) {
            return hits.longId(rank);
        }
        String id = hits.id(rank);
        if (!id.matches("0|-?[1-9]\\d{0,18}") || new BigInteger(id).bitLength() >= Long.SIZE) {
            throw new AmphibException(
                    AmphibException.Reason.BAD_INPUT,
                    "a .npy file holds integer ids, but one is " + Names.quote(id) + "; write .csv or .jsonl");
        }
        return Long.parseLong(id);
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }
}
