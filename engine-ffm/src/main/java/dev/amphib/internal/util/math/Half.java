package dev.amphib.internal.util.math;

/** The 16-bit floats. Sign-extended, shifted and masked, one's bits are a float32 that is too small by a power of two. */
public enum Half {
    FLOAT16(13, 0x8FFF_E000, 0x1p112),
    BFLOAT16(16, 0xFFFF_0000, 1);

    private final int shift;
    private final int mask;
    private final double factor;

    Half(int shift, int mask, double factor) {
        this.shift = shift;
        this.mask = mask;
        this.factor = factor;
    }

    public int shift() {
        return shift;
    }

    public int mask() {
        return mask;
    }

    public double factor() {
        return factor;
    }

    /** Rounds to the nearest, and a tie to even. */
    public short encode(float value) {
        if (this == FLOAT16) {
            return Float.floatToFloat16(value);
        }
        int bits = Float.floatToRawIntBits(value);
        return (short) ((bits + 0x7FFF + (bits >>> 16 & 1)) >>> 16);
    }

    public float decode(short bits) {
        return this == FLOAT16 ? Float.float16ToFloat(bits) : Float.intBitsToFloat(bits << 16);
    }

    public float round(float value) {
        return decode(encode(value));
    }
}
