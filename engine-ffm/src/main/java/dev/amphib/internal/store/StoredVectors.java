package dev.amphib.internal.store;

import dev.amphib.Vectors;

/** The vectors of an index file, as the input of another build. */
public record StoredVectors(IndexFile file) implements Vectors {
    @Override
    public int size() {
        return file.header().shape().rows();
    }

    @Override
    public int dimension() {
        return file.header().shape().dimension();
    }

    @Override
    public void read(int row, float[] into) {
        file.readVector(row, into);
    }

    @Override
    public String name() {
        return file.path().toString();
    }
}
