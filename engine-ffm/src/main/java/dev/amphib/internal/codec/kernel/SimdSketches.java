package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.codec.kernel.SimdShape.FAULT_GUARD;
import static dev.amphib.internal.codec.kernel.SimdShape.FLOATS;
import static dev.amphib.internal.codec.kernel.SimdShape.INTS;
import static dev.amphib.internal.codec.kernel.SimdShape.LANES;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.B2S;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The kernels of {@link SketchTables}. Below 512 bits, lookups are 128 bits wide: AVX2 has no shuffle of bytes across a wider vector. */
final class SimdSketches {
    private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_128;
    private static final int ROWS = SketchTables.ROWS;

    static final boolean IS_WIDE = LANES == 16;
    private static final VectorSpecies<Short> WIDE = SimdShape.SHORTS;
    private static final VectorShuffle<Short> FIRST_TWICE = VectorShuffle.fromOp(WIDE, lane -> lane % 16);
    private static final VectorShuffle<Short> SECOND_TWICE =
            VectorShuffle.fromOp(WIDE, lane -> (16 + lane % 16) % WIDE.length());

    /** Puts row i beside row 16 + i. */
    private static final VectorShuffle<Short> PAIRED =
            VectorShuffle.fromOp(WIDE, lane -> SketchTables.lane(lane / 2 + lane % 2 * 16) % WIDE.length());

    private SimdSketches() {}

    /** Sums pairs of neighbouring bytes in 16 bits, once as they lie and once shifted by a byte. */
    static void sum(SketchTables tables, MemorySegment blocks, long from, int count, int[] sums, int start) {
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
            plain0.reinterpretAsInts().intoArray(sums, start + first);
            shifted0.reinterpretAsInts().intoArray(sums, start + first + 4);
            plain1.reinterpretAsInts().intoArray(sums, start + first + 16);
            shifted1.reinterpretAsInts().intoArray(sums, start + first + 20);
        }
        separate(sums, start, count);
    }

    /** Each of those holds one row's sum and 256 times the next one's, but for the last. */
    private static void separate(int[] sums, int start, int count) {
        for (int first = 0; first < count; first += 16) {
            IntVector plain = IntVector.fromArray(IntVector.SPECIES_128, sums, start + first);
            IntVector shifted = IntVector.fromArray(IntVector.SPECIES_128, sums, start + first + 4);
            IntVector fourth = shifted.lanewise(LSHR, 16);
            IntVector third =
                    plain.lanewise(LSHR, 16).sub(fourth.lanewise(LSHL, 8)).and(0xFFFF);
            IntVector second = shifted.sub(third.lanewise(LSHL, 8)).and(0xFFFF);
            plain.sub(second.lanewise(LSHL, 8)).and(0xFFFF).intoArray(sums, start + first);
            second.intoArray(sums, start + first + 4);
            third.intoArray(sums, start + first + 8);
            fourth.intoArray(sums, start + first + 12);
        }
    }

    /** The same with 512 bits, which hold a lane of 16 bits for each row of a block. */
    static void sumWide(SketchTables tables, MemorySegment blocks, long from, int count, int[] sums, int start) {
        short[] entries = tables.wideEntries;
        int length = tables.bytes * ROWS;
        blocks.get(FAULT_GUARD, from);
        for (int first = 0; first < count; first += ROWS) {
            long at = from + (long) (first / ROWS) * (SketchTables.SCALE_BYTES + length) + SketchTables.SCALE_BYTES;
            ShortVector low = ShortVector.zero(WIDE), high = low;
            for (int j = 0; j < length; j += 2 * ROWS) {
                ShortVector x = (ShortVector)
                        ByteVector.fromMemorySegment(ByteVector.SPECIES_256, blocks, at + j, LITTLE_ENDIAN)
                                .convertShape(B2S, WIDE, 0);
                ShortVector y = (ShortVector)
                        ByteVector.fromMemorySegment(ByteVector.SPECIES_256, blocks, at + j + ROWS, LITTLE_ENDIAN)
                                .convertShape(B2S, WIDE, 0);
                low = low.add(x.selectFrom(ShortVector.fromArray(WIDE, entries, 2 * j))
                        .add(y.selectFrom(ShortVector.fromArray(WIDE, entries, 2 * j + 64))));
                high = high.add(x.lanewise(ASHR, 4)
                        .selectFrom(ShortVector.fromArray(WIDE, entries, 2 * j + 32))
                        .add(y.lanewise(ASHR, 4).selectFrom(ShortVector.fromArray(WIDE, entries, 2 * j + 96))));
            }
            IntVector pairs = low.add(high).rearrange(PAIRED).reinterpretAsInts();
            pairs.and(0xFFFF).intoArray(sums, start + first);
            pairs.lanewise(LSHR, 16).intoArray(sums, start + first + 16);
        }
    }

    /** Writes each table twice over, so that the fifth bit of an index does not matter. */
    static void widen(byte[] entries, short[] wide) {
        for (int j = 0; j < entries.length; j += ROWS) {
            ShortVector two = (ShortVector)
                    ByteVector.fromArray(ByteVector.SPECIES_256, entries, j).convertShape(B2S, WIDE, 0);
            two.rearrange(FIRST_TWICE).intoArray(wide, 2 * j);
            two.rearrange(SECOND_TWICE).intoArray(wide, 2 * j + ROWS);
        }
    }

    static void estimate(
            SketchTables tables,
            MemorySegment blocks,
            long from,
            int count,
            float centre,
            int firstNode,
            SketchEstimates out) {
        blocks.get(FAULT_GUARD, from);
        int size = out.size;
        for (int first = 0; first < count; first += ROWS) {
            long at = from + (long) (first / ROWS) * SketchTables.blockBytes(tables.bytes);
            for (int i = 0; i < ROWS; i += LANES) {
                FloatVector beyond = ((FloatVector) IntVector.fromArray(INTS, out.nodes, size + first + i)
                                .convert(I2F, 0))
                        .add(tables.offset)
                        .mul(tables.unit)
                        .mul(FloatVector.fromMemorySegment(FLOATS, blocks, at + (long) i * Float.BYTES, LITTLE_ENDIAN));
                beyond.blend(beyond.mul(tables.gain), beyond.compare(GE, 0))
                        .add(centre)
                        .intoArray(out.scores, size + first + i);
                SimdShape.LANE_NUMBERS.add(firstNode + first + i).intoArray(out.nodes, size + first + i);
            }
        }
        out.size = size + count;
    }
}
