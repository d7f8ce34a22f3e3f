package dev.amphib.internal.codec;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;

import dev.amphib.internal.codec.kernel.Kernels;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * The codes of format 1: a byte for each value of each node. In the frame of {@link Space}, value j is close to {@code
 * step * axisScale[j] * (code[j] - 128)}.
 *
 * <pre>
 * row, in whole cache lines:  code[dimension] | padding | factors
 * factors, float32 each:      step, half the squared norm of the decoded point
 * </pre>
 *
 * Where the factors would cost a row another line, they follow the last row as a table instead.
 */
public final class ByteCodes implements Codes {
    static final int ZERO = 128;
    private static final int FACTOR_BYTES = 2 * Float.BYTES;

    private final MemorySegment codes;
    private final double[] axisScales;
    private final int rowBytes;
    private final long factorsAt;
    private final long factorStride;

    /** The axis scales are padded like a point. */
    public ByteCodes(MemorySegment codes, int nodes, int dimension, double[] axisScales) {
        this.codes = codes;
        this.axisScales = axisScales;
        this.rowBytes = rowBytes(dimension);
        this.factorsAt = factorsFit(dimension) ? rowBytes - FACTOR_BYTES : (long) nodes * rowBytes;
        this.factorStride = factorsFit(dimension) ? rowBytes : FACTOR_BYTES;
    }

    private static int rowBytes(int dimension) {
        return BitUtil.align(dimension, BitUtil.CACHE_LINE_LENGTH);
    }

    private static boolean factorsFit(int dimension) {
        return dimension + FACTOR_BYTES <= rowBytes(dimension);
    }

    public static long bytes(int nodes, int dimension) {
        return (long) nodes * (rowBytes(dimension) + (factorsFit(dimension) ? 0 : FACTOR_BYTES));
    }

    @Override
    public int rowBytes() {
        return rowBytes;
    }

    @Override
    public CodeScorer newScorer(Space space) {
        return new ByteScorer(space, this);
    }

    @Override
    public String describe() {
        return "8-bit codes";
    }

    double[] axisScales() {
        return axisScales;
    }

    float step(int node) {
        return codes.get(FLOAT, factorsAt + node * factorStride);
    }

    float halfSquaredNorm(int node) {
        return codes.get(FLOAT, factorsAt + node * factorStride + Float.BYTES);
    }

    byte firstByte(int node) {
        return codes.get(BYTE, (long) node * rowBytes);
    }

    void weightedSums(float[] arrangedWeights, int[] nodes, int count, float[] out) {
        Kernels.CODES.byteDots(arrangedWeights, codes, nodes, count, out);
    }
}
