package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/** The kernels of {@link SketchTables}. Lookups are 128 bits wide on every machine: AVX2 has no shuffle of bytes across a wider vector. */
final class SimdSketches {
    private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_128;
    private static final int ROWS = SketchTables.ROWS;

    private SimdSketches() {}

    /** Sums pairs of neighbouring bytes in 16 bits, once as they lie and once shifted by a byte. */
    static void sum(SketchTables tables, MemorySegment blocks, long from, int count, int[] sums) {
        byte[] entries = tables.entries;
        int length = tables.bytes * ROWS;
        blocks.get(FAULT_GUARD, from);
        for (int first = 0; first < count; first += ROWS) {
            long at = from + (long) (first / ROWS) * (SketchTables.SCALE_BYTES + length) + SketchTables.SCALE_BYTES;
            ShortVector plain0 = ShortVector.zero(ShortVector.SPECIES_128),
                    shifted0 = plain0,
                    plain1 = plain0,
                    shifted1 = plain0;
            for (int j = 0; j < length; j += 2 * ROWS) {
                ByteVector table0 = ByteVector.fromArray(BYTES, entries, j);
                ByteVector table1 = ByteVector.fromArray(BYTES, entries, j + 16);
                ByteVector table2 = ByteVector.fromArray(BYTES, entries, j + 32);
                ByteVector table3 = ByteVector.fromArray(BYTES, entries, j + 48);
                ByteVector x = ByteVector.fromMemorySegment(BYTES, blocks, at + j, LITTLE_ENDIAN);
                ByteVector y = ByteVector.fromMemorySegment(BYTES, blocks, at + j + ROWS, LITTLE_ENDIAN);
                ByteVector found = x.selectFrom(table0)
                        .add(x.reinterpretAsInts()
                                .lanewise(LSHR, 4)
                                .reinterpretAsBytes()
                                .selectFrom(table1))
                        .add(y.selectFrom(table2)
                                .add(y.reinterpretAsInts()
                                        .lanewise(LSHR, 4)
                                        .reinterpretAsBytes()
                                        .selectFrom(table3)));
                plain0 = plain0.add(found.reinterpretAsShorts());
                shifted0 =
                        shifted0.add(found.reinterpretAsInts().lanewise(LSHR, 8).reinterpretAsShorts());
                x = ByteVector.fromMemorySegment(BYTES, blocks, at + j + 16, LITTLE_ENDIAN);
                y = ByteVector.fromMemorySegment(BYTES, blocks, at + j + ROWS + 16, LITTLE_ENDIAN);
                found = x.selectFrom(table0)
                        .add(x.reinterpretAsInts()
                                .lanewise(LSHR, 4)
                                .reinterpretAsBytes()
                                .selectFrom(table1))
                        .add(y.selectFrom(table2)
                                .add(y.reinterpretAsInts()
                                        .lanewise(LSHR, 4)
                                        .reinterpretAsBytes()
                                        .selectFrom(table3)));
                plain1 = plain1.add(found.reinterpretAsShorts());
                shifted1 =
                        shifted1.add(found.reinterpretAsInts().lanewise(LSHR, 8).reinterpretAsShorts());
            }
            plain0.reinterpretAsInts().intoArray(sums, first);
            shifted0.reinterpretAsInts().intoArray(sums, first + 4);
            plain1.reinterpretAsInts().intoArray(sums, first + 16);
            shifted1.reinterpretAsInts().intoArray(sums, first + 20);
        }
        separate(sums, count);
    }

    /** Each of those holds one row's sum and 256 times the next one's, but for the last. */
    private static void separate(int[] sums, int count) {
        for (int first = 0; first < count; first += 16) {
            IntVector plain = IntVector.fromArray(IntVector.SPECIES_128, sums, first);
            IntVector shifted = IntVector.fromArray(IntVector.SPECIES_128, sums, first + 4);
            IntVector fourth = shifted.lanewise(LSHR, 16);
            IntVector third =
                    plain.lanewise(LSHR, 16).sub(fourth.lanewise(LSHL, 8)).and(0xFFFF);
            IntVector second = shifted.sub(third.lanewise(LSHL, 8)).and(0xFFFF);
            plain.sub(second.lanewise(LSHL, 8)).and(0xFFFF).intoArray(sums, first);
            second.intoArray(sums, first + 4);
            third.intoArray(sums, first + 8);
            fourth.intoArray(sums, first + 12);
        }
    }

    static int sift(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            int[] sums,
            float least,
            float[] estimates,
            int[] rows) {
        int size = 0;
        blocks.get(FAULT_GUARD, from);
        for (int first = 0; first < count; first += ROWS) {
            long at = from + (long) (first / ROWS) * SketchTables.blockBytes(tables.bytes);
            long passing = 0;
            for (int i = 0; i < ROWS; i += LANES) {
                FloatVector estimate = ((FloatVector)
                                IntVector.fromArray(INTS, sums, first + i).convert(I2F, 0))
                        .add(tables.offset)
                        .mul(tables.unit)
                        .mul(FloatVector.fromMemorySegment(FLOATS, blocks, at + (long) i * Float.BYTES, LITTLE_ENDIAN));
                estimate.intoArray(estimates, first + i);
                passing |= estimate.compare(GE, least).toLong() << i;
            }
            for (passing &= -1L >>> (Long.SIZE - Math.min(ROWS, count - first)); passing != 0; passing &= passing - 1) {
                rows[size++] = first + Long.numberOfTrailingZeros(passing);
            }
        }
        return size;
    }
}
