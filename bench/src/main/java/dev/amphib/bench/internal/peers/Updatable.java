package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** A library that takes a stream of updates, within this JVM. An id is an int. */
public interface Updatable extends Closeable {
    /** Adds or replaces. */
    void put(int[] ids, Vectors vectors) throws IOException;

    void delete(int[] ids) throws IOException;

    /** Makes the updates durable if it can, and finishes the work that they have made due. */
    void settle() throws IOException;

    /** The best ids, best first. */
    int[] search(float[] query, int k, int ef) throws IOException;

    /** Takes the vectors that any update may bring. */
    static Updatable of(String library, Vectors all, Path folder) throws IOException {
        return switch (library) {
            case "Lucene" -> new UpdatableLucene(folder);
            case "JVector" -> new UpdatableJVector(all);
            default -> throw new IllegalArgumentException("no peer that takes updates is named " + library);
        };
    }
}
