package dev.amphib.internal.build.ingest;

import dev.amphib.Vectors;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;

/** Finds rows whose vectors are equal, with an off-heap hash table. Zeros of either sign are equal. */
public final class CopyFinder {
    private final Vectors vectors;
    private final IntColumn slots;
    private final float[] vector;
    private final float[] other;

    public CopyFinder(Vectors vectors, Scratch scratch) {
        this.vectors = vectors;
        this.slots = scratch.ints(2 * (vectors.size() * 3L / 2 + 1));
        this.vector = new float[vectors.dimension()];
        this.other = new float[vectors.dimension()];
    }

    public static long hash(float[] vector) {
        long hash = 0;
        for (float value : vector) {
            hash = Long.rotateLeft((hash ^ Float.floatToRawIntBits(value + 0f)) * 0x9E3779B97F4A7C15L, 29);
        }
        return hash;
    }

    /** Adds a row by its {@link #hash}, and returns the latest row added with the same vector, or {@link NodeTable#NO_ROW}. */
    public int add(int row, long hash) {
        // A slot is a pair: row + 1, then part of the hash, which spares most comparisons.
        long pairs = slots.size() / 2;
        for (long pair = Math.unsignedMultiplyHigh(hash * 0x9E3779B97F4A7C15L, pairs); ; pair = (pair + 1) % pairs) {
            int latest = slots.get(2 * pair) - 1;
            if (latest == NodeTable.NO_ROW || (slots.get(2 * pair + 1) == (int) hash && areEqual(row, latest))) {
                slots.set(2 * pair, row + 1);
                slots.set(2 * pair + 1, (int) hash);
                return latest;
            }
        }
    }

    private boolean areEqual(int row, int earlier) {
        vectors.read(row, vector);
        vectors.read(earlier, other);
        for (int j = 0; j < vector.length; j++) {
            if (vector[j] != other[j]) {
                return false;
            }
        }
        return true;
    }
}
