package dev.amphib.internal.util.math;

/** Scores as ints that sort the same way. The kernels take arrays of keys that are padded with {@link #NONE}. */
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

    /** 1 if a key reaches a bound and otherwise 0, without a branch. */
    public static int reaches(int key, int bound) {
        return (int) (~((long) key - bound) >>> 63);
    }

    private static int flip(int bits) {
        return bits ^ (bits >> 31 >>> 1);
    }
}
