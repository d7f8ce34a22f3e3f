package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import java.io.IOException;
import java.nio.file.Path;

/** A library under test, within its own JVM. */
interface Engine {
    /** The graph parameters of every peer. */
    int M = 24;

    int EF_CONSTRUCTION = 200;

    void build(Vectors base, Path path, int threads) throws IOException;

    /** Readies the index for searching, and returns its size with its vectors. */
    long open(Vectors base, Path path, float[][] queries) throws IOException;

    /** Writes a query's best rows, and returns how many vectors it scored. */
    long search(int query, int k, int ef, int[] rows) throws IOException;

    /** Searches only within a filter from now on. Returns false if it has no such way. */
    default boolean restrict(Restriction restriction) {
        return false;
    }
}
