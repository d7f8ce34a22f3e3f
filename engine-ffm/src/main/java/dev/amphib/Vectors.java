package dev.amphib;

import java.util.List;
import java.util.Objects;

/**
 * A matrix that Amphib reads a row at a time, so it need not be on the heap. Rows are read in any order and from
 * several threads at once, and must not change meanwhile.
 */
public interface Vectors {
    /** Supplies rows. */
    @FunctionalInterface
    interface RowReader {
        /** Copies a row into an array as long as the dimension. */
        void read(int row, float[] into);
    }

    /** The number of rows. */
    int size();

    /** The number of values in a row. */
    int dimension();

    /** Copies a row into an array as long as the dimension. */
    void read(int row, float[] into);

    /** What error messages call this matrix, such as its file's name. */
    default String name() {
        return "vectors";
    }

    /** A copy of one row. */
    default float[] get(int row) {
        float[] vector = new float[dimension()];
        read(row, vector);
        return vector;
    }

    /** Views an array of rows, without copying it. */
    static Vectors of(float[][] rows) {
        int dimension = rows.length == 0 ? 0 : rows[0].length;
        return of(rows.length, dimension, (row, into) -> {
            if (rows[row].length != dimension) {
                throw new AmphibException(
                        AmphibException.Reason.BAD_INPUT,
                        "vectors: row " + row + " has " + rows[row].length + " values, but row 0 has " + dimension);
            }
            System.arraycopy(rows[row], 0, into, 0, dimension);
        });
    }

    /** Views a list's present rows, without copying their values. */
    static Vectors of(List<float[]> rows) {
        return of(rows.toArray(float[][]::new));
    }

    /** Views rows laid end to end, without copying them. */
    static Vectors of(float[] values, int dimension) {
        if (dimension < 1 || values.length % dimension != 0) {
            throw new IllegalArgumentException(values.length + " values do not make rows of " + dimension);
        }
        return of(
                values.length / dimension,
                dimension,
                (row, into) -> System.arraycopy(values, row * dimension, into, 0, dimension));
    }

    /** Views rows that a function supplies. */
    static Vectors of(int size, int dimension, RowReader reader) {
        return new Vectors() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public int dimension() {
                return dimension;
            }

            @Override
            public void read(int row, float[] into) {
                reader.read(Objects.checkIndex(row, size), into);
            }
        };
    }
}
