package dev.amphib.io.internal.source;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The types of number that a binary matrix can hold. */
public enum Element {
    FLOAT16(2),
    BFLOAT16(2),
    FLOAT32(4),
    FLOAT64(8),
    INT8(1),
    UINT8(1),
    INT16(2),
    UINT16(2),
    INT32(4),
    UINT32(4),
    INT64(8),
    UINT64(8);

    private static final ValueLayout.OfShort SHORT = ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    public static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    public static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(LITTLE_ENDIAN);

    public final int bytes;

    Element(int bytes) {
        this.bytes = bytes;
    }

    /** The type that NumPy calls by a kind (f, i or u) and a size, or null. */
    public static @Nullable Element of(char kind, int bytes) {
        String name = (kind == 'f' ? "FLOAT" : kind == 'i' ? "INT" : kind == 'u' ? "UINT" : "") + 8L * bytes;
        return Arrays.stream(values())
                .filter(element -> element.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    double read(MemorySegment data, long at, boolean bigEndian) {
        long bits = switch (bytes) {
            case 1 -> data.get(ValueLayout.JAVA_BYTE, at);
            case 2 -> data.get(SHORT, at);
            case 4 -> data.get(INT, at);
            default -> data.get(LONG, at);
        };
        int unused = Long.SIZE - Byte.SIZE * bytes;
        bits = bigEndian ? Long.reverseBytes(bits) >> unused : bits;
        return switch (this) {
            case FLOAT16 -> Float.float16ToFloat((short) bits);
            case BFLOAT16 -> Float.intBitsToFloat((int) bits << 16);
            case FLOAT32 -> Float.intBitsToFloat((int) bits);
            case FLOAT64 -> Double.longBitsToDouble(bits);
            case INT8, INT16, INT32, INT64 -> (double) bits;
            case UINT8, UINT16, UINT32 -> (double) (bits << unused >>> unused);
            case UINT64 -> bits < 0 ? (double) bits + 0x1p64 : (double) bits;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
