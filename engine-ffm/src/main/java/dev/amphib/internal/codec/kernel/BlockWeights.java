package dev.amphib.internal.codec.kernel;

/**
 * {@link BitFieldWeights} for codes that lie in blocks: word 0 of {@link #ROWS} rows, then their word 1, and so on. Each lane then
 * sums a row of its own. The weights are rounded so coarsely that a whole row's sum fits in 16 bits.
 */
public final class BlockWeights {
    public static final int ROWS = Kernels.SLACK;

    final int words;
    final int bits;

    /** Two fields' weights in each int, for one word and one shift. {@link SimdBitFields} says why they need no masks. */
    final int[] pairs;

    /** Added to a sum, this measures each field from half its radix. */
    int centre;

    /** And this, from the middle of its range. */
    float offset;

    private final float[] raw;

    public BlockWeights(BitFieldWeights source) {
        this.words = source.words;
        this.bits = source.bits;
        this.raw = source.raw;
        this.pairs = new int[raw.length / 2];
    }

    /** Rounds the source's weights as they now are. */
    public void update() {
        float magnitude = Float.MIN_NORMAL;
        for (float weight : raw) {
            magnitude += Math.abs(weight);
        }
        float gain = BitFieldWeights.gainFor(magnitude, raw.length, bits);
        int shifts = Short.SIZE / bits;
        int total = 0;
        for (int word = 0; word < words; word++) {
            for (int field = 0, below = 0; field < 2 * shifts; field++) {
                int weight = (int) Math.rint(raw[field * words + word] * gain);
                int lowered = (weight - (below << bits)) & 0xFFFF;
                int at = word * shifts + (field & (shifts - 1));
                pairs[at] = field < shifts ? lowered : pairs[at] | lowered << Short.SIZE;
                total += weight;
                below = weight;
            }
        }
        centre = -(total << (bits - 1)) & 0xFFFF;
        offset = total / 2f;
    }
}
