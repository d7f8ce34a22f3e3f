package dev.amphib.io.internal.source;

import java.util.Arrays;
import java.util.BitSet;

/** Spark's sparse vectors: a size, and the places and values that are not zero. */
public final class Sparse {
    private Sparse() {}

    /** Adds the whole vector to the current row. */
    public static void add(RowSpool rows, long size, long[] indices, double[] values) {
        if (size < 1 || size > Source.MAX_DIMENSION) {
            throw rows.fault("has a sparse vector of size " + size + "; it must be from 1 to " + Source.MAX_DIMENSION);
        }
        if (indices.length != values.length) {
            throw rows.fault(
                    "has a sparse vector with " + indices.length + " indices for " + values.length + " values");
        }
        double[] dense = new double[(int) size];
        BitSet seen = new BitSet();
        for (int i = 0; i < indices.length; i++) {
            if (indices[i] < 0 || indices[i] >= size || seen.get((int) indices[i])) {
                throw rows.fault(
                        "has a sparse vector whose index " + indices[i] + " is repeated or outside its size, " + size);
            }
            seen.set((int) indices[i]);
            dense[(int) indices[i]] = values[i];
        }
        Arrays.stream(dense).forEach(rows::add);
    }
}
