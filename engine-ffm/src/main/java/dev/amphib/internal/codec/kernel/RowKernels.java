package dev.amphib.internal.codec.kernel;

import dev.amphib.internal.util.math.Half;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Arithmetic on rows of floats in a mapped segment. A row is as long as the query, which is {@link Points#padded}. */
public interface RowKernels {
    /** Inner products with float32 rows, or squared distances to them, summed in float64. */
    void exact(double[] query, boolean distances, MemorySegment rows, int[] ids, int count, double[] out);

    /** The same for rows of 16-bit floats, and with the same result as their values in float32 would give. */
    void exact(double[] query, boolean distances, Half half, MemorySegment rows, int[] ids, int count, double[] out);

    /**
     * Inner products with rows of 16-bit floats, summed in float32 in at least four parts. A value below the least normal one
     * may be misread by half of that.
     *
     * @param query its even coordinates, and then its odd ones
     * @return the largest magnitude in the rows
     */
    float estimate(float[] query, Half half, MemorySegment rows, int[] ids, int count, float[] out);

    /** Inner products with float32 rows, or minus half the squared distances to them, summed in float32. */
    void single(float[] query, boolean distances, MemorySegment rows, int[] ids, int count, float[] out);

    /** Reads a row of 16-bit floats, or of float32 if no kind is given, and scales it. */
    void widen(@Nullable Half half, MemorySegment rows, int row, double scale, double[] out);
}
