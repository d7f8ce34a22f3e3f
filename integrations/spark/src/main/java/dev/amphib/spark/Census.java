package dev.amphib.spark;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * One pass over some vectors, which checks and counts them before the long work.
 *
 * @param lengths for each length, its count and its first id
 * @param drawn the queries with the lowest hashes, which are a sample that no retry changes
 */
record Census(Map<Integer, Census.Tally> lengths, TreeMap<Long, float[]> drawn) implements Serializable {
    private static final int SAMPLE = 1000;

    record Tally(long count, String firstId) implements Serializable {}

    /** With a dimension above 0 these are queries, and it draws a sample. */
    static Census of(Dataset<Row> table, String kind, int dimension) {
        Census census = unpack(Columns.unboxed(table)
                .mapPartitions(
                        rows -> List.of(count(rows, kind, dimension).pack()).iterator())
                .treeAggregate(new Census(new HashMap<>(), new TreeMap<>()).pack(), Census::sum, Census::sum));
        census.lengths.forEach(
                (length, tally) -> Columns.checked(new float[length], census.dimension(), kind, tally.firstId()));
        return census;
    }

    private static Census count(Iterator<InternalRow> rows, String kind, int dimension) {
        Executor.requireVectorModule();
        Census census = new Census(new HashMap<>(), new TreeMap<>());
        for (String last = null; rows.hasNext(); ) {
            InternalRow row = rows.next();
            if (row.isNullAt(Columns.ID) && dimension == 0) {
                throw new IllegalArgumentException(
                        "an item has a null id" + (last == null ? "" : "; the one before it has the id " + last));
            }
            last = row.isNullAt(Columns.ID) ? "null" : row.getString(Columns.ID);
            float[] vector = Columns.checked(Columns.vectorOf(row), dimension, kind, last);
            census.tally(vector.length, new Tally(1, last));
            if (dimension > 0) {
                census.draw(new SplittableRandom(Arrays.hashCode(vector)).nextLong(), vector);
            }
        }
        return census;
    }

    private void tally(int length, Tally more) {
        lengths.merge(length, more, (earlier, later) -> new Tally(earlier.count() + later.count(), earlier.firstId()));
    }

    private void draw(long hash, float[] vector) {
        drawn.merge(hash, vector, (one, other) -> Arrays.compare(one, other) <= 0 ? one : other);
        if (drawn.size() > SAMPLE) {
            drawn.pollLastEntry();
        }
    }

    private static byte[] sum(byte[] one, byte[] other) {
        Census sum = unpack(one);
        Census more = unpack(other);
        more.lengths.forEach(sum::tally);
        more.drawn.forEach(sum::draw);
        return sum.pack();
    }

    /** A census travels as bytes, since Kryo cannot copy a record, and may be set to refuse any class that it was not told of. */
    private byte[] pack() {
        return SerializationUtils.serialize(this);
    }

    private static Census unpack(byte[] packed) {
        // Called from here, the stream finds our classes, which Spark's own class loader may not.
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(packed))) {
            return (Census) in.readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    long rows() {
        return lengths.values().stream().mapToLong(Tally::count).sum();
    }

    /** The commonest length. */
    int dimension() {
        return lengths.entrySet().stream()
                .max(Comparator.comparingLong(entry -> entry.getValue().count()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    float[][] sample() {
        return drawn.values().toArray(float[][]::new);
    }
}
