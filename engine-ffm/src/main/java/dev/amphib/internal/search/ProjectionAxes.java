package dev.amphib.internal.search;

import dev.amphib.internal.codec.BitFieldCodes;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Points;
import org.jspecify.annotations.Nullable;

/**
 * Sums a point up, centred, as its projections on a few principal axes and the length of the rest. By the Cauchy-Schwarz
 * inequality those bound its score (Li, Chan, Yiu and Mamoulis, FEXIPRO, 2017), at a small part of the cost of a code. The
 * bound holds for any point, and is tight for those like the file's own. On the heap, and immutable.
 */
public final class ProjectionAxes {
    /** The axes, the rest's length, and minus half the squared norm. */
    static final int COLUMNS = 10;

    private static final int AXES = COLUMNS - 2;
    /** A share of a squared norm that covers all rounding, the axes' included. */
    private static final double SLACK = 2e-5;
    /** Products of longer points could overflow float32. */
    private static final double LONGEST_SQUARED = 1e30;

    final Space space;
    private final double[][] axes;

    private ProjectionAxes(float[][] directions, Graph graph) {

        this.space = graph.space();
        this.axes = new double[Math.min(AXES, directions.length)][];
        for (int axis = 0; axis < axes.length; axis++) {
            axes[axis] = newPoint();
            Points.widen(directions[axis], axes[axis]);
        }
    }

    /** Returns null for a file that has no axes. */
    public static @Nullable ProjectionAxes of(Graph graph) {
        return graph.codes() instanceof BitFieldCodes codes
                ? new ProjectionAxes(codes.book().basis().axes(), graph)
                : null;
    }

    double[] newPoint() {
        return new double[space.centre().length];
    }

    /** Takes a point that has been centred, or a direction. Returns false if it is too long. */
    boolean project(double[] point, float[] into) {
        double squared = Points.dot(point, point);
        double rest = squared * (1 + SLACK);
        for (int axis = 0; axis < axes.length; axis++) {
            double projection = Points.dot(point, axes[axis]);
            into[axis] = (float) projection;
            rest -= projection * projection;
        }
        into[AXES] = (float) Math.sqrt(rest);
        into[AXES + 1] = (float) (-squared * (1 - SLACK) / 2);
        return rest >= 0 && squared < LONGEST_SQUARED;
    }
}
