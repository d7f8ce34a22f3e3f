package dev.amphib.internal.codec.kernel;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A query's lookup tables for sketches, which lie in blocks of {@link #ROWS}. Each nibble of a sketch picks one byte from its table, so that
 * one shuffle scores four bits of sixteen rows. This is the fast scan of André, Kermarrec and Le Scouarnec (2015).
 *
 * <pre>block:  float32 scale of each row | byte 0 of each row, in the order of {@link #lane} | byte 1 of each row | ...</pre>
 */
public final class SketchTables {
    public static final int ROWS = 32;
    public static final int SCALE_BYTES = ROWS * Float.BYTES;

    /** Four entries add up to no more than a byte, even after rounding. */
    private static final float RANGE = 61;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, LITTLE_ENDIAN);

    /** The bytes of a sketch, a multiple of four. */
    final int bytes;

    /** Sixteen entries for each nibble, the low one of a byte first. */
    final byte[] entries;

    final short[] wideEntries;

    /** A row lies (sum + offset) * unit * its scale beyond its centre, and the gain times that if it lies ahead. */
    float offset;

    float unit;
    float gain = 1;

    public SketchTables(int bytes) {
        this.bytes = bytes;
        this.entries = new byte[bytes * 2 * 16];
        this.wideEntries = new short[2 * entries.length];
    }

    public static int blockBytes(int bytes) {
        return SCALE_BYTES + ROWS * bytes;
    }

    /** Where a row of a block stands among its neighbours' bytes. Sums come out of the lanes transposed, and so in the rows' order. */
    public static int lane(int row) {
        return (row & 16) | (row & 3) << 2 | (row >> 2 & 3);
    }

    /** Takes the weight of bit i of each 32-bit word at {@code i * stride + word}. */
    public void fill(float[] weights, int stride) {
        float widest = Float.MIN_NORMAL;
        for (int at = 0; at < Integer.SIZE * stride; at += 4 * stride) {
            for (int i = at; i < at + bytes / Integer.BYTES; i++) {
                float range = Math.abs(weights[i])
                        + Math.abs(weights[i + stride])
                        + Math.abs(weights[i + 2 * stride])
                        + Math.abs(weights[i + 3 * stride]);
                widest = range > widest ? range : widest;
            }
        }
        float steps = RANGE / widest;
        long total = 0;
        for (int nibble = 0; nibble < 2 * bytes; nibble++) {
            int at = (nibble & 7) * 4 * stride + (nibble >> 3);
            long first = round(weights[at] * steps);
            long second = round(weights[at + stride] * steps);
            long third = round(weights[at + 2 * stride] * steps);
            long fourth = round(weights[at + 3 * stride] * steps);
            long range = Math.abs(first) + Math.abs(second) + Math.abs(third) + Math.abs(fourth);
            // Eight entries at once, each raised so that the least is 0.
            long low = (range - first - second - third - fourth) / 2 * 0x0101010101010101L
                    + first * 0x0100010001000100L
                    + second * 0x0101000001010000L
                    + third * 0x0101010100000000L;
            LONGS.set(entries, 16 * nibble, low);
            LONGS.set(entries, 16 * nibble + Long.BYTES, low + fourth * 0x0101010101010101L);
            total += range;
        }
        unit = 1 / steps;
        offset = -total / 2f;
        Kernels.CODES.arrangeSketchTables(this);
    }

    private static int round(float value) {
        return (int) Math.rint(value);
    }

    /** Sets the gain, after which an estimate is raised by a margin for each unit of its scale. */
    public void raise(float margin, float gain) {
        this.gain = gain;
        offset += margin / (gain * unit);
    }
}
