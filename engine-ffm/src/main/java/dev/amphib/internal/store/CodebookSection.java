package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Codebook} and its {@link Basis}, in 4-byte values.
 *
 * <pre>
 * start:            bits of a field, bytes of a row, axes, 1 if there is a tail, float32 noise outside the head
 * each axis:        float32[dimension]
 * the coordinates:  every field count, then every float32 step, then the head's float32 noises
 * with sketches:    the bytes of one, with its scale; float32 noise outside the head; their coordinates likewise
 * </pre>
 */
public final class CodebookSection {
    /** The sum of a longer one could overflow 16 bits. */
    public static final int MOST_SKETCH_BYTES = 512;

    static final int MAX_BYTES = 1 << 23;
    private static final int START_VALUES = 5;

    private CodebookSection() {}

    public static byte[] encode(Codebook book, @Nullable Codebook sketches) {
        Basis basis = book.basis();
        int values = START_VALUES
                + basis.axes().length * basis.dimension()
                + 2 * (2 + 2 * basis.coordinates() + book.noises().length);
        ByteBuffer out = ByteBuffer.allocate(values * Integer.BYTES).order(LITTLE_ENDIAN);
        out.putInt(book.fieldBits()).putInt(book.rowBytes()).putInt(basis.axes().length);
        out.putInt(basis.hasTail() ? 1 : 0).putFloat(book.outsideNoise());
        Arrays.stream(basis.axes()).forEach(axis -> put(out, axis));
        putCoordinates(out, book);
        if (sketches != null) {
            putCoordinates(out.putInt(sketches.rowBytes()).putFloat(sketches.outsideNoise()), sketches);
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    private static void putCoordinates(ByteBuffer out, Codebook book) {
        Arrays.stream(book.fields()).forEach(out::putInt);
        put(out, book.steps());
        put(out, book.noises());
    }

    private static void put(ByteBuffer out, float[] values) {
        out.asFloatBuffer().put(values);
        out.position(out.position() + values.length * Float.BYTES);
    }

    /** The book of the codes, and then any of the sketches. Throws a runtime exception if the section is malformed. */
    static List<Codebook> decode(MemorySegment section, int dimension) {
        ByteBuffer in = ByteBuffer.wrap(section.toArray(BYTE)).order(LITTLE_ENDIAN);
        int fieldBits = in.getInt();
        int rowBytes = Limits.inRange("the code's length", in.getInt(), 1, Limits.MAX_DIMENSION);
        if (!Codebook.FIELD_BITS.contains(fieldBits) || rowBytes % BitUtil.CACHE_LINE_LENGTH != 0) {
            throw new IllegalArgumentException("no code has " + rowBytes + " bytes of " + fieldBits + "-bit digits");
        }
        float[][] axes = new float[Limits.inRange("the axis count", in.getInt(), 1, Basis.mostAxes(dimension))][];
        boolean hasTail = in.getInt() != 0;
        float outsideNoise = in.getFloat();
        Arrays.setAll(axes, _ -> take(in, dimension));
        Basis basis = new Basis(dimension, axes, hasTail);
        Codebook book = takeCoordinates(in, basis, fieldBits, rowBytes, outsideNoise);
        if (!in.hasRemaining()) {
            return List.of(book);
        }
        int words =
                Limits.inRange("the sketch's words", in.getInt() / Integer.BYTES, 2, MOST_SKETCH_BYTES / Integer.BYTES);
        return List.of(book, takeCoordinates(in, basis, 1, words * Integer.BYTES, in.getFloat()));
    }

    private static Codebook takeCoordinates(
            ByteBuffer in, Basis basis, int fieldBits, int rowBytes, float outsideNoise) {
        int[] fields = new int[basis.coordinates()];
        Arrays.setAll(fields, _ -> Limits.inRange("a digit count", in.getInt(), 0, Codebook.MAX_BITS / fieldBits));
        return new Codebook(
                basis,
                fieldBits,
                rowBytes,
                fields,
                take(in, fields.length),
                take(in, Points.padded(basis.axes().length)),
                outsideNoise);
    }

    private static float[] take(ByteBuffer in, int count) {
        float[] values = new float[count];
        in.asFloatBuffer().get(values);
        in.position(in.position() + count * Float.BYTES);
        return values;
    }
}
