package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.util.math.Keys;
import java.lang.foreign.MemorySegment;

/** Plain loops, for a JVM that cannot compile the Vector API. */
final class ScalarCodeKernels implements CodeKernels {
    @Override
    public void arrangeByteWeights(float[] weights, float[] arranged) {
        System.arraycopy(weights, 0, arranged, 0, weights.length);
    }

    @Override
    public void byteDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out) {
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
    public void blockKeys(BlockWeights weights, MemorySegment codes, int[] blocks, int from, int to, int[] keys) {
        int rows = BlockWeights.ROWS;
        int shifts = Short.SIZE / weights.bits;
        for (int place = from * rows; place < to * rows; place++) {
            long at = (long) blocks[place / rows] * weights.words * rows + place % rows;
            int sum = weights.centre;
            for (int word = 0; word < weights.words - 1; word++, at += rows) {
                int fields = codes.getAtIndex(INT, at);
                for (int shift = 0; shift < shifts; shift++, fields >>>= weights.bits) {
                    int pair = weights.pairs[word * shifts + shift];
                    sum += fields * pair + (fields >>> Short.SIZE) * (pair >>> Short.SIZE);
                }
            }
            keys[place] = Keys.of(((short) sum + weights.offset) * Float.intBitsToFloat(codes.getAtIndex(INT, at)));
        }
    }

    @Override
    public void scale(float[] sums, int count, float offset, float unit, float[] scales) {
        for (int i = 0; i < count; i++) {
            sums[i] = (sums[i] + offset) * unit * scales[i];
        }
    }

    @Override
    public int listWeighty(float[] block, float[] weights, int rows, float bound, int first, int[] list, int end) {
        int stride = block.length / weights.length;
        int size = end;
        for (int i = 0; i < rows; i++) {
            float sum = 0;
            for (int column = 0; column < weights.length; column++) {
                sum += weights[column] * block[column * stride + i];
            }
            if (!(sum < bound)) {
                list[size++] = first + i;
            }
        }
        return size;
    }
}
