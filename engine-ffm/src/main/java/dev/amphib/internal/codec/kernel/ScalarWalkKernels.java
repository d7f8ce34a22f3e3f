package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.util.math.LittleEndian.INT;
import static dev.amphib.internal.util.math.LittleEndian.LONG;

import dev.amphib.internal.util.math.Keys;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Plain loops, for a JVM that cannot compile the Vector API. */
final class ScalarWalkKernels implements WalkKernels {
    @Override
    public int listSlots(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out) {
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
    public int unpack(MemorySegment packed, int bits, long[] firstBits, int[] lengths, int count, int[] out) {
        int listed = 0;
        for (int i = 0; i < count; i++) {
            for (long at = firstBits[i], end = at + (long) lengths[i] * bits; at < end; at += bits) {
                out[listed++] = (int) (packed.get(LONG, at >>> 3) >>> (at & 7)) & (1 << bits) - 1;
            }
        }
        return listed;
    }

    @Override
    public int keepUnseen(int[] sightings, int[] nodes, int count) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            nodes[kept] = nodes[i];
            kept += (sightings[i] - 1) >>> 31;
        }
        return kept;
    }

    @Override
    public void appendKeys(float[] scores, int count, int[] keys, int[] copy, int at) {
        for (int i = 0; i < count; i++) {
            keys[at + i] = Keys.of(scores[i]);
        }
        pad(keys, at + count);
        System.arraycopy(keys, at, copy, at, count + Kernels.SLACK);
    }

    @Override
    public void pad(int[] keys, int size) {
        Arrays.fill(keys, size, size + Kernels.SLACK, Keys.NONE);
    }

    @Override
    public void groupMaxima(int[] keys, int size, int groups, int[] out) {
        for (int group = 0; group < groups; group++) {
            int best = Keys.NONE;
            for (int i = group; i < size; i += groups) {
                best = Math.max(best, keys[i]);
            }
            out[group] = best;
        }
    }

    @Override
    public long extremes(int[] keys, int size) {
        int highest = Keys.NONE;
        int lowest = Integer.MAX_VALUE;
        for (int i = 0; i < size; i++) {
            highest = Math.max(highest, keys[i]);
            lowest = Math.min(lowest, keys[i] - 1);
        }
        return (long) highest << Integer.SIZE | Integer.toUnsignedLong(lowest + 1);
    }

    @Override
    public int countFrom(int[] keys, int size, int bound) {
        int count = 0;
        for (int i = 0; i < size; i++) {
            count += keys[i] >= bound ? 1 : 0;
        }
        return count;
    }

    @Override
    public int listFrom(int[] keys, int from, int size, int bound, int[] out) {
        int count = 0;
        for (int i = from; i < size; i++) {
            if (keys[i] >= bound) {
                out[count++] = i;
            }
        }
        return count;
    }

    @Override
    public int keepFrom(int[] keys, int[] values, int size, int bound) {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            int key = keys[i];
            keys[kept] = key;
            values[kept] = values[i];
            kept += Keys.reaches(key, bound);
        }
        pad(keys, kept);
        return kept;
    }

    @Override
    public int appendCeilings(float[] ceilings, int[] items, int count, int bound, int[] keys, int[] values, int size) {
        int end = size;
        for (int i = 0; i < count; i++) {
            int key = Keys.of(Float.isNaN(ceilings[i]) ? Float.POSITIVE_INFINITY : ceilings[i]);
            if (key >= bound) {
                keys[end] = key;
                values[end++] = items[i];
            }
        }
        pad(keys, end);
        return end;
    }

    @Override
    public void rank(int[] keys, int size, int[] out) {
        for (int i = 0; i < size; i++) {
            out[i] = keys[i] == Integer.MAX_VALUE ? 0 : countFrom(keys, size, keys[i] + 1);
        }
    }

    @Override
    public int lowestRanked(int[] keys, int[] ranks, int size, int count) {
        int lowest = Integer.MAX_VALUE;
        for (int i = 0; i < size; i++) {
            lowest = ranks[i] < count ? Math.min(lowest, keys[i]) : lowest;
        }
        return lowest;
    }
}
