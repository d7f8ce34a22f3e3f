package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.DOUBLE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.SHORT;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.RowKernels;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.math.Half;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The user's vectors, in their order: rows of 32-bit or 16-bit floats, padded with zeros to a multiple of 16. Under cosine
 * a second section holds a float64 for each row, 1 / norm, or 0 for a zero vector.
 *
 * <p>A row's <em>point</em> is where the graph sees it: the vector itself, or under cosine its direction.
 */
public final class VectorTable {
    private final MemorySegment vectors;
    private final @Nullable MemorySegment inverseNorms;
    private final @Nullable Half half;
    private final int dimension;
    private final int rowBytes;
    private final Pages pages;
    private final Pages normPages;

    /** Takes the kind of 16-bit float that the rows hold, or null for float32. */
    public VectorTable(
            MemorySegment vectors, @Nullable MemorySegment inverseNorms, int dimension, @Nullable Half half) {
        this(vectors, inverseNorms, dimension, half, Paging.NONE);
    }

    public VectorTable(
            MemorySegment vectors,
            @Nullable MemorySegment inverseNorms,
            int dimension,
            @Nullable Half half,
            Paging paging) {
        this.pages = paging.pagesOf(vectors);
        this.normPages = paging.pagesOf(inverseNorms == null ? MemorySegment.NULL : inverseNorms);
        this.vectors = vectors;
        this.inverseNorms = inverseNorms;
        this.half = half;
        this.dimension = dimension;
        this.rowBytes = (int) bytes(1, dimension, half);
    }

    /** A table of float32 rows in working memory. */
    public static VectorTable in(Scratch scratch, int rows, int dimension) {
        return new VectorTable(scratch.bytes(bytes(rows, dimension, null)), null, dimension, null);
    }

    public static long bytes(int rows, int dimension, @Nullable Half half) {
        return (long) rows * Points.padded(dimension) * (half == null ? Float.BYTES : Short.BYTES);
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
        return rowBytes;
    }

    public MemorySegment bytesOf(int row) {
        return vectors.asSlice((long) row * rowBytes, rowBytes);
    }

    /** A zero point, of the padded length that the kernels take. */
    public double[] newPoint() {
        return Points.zero(dimension);
    }

    /** Takes values that the table can hold exactly. */
    public void write(int row, float[] vector) {
        long start = (long) row * rowBytes;
        if (half == null) {
            MemorySegment.copy(vector, 0, vectors, FLOAT, start, dimension);
        } else {
            for (int j = 0; j < dimension; j++) {
                vectors.set(SHORT, start + (long) j * Short.BYTES, half.encode(vector[j]));
            }
        }
        if (inverseNorms != null) {
            double squared = 0;
            for (float value : vector) {
                squared += (double) value * value;
            }
            inverseNorms.setAtIndex(DOUBLE, row, squared == 0 ? 0 : 1 / Math.sqrt(squared));
        }
    }

    public void read(int row, float[] into) {
        long start = (long) row * rowBytes;
        if (half == null) {
            MemorySegment.copy(vectors, FLOAT, start, into, 0, dimension);
        } else {
            for (int j = 0; j < dimension; j++) {
                into[j] = half.decode(vectors.get(SHORT, start + (long) j * Short.BYTES));
            }
        }
    }

    public void readPoint(int row, double[] into) {
        double scale = inverseNorms == null ? 1 : inverseNorms.getAtIndex(DOUBLE, row);
        Kernels.ROWS.widen(half, vectors, row, scale, into);
    }

    private void exact(double[] query, boolean distances, int[] rows, int count, double[] out) {
        if (half == null) {
            Kernels.ROWS.exact(query, distances, vectors, rows, count, out);
        } else {
            Kernels.ROWS.exact(query, distances, half, vectors, rows, count, out);
        }
    }

    /** As {@link RowKernels#single}, for a table of float32 rows without norms. */
    public void single(float[] query, boolean distances, int[] rows, int count, float[] out) {
        Kernels.ROWS.single(query, distances, vectors, rows, count, out);
    }

    /** Inner products of a query with the rows' points. */
    public void dots(double[] query, int[] rows, int count, double[] out) {
        exact(query, false, rows, count, out);
        if (inverseNorms != null) {
            for (int i = 0; i < count; i++) {
                out[i] *= inverseNorms.getAtIndex(DOUBLE, rows[i]);
            }
        }
    }

    /** Whether its rows hold 16-bit floats, which take about twice as long to score exactly as to {@link #estimate}. */
    public boolean isHalved() {
        return half != null;
    }

    /**
     * Estimates the inner products of a unit query with the points of some rows of 16-bit floats.
     *
     * @param query its even coordinates, and then its odd ones
     * @return a bound on the error of each, which is infinite if a sum may have overflowed
     */
    public double estimate(float[] query, int[] rows, int count, float[] out) {
        Half kind = Objects.requireNonNull(half);
        // No unit query's coordinates add up to more.
        double weight = Math.sqrt(dimension);
        double mostSum = weight * Kernels.ROWS.estimate(query, kind, vectors, rows, count, out);
        double error = (query.length / 4.0 + 16) * 0x1p-24 * mostSum + weight * kind.factor() * Float.MIN_NORMAL;
        if (inverseNorms != null) {
            double mostScale = 0;
            for (int i = 0; i < count; i++) {
                double scale = inverseNorms.getAtIndex(DOUBLE, rows[i]);
                out[i] = (float) (out[i] * scale);
                mostScale = Math.max(mostScale, scale);
            }
            error *= mostScale;
        }
        return mostSum < Float.MAX_VALUE / 2 ? error : Double.POSITIVE_INFINITY;
    }

    /** Squared distances from a point to the rows' points. */
    public void squaredDistances(double[] point, int[] rows, int count, double[] out) {
        if (inverseNorms == null) {
            exact(point, true, rows, count, out);
            return;
        }
        dots(point, rows, count, out);
        double squaredNorm = Points.dot(point, point);
        for (int i = 0; i < count; i++) {
            double rowSquaredNorm = Math.signum(inverseNorms.getAtIndex(DOUBLE, rows[i]));
            out[i] = Math.max(0, squaredNorm + rowSquaredNorm - 2 * out[i]);
        }
    }

    /** Starts fetching rows. The result means nothing, but must be kept or the JIT drops the loads. */
    public int touch(int[] rows, int count) {
        pages.require(rows, count, rowBytes);
        normPages.require(rows, count, Double.BYTES);
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += vectors.get(BYTE, (long) rows[i] * rowBytes());
        }
        return sum;
    }

    /** The same for every line of each row, in working memory. */
    public int touchWhole(int[] rows, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            for (int at = 0; at < rowBytes; at += BitUtil.CACHE_LINE_LENGTH) {
                sum += vectors.get(BYTE, (long) rows[i] * rowBytes + at);
            }
        }
        return sum;
    }

    /** A table in working memory whose rows are the columns of this one, which holds float32. */
    public VectorTable transposedIn(Scratch scratch) {
        VectorTable columns = in(scratch, dimension, rows());
        float[] column = new float[rows()];
        for (int j = 0; j < dimension; j++) {
            for (int row = 0; row < column.length; row++) {
                column[row] = vectors.get(FLOAT, (long) row * rowBytes + (long) j * Float.BYTES);
            }
            columns.write(j, column);
        }
        return columns;
    }
}
