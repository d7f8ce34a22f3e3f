package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.DigitCodes;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import org.jspecify.annotations.Nullable;

/**
 * Outlines a point, centred, as its projections on a few principal axes and the length of the rest. By the Cauchy-Schwarz
 * inequality those bound its score (Li, Chan, Yiu and Mamoulis, FEXIPRO, 2017), at a small part of the cost of a code. The
 * bound holds for any point, and is tight for those like the file's own. On the heap, and immutable.
 */
public final class OutlineFrame {
    /** Outlines are kept column by column, in blocks of so many. */
    static final int BLOCK = 4 * Kernels.SLACK;
    /** The axes, the rest's length, and minus half the squared norm. */
    static final int COLUMNS = 10;

    private static final int AXES = COLUMNS - 2;
    /** A share of a squared norm that covers all rounding, the axes' included. */
    private static final double SLACK = 2e-5;
    /** Products of longer points could overflow float32. */
    private static final double LONGEST_SQUARED = 1e30;

    final Metric metric;
    final Space space;
    private final double[][] axes;

    private OutlineFrame(float[][] directions, Graph graph) {
        this.metric = graph.metric();
        this.space = graph.space();
        this.axes = new double[Math.min(AXES, directions.length)][];
        for (int axis = 0; axis < axes.length; axis++) {
            axes[axis] = newPoint();
            Points.widen(directions[axis], axes[axis]);
        }
    }

    /** Returns null for a file that has no axes. */
    public static @Nullable OutlineFrame of(Graph graph) {
        return graph.codes() instanceof DigitCodes codes
                ? new OutlineFrame(codes.book().basis().axes(), graph)
                : null;
    }

    double[] newPoint() {
        return new double[space.centre().length];
    }

    /** Takes a point that has been centred, or a direction. Returns false if it is too long. */
    boolean outline(double[] point, float[] into) {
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
