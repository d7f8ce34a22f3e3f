package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.SHORT;

import dev.amphib.internal.util.math.Half;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Plain loops, for a JVM that cannot compile the Vector API. */
final class ScalarRowKernels implements RowKernels {
    private static double term(double query, double value, boolean distance) {
        return distance ? (query - value) * (query - value) : query * value;
    }

    @Override
    public void exact(double[] query, boolean distances, MemorySegment rows, int[] ids, int count, double[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                sum += term(query[j], rows.getAtIndex(FLOAT, first + j), distances);
            }
            out[i] = sum;
        }
    }

    @Override
    public void exact(
            double[] query, boolean distances, Half half, MemorySegment rows, int[] ids, int count, double[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                sum += term(query[j], half.decode(rows.getAtIndex(SHORT, first + j)), distances);
            }
            out[i] = sum;
        }
    }

    @Override
    public float estimate(float[] query, Half half, MemorySegment rows, int[] ids, int count, float[] out) {
        float largest = 0;
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                float value = half.decode(rows.getAtIndex(SHORT, first + j));
                sum += term(query[j / 2 + j % 2 * query.length / 2], value, false);
                largest = Math.max(largest, Math.abs(value));
            }
            out[i] = (float) sum;
        }
        return largest;
    }

    @Override
    public void single(float[] query, boolean distances, MemorySegment rows, int[] ids, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                sum += term(query[j], rows.getAtIndex(FLOAT, first + j), distances);
            }
            out[i] = (float) (distances ? -sum / 2 : sum);
        }
    }

    @Override
    public void widen(@Nullable Half half, MemorySegment rows, int row, double scale, double[] out) {
        long first = (long) row * out.length;
        for (int j = 0; j < out.length; j++) {
            out[j] = scale
                    * (half == null
                            ? rows.getAtIndex(FLOAT, first + j)
                            : half.decode(rows.getAtIndex(SHORT, first + j)));
        }
    }
}
