package dev.amphib.internal.codec.kernel;

import java.lang.foreign.ValueLayout;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector width that the SIMD kernels share. Most of them score four rows at once, so that their cache misses overlap
 * and one transposing reduction serves all four; a short batch repeats its last row.
 *
 * <p>Their repetition is deliberate: a vector that crosses a call the JIT declines to inline is boxed on the heap. Sums
 * of floats avoid {@code reduceLanes}, whose order of addition changes when the JIT compiles it.
 */
final class SimdShape {
    private static final int BITS = Math.clamp(IntVector.SPECIES_PREFERRED.vectorBitSize(), 128, 512);
    static final VectorShape SHAPE = VectorShape.forBitSize(Integer.highestOneBit(BITS));
    private static final VectorShape HALF = VectorShape.forBitSize(SHAPE.vectorBitSize() / 2);
    static final VectorSpecies<Short> SHORTS = SHAPE.withLanes(short.class);
    static final VectorSpecies<Integer> INTS = SHAPE.withLanes(int.class);
    static final VectorSpecies<Float> FLOATS = SHAPE.withLanes(float.class);
    static final VectorSpecies<Double> DOUBLES = SHAPE.withLanes(double.class);
    static final VectorSpecies<Short> HALF_SHORTS = HALF.withLanes(short.class);
    static final VectorSpecies<Float> HALF_FLOATS = HALF.withLanes(float.class);
    static final int LANES = FLOATS.length();
    static final IntVector LANE_NUMBERS = IntVector.zero(INTS).addIndex(1);

    static final VectorMask<Float> ODD_FLOATS = VectorMask.fromLong(FLOATS, 0xAAAA);
    static final VectorMask<Float> UPPER_FLOATS = VectorMask.fromLong(FLOATS, 0xCCCC);
    static final VectorShuffle<Float> FLOAT_SWAP_1 = swap(FLOATS, 1);
    static final VectorShuffle<Float> FLOAT_SWAP_2 = swap(FLOATS, 2);
    static final VectorShuffle<Float> FLOAT_SWAP_4 = swap(FLOATS, 4);
    static final VectorShuffle<Float> FLOAT_SWAP_8 = swap(FLOATS, 8);

    /**
     * Every kernel reads one of these from a segment. If a mapped file shrinks, HotSpot turns the fault into an exception only in
     * compiled code that has a scalar access to native memory. With vector loads alone it crashes the JVM. A helper method would
     * not do, as the JIT may decline to inline it.
     */
    static final ValueLayout.OfByte FAULT_GUARD = ValueLayout.JAVA_BYTE;

    private SimdShape() {}

    static int bits() {
        return SHAPE.vectorBitSize();
    }

    static <E> VectorShuffle<E> swap(VectorSpecies<E> species, int distance) {
        return VectorShuffle.fromOp(species, lane -> (lane ^ distance) % species.length());
    }
}
