package dev.amphib.internal.codes;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.FLOAT;

import dev.amphib.internal.kernel.Kernels;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * A byte for each value of each node. In the frame of {@link Space}, value j is close to {@code step * axisScale[j] *
 * (code[j] - 128)}.
 *
 * <pre>
 * row, in whole cache lines:  code[dimension] | padding | factors
 * factors, float32 each:      step, half the squared norm of the decoded point
 * </pre>
 *
 * Where the factors would cost a row another line, they follow the last row as a table instead.
 */
public final class CodeTable {
    public static final int ZERO = 128;

    private static final int LARGEST = 127;
    private static final int FACTOR_BYTES = 2 * Float.BYTES;

    private final MemorySegment codes;
    private final int dimension;
    private final int rowBytes;
    private final long factorsAt;
    private final long factorStride;

    public CodeTable(MemorySegment codes, int nodes, int dimension) {
        this.codes = codes;
        this.dimension = dimension;
        this.rowBytes = rowBytes(dimension);
        this.factorsAt = factorsFit(dimension) ? rowBytes - FACTOR_BYTES : (long) nodes * rowBytes;
        this.factorStride = factorsFit(dimension) ? rowBytes : FACTOR_BYTES;
    }

    private static int rowBytes(int dimension) {
        return BitUtil.align(dimension, BitUtil.CACHE_LINE_LENGTH);
    }

    public int rowBytes() {
        return rowBytes;
    }

    private static boolean factorsFit(int dimension) {
        return dimension + FACTOR_BYTES <= rowBytes(dimension);
    }

    public static long bytes(int nodes, int dimension) {
        return (long) nodes * (rowBytes(dimension) + (factorsFit(dimension) ? 0 : FACTOR_BYTES));
    }

    /** The value of one code unit for a point in the frame. */
    public static double stepFor(double[] framed, double[] axisScales) {
        double largest = 0;
        for (int j = 0; j < framed.length; j++) {
            if (axisScales[j] > 0) {
                largest = Math.max(largest, Math.abs(framed[j]) / axisScales[j]);
            }
        }
        return largest / LARGEST;
    }

    public void write(int node, double[] framed, double[] axisScales) {
        double step = stepFor(framed, axisScales);
        double squaredNorm = 0;
        for (int j = 0; j < dimension; j++) {
            double size = step * axisScales[j];
            double code = size > 0 ? Math.rint(framed[j] / size) : 0;
            codes.set(BYTE, (long) node * rowBytes + j, (byte) ((int) code + ZERO));
            squaredNorm += code * size * code * size;
        }
        codes.set(FLOAT, factorsAt + node * factorStride, (float) step);
        codes.set(FLOAT, factorsAt + node * factorStride + Float.BYTES, (float) (squaredNorm / 2));
    }

    public float step(int node) {
        return codes.get(FLOAT, factorsAt + node * factorStride);
    }

    public float halfSquaredNorm(int node) {
        return codes.get(FLOAT, factorsAt + node * factorStride + Float.BYTES);
    }

    public void weightedSums(float[] arrangedWeights, int[] nodes, int count, float[] out) {
        Kernels.ACTIVE.codeDots(arrangedWeights, codes, nodes, count, out);
    }

    /** Starts fetching the nodes' rows. The result means nothing, but must be kept or the JIT drops the loads. */
    public int touch(int[] nodes, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += codes.get(BYTE, (long) nodes[i] * rowBytes);
        }
        return sum;
    }
}
