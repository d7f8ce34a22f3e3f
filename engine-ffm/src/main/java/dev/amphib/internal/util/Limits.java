package dev.amphib.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.Vectors;
import java.nio.file.Path;
import java.util.function.Supplier;

/** The sizes past which input is refused. */
public final class Limits {
    public static final int MAX_DIMENSION = 65_536;
    public static final int MAX_ROWS = 2_000_000_000;
    public static final int MAX_RESULTS = 1_000_000;
    public static final int MAX_ID_BYTES = 4_096;
    public static final int MAX_SLOTS = 256;
    public static final int MAX_INTERESTS = 1_024;
    public static final int MAX_THREADS = 1_024;
    public static final int MAX_ATTRIBUTES = 100_000;
    public static final int MAX_NAME_LENGTH = 1_024;
    public static final int MAX_TEXT_LENGTH = 100_000_000;

    private Limits() {}

    public static void checkQuery(float[] query, int interests, int dimension, Path index) {
        if (query.length != (long) interests * dimension) {
            throw Faults.badInput("the query has dimension " + query.length + ", but " + index + " has " + dimension
                    + (interests == 1 ? "" : ", for each of " + interests + " interests"));
        }
    }

    /** Checks an argument, and returns it. */
    public static int inRange(String name, int value, int min, int max) {
        if (value < min || value > max) {
            String range = max == Integer.MAX_VALUE ? "at least " + min : "from " + min + " to " + max;
            throw new IllegalArgumentException(name + " must be " + range + ", not " + value);
        }
        return value;
    }

    /** Checks a matrix's size before anything is allocated for it. */
    public static void checkShape(Vectors vectors) {
        if (vectors.size() < 1) {
            throw Faults.badInput(vectors.name() + ": has no rows");
        }
        if (vectors.size() > MAX_ROWS) {
            throw Faults.badInput(vectors.name() + ": has " + vectors.size() + " rows; the limit is " + MAX_ROWS);
        }
        if (vectors.dimension() < 1 || vectors.dimension() > MAX_DIMENSION) {
            throw Faults.badInput(vectors.name() + ": has dimension " + vectors.dimension() + "; it must be from 1 to "
                    + MAX_DIMENSION);
        }
    }

    /** Checks that every query has an index's dimension. */
    public static void checkQueries(Vectors queries, int dimension) {
        if (queries.dimension() != dimension) {
            throw Faults.badInput(queries.name() + ": the queries have dimension " + queries.dimension()
                    + ", but the index has " + dimension);
        }
    }

    /** Reads a row, and refuses NaN and infinity. */
    public static void readFinite(Vectors vectors, int row, float[] into) {
        vectors.read(row, into);
        for (int column = 0; column < into.length; column++) {
            if (!Float.isFinite(into[column])) {
                throw Faults.badInput(vectors.name() + ": row " + row + ", column " + column + " is " + into[column]
                        + "; every value must be finite");
            }
        }
    }

    /** Returns the id's length in UTF-8. */
    public static int checkId(String id, Supplier<String> place) {
        int length = id.getBytes(UTF_8).length;
        if (length == 0 || length > MAX_ID_BYTES) {
            throw Faults.badInput(
                    place.get() + " has an id of " + length + " bytes; it must have from 1 to " + MAX_ID_BYTES);
        }
        if (!Values.isUnicode(id)) {
            throw Faults.badInput(place.get() + " has an id that is not valid Unicode");
        }
        return length;
    }
}
