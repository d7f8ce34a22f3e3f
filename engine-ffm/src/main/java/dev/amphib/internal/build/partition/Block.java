package dev.amphib.internal.build.partition;

import dev.amphib.internal.codec.kernel.MatrixKernels;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;

/** Some points on the heap. They are measured from an origin near them, so that products tell close points apart. */
final class Block {
    /** Products take whole tiles, so a few rows past the last are read. */
    final float[][] rows;

    /** Half of each row's squared norm. */
    final float[] halves;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    Block(int capacity, int dimension) {
        this.rows = new float[capacity + MatrixKernels.TILE][Points.padded(dimension)];
        this.halves = new float[rows.length];
    }

    /** Reads some points into the rows from one on. */
    void load(VectorTable points, int[] nodes, int count, float[] origin, int first) {
        touched += points.touchWhole(nodes, count);
        for (int i = 0; i < count; i++) {
            float[] row = rows[first + i];
            points.read(nodes[i], row);
            for (int j = 0; j < row.length; j++) {
                row[j] -= origin[j];
            }
            measure(first + i);
        }
    }

    /** Makes a row the mean of a run of another block's rows. */
    void average(int index, Block source, int from, int to) {
        Arrays.fill(rows[index], 0);
        for (int i = from; i < to; i++) {
            add(index, source.rows[i], 1f / (to - from));
        }
        measure(index);
    }

    /** Makes a row a multiple of a point. */
    void set(int index, float[] point, float weight) {
        Arrays.fill(rows[index], 0);
        add(index, point, weight);
        measure(index);
    }

    /** Adds a multiple of a point to a row, and leaves its norm out of date. */
    void add(int index, float[] point, float weight) {
        float[] sum = rows[index];
        for (int j = 0; j < sum.length; j++) {
            sum[j] += point[j] * weight;
        }
    }

    /** Shares a row of another block, without copying it. */
    void share(int index, Block source, int row) {
        rows[index] = source.rows[row];
        halves[index] = source.halves[row];
    }

    private void measure(int index) {
        float[] row = rows[index];
        float sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
        for (int j = 0; j < row.length; j += 4) {
            sum0 += row[j] * row[j];
            sum1 += row[j + 1] * row[j + 1];
            sum2 += row[j + 2] * row[j + 2];
            sum3 += row[j + 3] * row[j + 3];
        }
        halves[index] = (sum0 + sum1 + sum2 + sum3) / 2;
    }
}
