package dev.amphib.internal.codec;

import dev.amphib.internal.util.math.Points;
import java.util.List;

/**
 * The frame that the graph is navigated in. Subtracting the centre changes no ranking, and dividing by the unit keeps
 * navigation scores within float32 whatever the data's scale. Nor does shrinking an axis change a ranking by inner
 * product, as long as queries are stretched to match.
 *
 * @param centre padded like a point
 * @param unit a typical distance from the centre
 * @param answerNorm how far from the centre the answers to inner-product queries typically lie
 * @param wideAxes at right angles to each other
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Space(double[] centre, double unit, double answerNorm, List<WideAxis> wideAxes) {
    /** A build cuts longer points to this length, so that their squares stay within float32. */
    public static final double LONGEST = 1e15;

    /** A unit direction in which the data spreads so widely that it alone would decide who is whose neighbour. */
    public record WideAxis(double[] direction, double shrink) {}

    /** The space of points that are in the frame already. */
    public static Space identity(int dimension) {
        return new Space(Points.zero(dimension), 1, 1, List.of());
    }

    /** Writes (point - centre) / unit. */
    public void centre(double[] point, double[] into) {
        double inverseUnit = 1 / unit;
        for (int j = 0; j < point.length; j++) {
            into[j] = (point[j] - centre[j]) * inverseUnit;
        }
    }

    public void toFrame(double[] point, double[] into) {
        centre(point, into);
        shrink(into);
    }

    /** Moves a stored point into the frame, and cuts it to {@link #LONGEST}. */
    public void frameStored(double[] point) {
        toFrame(point, point);
        Points.scale(point, Math.min(1, LONGEST / Points.norm(point)));
    }

    public void shrink(double[] vector) {
        for (int i = 0; i < wideAxes.size(); i++) {
            rescale(vector, wideAxes.get(i).direction(), wideAxes.get(i).shrink());
        }
    }

    /** Gives a query the same inner products with framed points as it had with centred ones. */
    public void stretch(double[] query) {
        for (int i = 0; i < wideAxes.size(); i++) {
            rescale(query, wideAxes.get(i).direction(), 1 / wideAxes.get(i).shrink());
        }
    }

    /** Takes away a vector's part along the wide axes. */
    public void ignoreWideAxes(double[] vector) {
        wideAxes.forEach(axis -> rescale(vector, axis.direction(), 0));
    }

    private static void rescale(double[] vector, double[] axis, double factor) {
        if (factor != 1) {
            Points.addScaled(vector, axis, (factor - 1) * Points.dot(vector, axis));
        }
    }
}
