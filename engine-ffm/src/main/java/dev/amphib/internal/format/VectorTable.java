package dev.amphib.internal.format;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.DOUBLE;
import static dev.amphib.internal.kernel.LittleEndian.FLOAT;

import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The user's vectors, bit for bit and in their order: float32 rows padded with zeros to whole cache lines. Under cosine
 * a second section holds a float64 for each row, 1 / norm, or 0 for a zero vector.
 *
 * <p>A row's <em>point</em> is where the graph sees it: the vector itself, or under cosine its direction.
 */
public final class VectorTable {
    private static final int FLOATS_PER_LINE = BitUtil.CACHE_LINE_LENGTH / Float.BYTES;

    private final MemorySegment vectors;
    private final @Nullable MemorySegment inverseNorms;
    private final int dimension;
    private final int paddedDimension;

    public VectorTable(MemorySegment vectors, @Nullable MemorySegment inverseNorms, int dimension) {
        this.vectors = vectors;
        this.inverseNorms = inverseNorms;
        this.dimension = dimension;
        this.paddedDimension = BitUtil.align(dimension, FLOATS_PER_LINE);
    }

    public static long bytes(int rows, int dimension) {
        return (long) rows * BitUtil.align(dimension, FLOATS_PER_LINE) * Float.BYTES;
    }

    public static long inverseNormBytes(int rows) {
        return (long) rows * Double.BYTES;
    }

    public int rows() {
        return (int) (vectors.byteSize() / rowBytes());
    }

    public int dimension() {
        return dimension;
    }

    public int rowBytes() {
        return paddedDimension * Float.BYTES;
    }

    /** A zero point, of the padded length that the kernels take. */
    public double[] newPoint() {
        return new double[paddedDimension];
    }

    public void write(int row, float[] vector) {
        MemorySegment.copy(vector, 0, vectors, FLOAT, (long) row * rowBytes(), dimension);
        if (inverseNorms != null) {
            double squared = 0;
            for (float value : vector) {
                squared += (double) value * value;
            }
            inverseNorms.setAtIndex(DOUBLE, row, squared == 0 ? 0 : 1 / Math.sqrt(squared));
        }
    }

    public void read(int row, float[] into) {
        MemorySegment.copy(vectors, FLOAT, (long) row * rowBytes(), into, 0, dimension);
    }

    public void readPoint(int row, double[] into) {
        long first = (long) row * paddedDimension;
        double scale = inverseNorms == null ? 1 : inverseNorms.getAtIndex(DOUBLE, row);
        for (int j = 0; j < dimension; j++) {
            into[j] = vectors.getAtIndex(FLOAT, first + j) * scale;
        }
    }

    /** Inner products of a query with the rows' points. */
    public void dots(double[] query, int[] rows, int count, double[] out) {
        Kernels.ACTIVE.dots(query, vectors, rows, count, out);
        if (inverseNorms != null) {
            for (int i = 0; i < count; i++) {
                out[i] *= inverseNorms.getAtIndex(DOUBLE, rows[i]);
            }
        }
    }

    /** Squared distances from a point to the rows' points. */
    public void squaredDistances(double[] point, int[] rows, int count, double[] out) {
        if (inverseNorms == null) {
            Kernels.ACTIVE.squaredDistances(point, vectors, rows, count, out);
            return;
        }
        dots(point, rows, count, out);
        double squaredNorm = Points.dot(point, point);
        for (int i = 0; i < count; i++) {
            double rowSquaredNorm = Math.signum(inverseNorms.getAtIndex(DOUBLE, rows[i]));
            out[i] = Math.max(0, squaredNorm + rowSquaredNorm - 2 * out[i]);
        }
    }

    /** As {@link CodeTable#touch}. */
    public int touch(int[] rows, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += vectors.get(BYTE, (long) rows[i] * rowBytes());
        }
        return sum;
    }
}
