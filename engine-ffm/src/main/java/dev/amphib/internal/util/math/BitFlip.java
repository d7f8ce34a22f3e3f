package dev.amphib.internal.util.math;

import java.util.zip.CRC32C;

/** Finds a flipped bit from the CRC32C that it has spoiled. Other damage looks like one by chance, so confirm what is found. */
public final class BitFlip {
    private static final int POLYNOMIAL = 0x82F63B78;

    private BitFlip() {}

    /**
     * Makes the first bytes of an array agree with their stored checksum, if at most one bit of either has flipped. Returns
     * whether they now do. For n bytes, other damage passes with a chance of n in 2^29.
     */
    public static boolean undo(byte[] bytes, int length, int storedChecksum) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        int syndrome = (int) crc.getValue() ^ storedChecksum;
        if (Integer.bitCount(syndrome) <= 1) {
            return true;
        }
        int effect = 1;
        for (long bit = (long) length * Byte.SIZE - 1; bit >= 0; bit--) {
            effect = effect >>> 1 ^ (-(effect & 1) & POLYNOMIAL);
            if (effect == syndrome) {
                bytes[(int) (bit / Byte.SIZE)] ^= (byte) (1 << bit % Byte.SIZE);
                return true;
            }
        }
        return false;
    }
}
