package dev.amphib.internal.kernel;

/** Scores as ints that sort the same way. An array of keys is followed by {@link Kernels#SLACK} times {@link #NONE}. */
public final class Keys {
    /** Below every score's key. */
    public static final int NONE = Integer.MIN_VALUE;

    private Keys() {}

    public static int of(float score) {
        return Math.max(NONE + 1, flip(Float.floatToRawIntBits(score)));
    }

    public static float score(int key) {
        return Float.intBitsToFloat(flip(key));
    }

    private static int flip(int bits) {
        return bits ^ (bits >> 31 >>> 1);
    }
}
