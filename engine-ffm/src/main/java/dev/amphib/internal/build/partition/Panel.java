package dev.amphib.internal.build.partition;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.MatrixKernels;
import java.util.Arrays;

/** A few points side by side, whose nearest rows in a {@link Block} come from one matrix product. */
final class Panel {
    static final int WIDTH = Kernels.MATRICES.panelWidth();
    static final int MAX_ROWS = MatrixKernels.ROW_MASK + 1;
    static final int MOST_NEAREST = 16;

    /** Room for the points, for callers that read them from a table. */
    final Block staged;

    private final float[] values;
    private final float[] halves = new float[WIDTH];
    private final int[] keys = new int[(MAX_ROWS + MatrixKernels.TILE) * WIDTH];
    private final int[] nearest = new int[MOST_NEAREST * WIDTH];

    Panel(int dimension) {
        this.staged = new Block(WIDTH, dimension);
        this.values = new float[dimension * WIDTH];
    }

    /** Finds the nearest few centres for a run of a block's rows. */
    void findAmong(Block block, int from, int to, Block centres, int count, int few) {
        load(block, from, to);
        measure(centres, count);
        Kernels.MATRICES.lowestKeys(keys, count, few, nearest);
    }

    /** Finds the nearest few for a run of a block's rows, each among the rows before it. */
    void findEarlier(Block block, int from, int to, int few) {
        load(block, from, to);
        measure(block, to);
        for (int row = from; row < to; row++) {
            Arrays.fill(keys, row * WIDTH, row * WIDTH + row - from + 1, Integer.MAX_VALUE);
        }
        Kernels.MATRICES.lowestKeys(keys, to, few, nearest);
    }

    /** The row that was found for a point at a place, which must be below the number that it could choose from. */
    int nearest(int lane, int place) {
        return nearest[place * WIDTH + lane] & MatrixKernels.ROW_MASK;
    }

    private void load(Block block, int from, int to) {
        int dimension = values.length / WIDTH;
        for (int lane = 0; lane < to - from; lane++) {
            float[] row = block.rows[from + lane];
            for (int j = 0; j < dimension; j++) {
                values[j * WIDTH + lane] = row[j];
            }
            halves[lane] = block.halves[from + lane];
        }
    }

    private void measure(Block block, int rows) {

        for (int first = 0; first < rows; first += MatrixKernels.TILE) {
            Kernels.MATRICES.distanceKeys(values, halves, block.rows, block.halves, first, keys);
        }
    }
}
