package dev.amphib.internal.kernel;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.FLOAT;
import static dev.amphib.internal.kernel.LittleEndian.INT;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Plain loops, for a JVM without the incubator module. */
final class ScalarKernels implements Kernels {
    @Override
    public int vectorBits() {
        return 0;
    }

    @Override
    public void dots(double[] query, MemorySegment rows, int[] ids, int count, double[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                sum += query[j] * rows.getAtIndex(FLOAT, first + j);
            }
            out[i] = sum;
        }
    }

    @Override
    public void squaredDistances(double[] query, MemorySegment rows, int[] ids, int count, double[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * query.length;
            double sum = 0;
            for (int j = 0; j < query.length; j++) {
                double gap = query[j] - rows.getAtIndex(FLOAT, first + j);
                sum += gap * gap;
            }
            out[i] = sum;
        }
    }

    @Override
    public void arrangeWeights(float[] weights, float[] arranged) {
        System.arraycopy(weights, 0, arranged, 0, weights.length);
    }

    @Override
    public void codeDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * arranged.length;
            float sum = 0;
            for (int j = 0; j < arranged.length; j++) {
                sum += arranged[j] * (codes.get(BYTE, first + j) & 0xFF);
            }
            out[i] = sum;
        }
    }

    @Override
    public int listEdges(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out) {
        int listed = 0;
        for (int i = 0; i < count; i++) {
            long first = nodes[i] * rowBytes + start;
            for (int slot = 0; slot < width; slot++) {
                int target = edges.get(INT, first + (long) slot * Integer.BYTES);
                out[listed] = target;
                listed += target == nodes[i] ? 0 : 1;
            }
        }
        return listed;
    }

    @Override
    public int merge(long[] keys, int size, int capacity, long[] batch, int count, int[] places) {
        int first = size;
        int grown = size;
        for (int i = 0; i < count; i++) {
            int place = narrow(keys, grown, batch[i], 1);
            place += isBelow(batch[i], keys[place]);
            if ((keys[place] | 1) != batch[i]) {
                System.arraycopy(keys, place, keys, place + 1, grown++ - place);
                keys[place] = batch[i];
                first = Math.min(first, place);
            }
        }
        places[0] = first;
        int kept = Math.min(grown, capacity);
        Arrays.fill(keys, kept, kept + SLACK, 0);
        return kept;
    }

    /** Binary search without branches: a key's place is from the result to {@code span} past it. */
    static int narrow(long[] keys, int size, long key, int span) {
        int low = 0;
        for (int left = size; left > span; left -= left >>> 1) {
            int half = left >>> 1;
            low += half & -isBelow(key, keys[low + half - 1]);
        }
        return low;
    }

    private static int isBelow(long a, long b) {
        return (int) ((a - b) >>> 63);
    }
}
