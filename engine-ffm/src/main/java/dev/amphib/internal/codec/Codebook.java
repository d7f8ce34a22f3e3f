package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.BitFieldWeights;
import dev.amphib.internal.util.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * What the fields of a code mean. Each coordinate of a {@link Basis} has a number of fields, maybe none, which spell an
 * integer c of B bits. The coordinate is close to {@code scale * step * (c - (2^B - 1) / 2)}, with the node's own scale.
 *
 * <p>Fields are dealt in order, each coordinate's lowest first, across the 32-bit words of a row but its last: one to the lowest bits
 * of every word, then one to the next bits, and so on.
 */
public final class Codebook {
    /** The sizes that a field may have. */
    public static final List<Integer> FIELD_BITS = List.of(4, 2, 1);

    /** A coordinate has at most this many bits. */
    public static final int MAX_BITS = 16;

    /** Coordinates with this many bits have their error bounded apart from the rest: queries often lie mostly in them. */
    private static final int FINE_BITS = 8;

    private final Basis basis;
    private final int fieldBits;
    private final int rowBytes;
    private final int[] fields;
    private final float[] steps;
    private final float[] noises;
    private final float outsideNoise;
    private final int[] sources;
    private final float[] placeValues;
    private final int used;
    private final Spread noise;

    /**
     * Checks the parts against each other.
     *
     * @param noises the mean squared error of each coordinate of the head, at a scale of 1
     * @param outsideNoise the same for any direction outside the head
     */
    public Codebook(
            Basis basis, int fieldBits, int rowBytes, int[] fields, float[] steps, float[] noises, float outsideNoise) {
        this.basis = basis;
        this.fieldBits = fieldBits;
        this.rowBytes = rowBytes;
        this.fields = fields;
        this.steps = steps;
        this.noises = noises;
        this.outsideNoise = outsideNoise;
        this.noise = new Spread(noises, outsideNoise);
        this.sources = new int[rowBytes * Byte.SIZE / fieldBits];
        this.placeValues = new float[sources.length];
        this.used = Limits.inRange("the digit count", Arrays.stream(fields).sum(), 0, capacity(rowBytes, fieldBits));
        int usable = words() - 1;
        for (int j = 0, dealt = 0; j < fields.length; j++) {
            for (int field = 0; field < fields[j]; field++, dealt++) {
                int place = dealt / usable * words() + dealt % usable;
                sources[place] = j;
                placeValues[place] = steps[j] * (1 << (field * fieldBits));
            }
        }
    }

    /** How many fields a row holds beside its scale. */
    static int capacity(int rowBytes, int fieldBits) {
        return (rowBytes - Float.BYTES) * Byte.SIZE / fieldBits;
    }

    public Basis basis() {
        return basis;
    }

    public int fieldBits() {
        return fieldBits;
    }

    public int rowBytes() {
        return rowBytes;
    }

    int words() {
        return rowBytes / Integer.BYTES;
    }

    public int[] fields() {
        return fields;
    }

    public float[] steps() {
        return steps;
    }

    public float[] noises() {
        return noises;
    }

    public float outsideNoise() {
        return outsideNoise;
    }

    int bits(int coordinate) {
        return fields[coordinate] * fieldBits;
    }

    boolean isFine(int coordinate) {
        return bits(coordinate) >= FINE_BITS;
    }

    /** Turns a query's coordinates into a weight for each field. */
    void weigh(float[] coordinates, float[] raw) {
        for (int place = 0; place < raw.length; place++) {
            raw[place] = coordinates[sources[place]] * placeValues[place];
        }
    }

    /** The errors of the codes, at a scale of 1. */
    Spread noise() {
        return noise;
    }

    /** The variance that rounding the weights adds to that. */
    double roundingNoise(BitFieldWeights weights) {
        double fieldVariance = ((1 << (2 * fieldBits)) - 1) / 12.0;
        return (double) weights.unit() * weights.unit() / 12 * fieldVariance * used;
    }

    /** The mean squared length of a code's error, at a scale of 1. */
    public double totalNoise() {
        int axes = basis.axes().length;
        return IntStream.range(0, axes).mapToDouble(j -> noises[j]).sum()
                + (double) outsideNoise * (basis.dimension() - axes);
    }

    /** Deals the coordinates' integers into words. */
    void pack(int[] integers, int[] row) {
        Arrays.fill(row, 0);
        int usable = words() - 1;
        for (int j = 0, word = 0, shift = 0; j < fields.length; j++) {
            for (int field = 0; field < fields[j]; field++) {
                row[word] |= ((integers[j] >>> (field * fieldBits)) & ((1 << fieldBits) - 1)) << shift;
                if (++word == usable) {
                    word = 0;
                    shift += fieldBits;
                }
            }
        }
    }

    @Override
    public String toString() {
        long coded = Arrays.stream(fields).filter(count -> count > 0).count();
        return String.format(
                Locale.ROOT,
                "%d-byte codes: %d coordinates of %.1f bits",
                rowBytes,
                coded,
                (double) used * fieldBits / Math.max(1, coded));
    }
}
