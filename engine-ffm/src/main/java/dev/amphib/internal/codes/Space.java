package dev.amphib.internal.codes;

import static dev.amphib.internal.kernel.LittleEndian.DOUBLE;

import dev.amphib.internal.kernel.Points;
import java.lang.foreign.MemorySegment;

/**
 * The frame that the graph is navigated in. Subtracting the centre changes no ranking, and dividing by the unit keeps
 * navigation scores within float32 whatever the data's scale.
 *
 * <pre>float64 each: unit, answer norm, centre[dimension], axis scales[dimension]</pre>
 */
public final class Space {
    private final double[] centre;
    private final double[] axisScales;
    private final double unit;
    private final double answerNorm;

    /** Both arrays are padded like a point. */
    public Space(double[] centre, double[] axisScales, double unit, double answerNorm) {
        this.centre = centre;
        this.axisScales = axisScales;
        this.unit = unit;
        this.answerNorm = answerNorm;
    }

    public static long bytes(int dimension) {
        return (2L + 2L * dimension) * Double.BYTES;
    }

    public static Space read(MemorySegment section, int dimension) {
        double[] centre = Points.zero(dimension);
        double[] axisScales = Points.zero(dimension);
        MemorySegment.copy(section, DOUBLE, bytes(0), centre, 0, dimension);
        MemorySegment.copy(section, DOUBLE, (2L + dimension) * Double.BYTES, axisScales, 0, dimension);
        return new Space(centre, axisScales, section.getAtIndex(DOUBLE, 0), section.getAtIndex(DOUBLE, 1));
    }

    public void write(MemorySegment section, int dimension) {
        section.setAtIndex(DOUBLE, 0, unit);
        section.setAtIndex(DOUBLE, 1, answerNorm);
        MemorySegment.copy(centre, 0, section, DOUBLE, bytes(0), dimension);
        MemorySegment.copy(axisScales, 0, section, DOUBLE, (2L + dimension) * Double.BYTES, dimension);
    }

    public double[] centre() {
        return centre;
    }

    /** How far each axis reaches, relative to a vector's length; codes divide by it. */
    public double[] axisScales() {
        return axisScales;
    }

    /** A typical distance from the centre. */
    public double unit() {
        return unit;
    }

    /** How far from the centre the answers to inner-product queries typically lie. */
    public double answerNorm() {
        return answerNorm;
    }

    /** Writes (point - centre) / unit. */
    public void toFrame(double[] point, double[] into) {
        double inverseUnit = 1 / unit;
        for (int j = 0; j < point.length; j++) {
            into[j] = (point[j] - centre[j]) * inverseUnit;
        }
    }
}
