package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.math.Points;
import org.jspecify.annotations.Nullable;

/**
 * The coordinates that a code rounds. The head is a point's projections on a few orthonormal axes. The tail, if there is
 * one, is what the head leaves over, after a {@link Rotation}. Together they keep inner products.
 */
public final class Basis {
    private static final int MOST_SHORT_AXES = 128;
    private static final int MOST_SHORT_COEFFICIENTS = 1 << 18;
    private static final int MOST_AXES = 512;
    private static final int MOST_COEFFICIENTS = 1 << 20;

    private final int dimension;
    private final float[][] axes;
    private final boolean hasTail;
    private final int inputs;
    private final int head;
    private final float[] forward;
    private final float[] backward;
    private final @Nullable RoundedAxes rounded;

    public Basis(int dimension, float[][] axes, boolean hasTail) {
        this.dimension = dimension;
        this.axes = axes;
        this.hasTail = hasTail;
        this.inputs = Points.padded(dimension);
        this.head = Points.padded(axes.length);
        this.forward = new float[inputs * head];
        this.backward = new float[hasTail ? inputs * head : 0];
        this.rounded = isLong() && !hasTail ? new RoundedAxes(dimension, axes) : null;
        for (int axis = 0; axis < axes.length; axis++) {
            for (int j = 0; j < dimension; j++) {
                forward[Kernels.MATRICES.place(j, inputs, axis)] = axes[axis][j];
                if (hasTail) {
                    backward[Kernels.MATRICES.place(axis, head, j)] = axes[axis][j];
                }
            }
        }
    }

    /** The basis whose coordinates are a point's own values. */
    static Basis identity(int dimension) {
        float[][] axes = new float[dimension][dimension];
        for (int axis = 0; axis < dimension; axis++) {
            axes[axis][axis] = 1;
        }
        return new Basis(dimension, axes, false);
    }

    /** The largest head. Every query pays for each axis, and a short head with a tail serves narrower vectors for less. */
    public static int mostAxes(int dimension) {
        return dimension <= MOST_AXES
                ? mostShortAxes(dimension)
                : Math.min(dimension / 2, Math.clamp(MOST_COEFFICIENTS / dimension, Kernels.SLACK, MOST_AXES));
    }

    /** The largest head whose axes stay in the cache as float32. */
    public static int mostShortAxes(int dimension) {
        return Math.min(dimension, Math.clamp(MOST_SHORT_COEFFICIENTS / dimension, Kernels.SLACK, MOST_SHORT_AXES));
    }

    /** Whether the head is larger than that, so that a walk projects its query on {@link RoundedAxes}. */
    public boolean isLong() {
        return axes.length > mostShortAxes(dimension);
    }

    /** Whether some directions have no coordinate. */
    public boolean dropsAxes() {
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

    public Projector newProjector() {
        return new Projector();
    }

    /** Finds coordinates, for one thread. */
    public final class Projector {
        private final float[] point = new float[inputs];
        private final float[] projected = new float[inputs];
        private final @Nullable Rotation rotation = hasTail ? new Rotation(Rotation.lengthFor(dimension)) : null;
        private final RoundedAxes.@Nullable Projection rough = rounded == null ? null : rounded.new Projection();

        /** Does the same more cheaply where it can, and returns whether that has cost precision. */
        boolean projectRoughly(double[] framed, float[] coordinates) {
            if (rough == null) {
                project(framed, coordinates);
            } else {
                rough.project(framed, coordinates);
            }
            return rough != null;
        }

        public void project(double[] framed, float[] coordinates) {
            Points.narrow(framed, point);
            Kernels.MATRICES.multiply(forward, point, inputs, coordinates, head);
            if (rotation != null) {
                Kernels.MATRICES.multiply(backward, coordinates, head, projected, inputs);
                rotation.apply(point, projected, coordinates, head);
            }
        }
    }
}
