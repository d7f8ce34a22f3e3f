package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.DOUBLE;

import dev.amphib.internal.codec.Space;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * The frame, in float64 throughout.
 *
 * <pre>
 * start:               unit, answer norm, centre[dimension]
 * then, in format 1:   scales that are no longer read [dimension]
 * then, in later ones:   for each wide axis: its shrink, its direction[dimension]
 * </pre>
 */
public final class SpaceSection {
    private static final int SCALARS = 2;

    private SpaceSection() {}

    public static long bytes(int dimension, int wideAxes) {
        return (SCALARS + dimension + (1L + dimension) * wideAxes) * Double.BYTES;
    }

    public static void write(Space space, int dimension, MemorySegment section) {
        section.setAtIndex(DOUBLE, 0, space.unit());
        section.setAtIndex(DOUBLE, 1, space.answerNorm());
        MemorySegment.copy(space.centre(), 0, section, DOUBLE, SCALARS * Double.BYTES, dimension);
        for (int i = 0; i < space.wideAxes().size(); i++) {
            Space.WideAxis axis = space.wideAxes().get(i);
            section.set(DOUBLE, bytes(dimension, i), axis.shrink());
            MemorySegment.copy(axis.direction(), 0, section, DOUBLE, bytes(dimension, i) + Double.BYTES, dimension);
        }
    }

    /** Format 1's axis scales are too short to pass for a wide axis. */
    static Space read(MemorySegment section, int dimension) {
        List<Space.WideAxis> wideAxes = new ArrayList<>();
        for (int i = 0; bytes(dimension, i + 1) <= section.byteSize(); i++) {
            long at = bytes(dimension, i);
            wideAxes.add(new Space.WideAxis(point(section, at + Double.BYTES, dimension), section.get(DOUBLE, at)));
        }
        return new Space(
                point(section, SCALARS * Double.BYTES, dimension),
                section.getAtIndex(DOUBLE, 0),
                section.getAtIndex(DOUBLE, 1),
                List.copyOf(wideAxes));
    }

    private static double[] point(MemorySegment section, long at, int dimension) {
        double[] point = Points.zero(dimension);
        MemorySegment.copy(section, DOUBLE, at, point, 0, dimension);
        return point;
    }
}
