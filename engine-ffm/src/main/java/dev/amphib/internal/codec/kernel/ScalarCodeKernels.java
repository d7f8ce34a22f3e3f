package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import java.lang.foreign.MemorySegment;

/** Plain loops, for a JVM that cannot compile the Vector API. */
final class ScalarCodeKernels implements CodeKernels {

    @Override
    public void arrangeBitFieldWeights(BitFieldWeights weights) {
        float largest = 0;
        for (float weight : weights.raw) {
            largest = Math.max(largest, Math.abs(weight));
        }
        float gain = weights.fit(largest, 1);
        long total = 0;
        for (int i = 0; i < weights.raw.length; i++) {
            weights.rounded[i] = Math.round(weights.raw[i] * gain);
            total += weights.rounded[i];
        }
        weights.offset = total / 2f;
    }

    @Override
    public void bitFieldDots(BitFieldWeights weights, MemorySegment codes, int[] ids, int count, float[] out) {
        int radix = 1 << weights.bits;
        for (int i = 0; i < count; i++) {
            long first = (long) ids[i] * weights.words;
            long sum = 0;
            for (int word = 0; word < weights.words; word++) {
                int fields = codes.getAtIndex(INT, first + word);
                for (int at = word; at < weights.raw.length; at += weights.words) {
                    sum += (long) weights.rounded[at] * ((fields & radix - 1) - radix / 2);
                    fields >>= weights.bits;
                }
            }
            out[i] = (float) sum;
        }
    }

    @Override
    public void estimateSketches(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            float centre,
            int firstNode,
            SketchEstimates out) {
        for (int row = 0; row < count; row++) {
            long block = from + (long) (row / SketchTables.ROWS) * SketchTables.blockBytes(tables.bytes);
            int place = row % SketchTables.ROWS;
            int sum = 0;
            for (int j = 0; j < tables.bytes; j++) {
                int nibbles = blocks.get(
                        BYTE,
                        block + SketchTables.SCALE_BYTES + (long) j * SketchTables.ROWS + SketchTables.lane(place));
                sum += tables.entries[32 * j + (nibbles & 15)] + tables.entries[32 * j + 16 + (nibbles >> 4 & 15)];
            }
            float beyond = (sum + tables.offset) * tables.unit * blocks.get(FLOAT, block + (long) place * Float.BYTES);
            out.scores[out.size] = centre + Math.max(beyond, beyond * tables.gain);
            out.nodes[out.size++] = firstNode + row;
        }
    }

    @Override
    public void scale(float[] sums, int count, float offset, float unit, float[] scales) {
        for (int i = 0; i < count; i++) {
            sums[i] = (sums[i] + offset) * unit * scales[i];
        }
    }
}
