package dev.amphib.internal.codec.kernel;

/** A query's weight for each field of a code. A code is a row of 32-bit words, each split into fields from the low end. */
public final class BitFieldWeights {
    static final int ROWS_AT_ONCE = 64;

    final int words;
    final int bits;
    final float[] raw;
    final int[] rounded;
    final short[] arranged;

    /** Room for some rows' sums, lane by lane. */
    final int[] parts = new int[ROWS_AT_ONCE * Kernels.SLACK];

    float offset;
    private float gain;

    public BitFieldWeights(int words, int bits) {
        this.words = words;
        this.bits = bits;
        this.raw = new float[words * Integer.SIZE / bits];
        this.rounded = new int[words + raw.length];
        this.arranged = new short[raw.length + 2 * words];
    }

    /** For the caller to fill: the weight of field i of a word is at {@code i * words + word}. */
    public float[] raw() {
        return raw;
    }

    /** What one step of a rounded weight is worth. */
    public float unit() {
        return 1 / gain;
    }

    /** Added to a sum, this measures each field from the middle of its range. */
    public float offset() {
        return offset;
    }

    /** Chooses the gain, given the largest sum of magnitudes among groups of fields that are each added up in 16 bits. */
    float fit(float magnitude, int groupSize) {

        float room = (float) (Short.MAX_VALUE >> (bits - 1)) - 1;
        // Rounding adds at most a half to a weight, and at most doubles it.
        gain = Math.max(room - 0.5f * groupSize, room / 2) / Math.max(magnitude, 1e-30f);
        return gain;
    }
}
