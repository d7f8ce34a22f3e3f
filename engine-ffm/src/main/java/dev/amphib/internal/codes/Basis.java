package dev.amphib.internal.codes;

import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import org.jspecify.annotations.Nullable;

/**
 * The coordinates that a code rounds. The head is a point's projections on a few orthonormal axes. The tail, if there is
 * one, is what the head leaves over, after a {@link Rotation}. Together they keep inner products.
 */
public final class Basis {
    private static final int MOST_AXES = 128;
    private static final int MOST_COEFFICIENTS = 1 << 18;

    private final int dimension;
    private final float[][] axes;
    private final boolean hasTail;
    private final int inputs;
    private final int head;
    private final float[] forward;
    private final float[] backward;

    public Basis(int dimension, float[][] axes, boolean hasTail) {
        this.dimension = dimension;
        this.axes = axes;
        this.hasTail = hasTail;
        this.inputs = Points.padded(dimension);
        this.head = Points.padded(axes.length);
        this.forward = new float[inputs * head];
        this.backward = new float[hasTail ? inputs * head : 0];
        for (int axis = 0; axis < axes.length; axis++) {
            for (int j = 0; j < dimension; j++) {
                forward[Kernels.MATRICES.place(j, inputs, axis)] = axes[axis][j];
                if (hasTail) {
                    backward[Kernels.MATRICES.place(axis, head, j)] = axes[axis][j];
                }
            }
        }
    }

    /** The largest head: every query pays for each axis, and small sets of axes stay in the cache. */
    public static int mostAxes(int dimension) {
        return Math.min(dimension, Math.clamp(MOST_COEFFICIENTS / dimension, Kernels.SLACK, MOST_AXES));
    }

    /** Whether some directions have no coordinate. */
    boolean dropsAxes() {
        return !hasTail && axes.length < dimension;
    }

    public int dimension() {
        return dimension;
    }

    public float[][] axes() {
        return axes;
    }

    public boolean hasTail() {
        return hasTail;
    }

    /** The head's coordinates, with their padding. */
    int head() {
        return head;
    }

    public int coordinates() {
        return head + (hasTail ? Rotation.lengthFor(dimension) : 0);
    }

    /** The multiplications that one projection takes. */
    public int multiplications() {
        return forward.length + backward.length;
    }

    Projector newProjector() {
        return new Projector();
    }

    /** Finds coordinates, for one thread. */
    final class Projector {
        private final float[] point = new float[inputs];
        private final float[] projected = new float[inputs];
        private final @Nullable Rotation rotation = hasTail ? new Rotation(Rotation.lengthFor(dimension)) : null;

        void project(double[] framed, float[] coordinates) {
            Points.narrow(framed, point);
            Kernels.MATRICES.multiply(forward, point, inputs, coordinates, head);
            if (rotation != null) {
                Kernels.MATRICES.multiply(backward, coordinates, head, projected, inputs);
                rotation.apply(point, projected, coordinates, head);
            }
        }
    }
}
