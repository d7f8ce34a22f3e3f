package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;

/** A query as weights for the columns of outlines, and the sum that a row must reach to beat a floor. For one thread. */
public final class OutlineQuery {
    /** More than float32 can lose to underflow in a weighted sum. */
    private static final float UNDERFLOW = 1e-20f;

    private final OutlineFrame frame;
    private final FloorMap floors;
    private final double[] framed;
    private final float[] weights = new float[OutlineFrame.COLUMNS];
    private float lowest;

    public OutlineQuery(OutlineFrame frame) {
        this.frame = frame;
        this.floors = new FloorMap(frame.metric, frame.space);
        this.framed = frame.newPoint();
    }

    public OutlineFrame frame() {
        return frame;
    }

    /** Takes a {@link RowScorer}'s query, for which not every row ties, and its floor. */
    public void aim(double[] query, double floor) {
        boolean euclidean = frame.metric == Metric.EUCLIDEAN;
        if (euclidean) {
            frame.space.centre(query, framed);
        } else {
            System.arraycopy(query, 0, framed, 0, query.length);
            Points.normalise(framed);
        }
        boolean isBounded = frame.outline(framed, weights);
        // Minus half a squared distance is the inner product, less half of each squared norm.
        float ownPart = euclidean ? weights[OutlineFrame.COLUMNS - 1] : 0;
        weights[OutlineFrame.COLUMNS - 1] = euclidean ? 1 : 0;
        floors.aim(query);
        lowest = isBounded ? Math.nextDown(floors.toFrame(floor) - ownPart - UNDERFLOW) : Float.NaN;
    }

    /** The query's direction, or for distances its centred point. */
    double[] framed() {
        return framed;
    }

    float weight(int column) {
        return weights[column];
    }

    /** NaN if no row can be ruled out. */
    float lowest() {
        return lowest;
    }

    /** Adds to a list those of a block's rows, numbered from a first, that may beat the floor. Returns the list's new end. */
    int list(float[] block, int first, int rows, int[] list, int end) {
        return Kernels.CODES.listWeighty(block, weights, Math.min(OutlineFrame.BLOCK, rows), lowest, first, list, end);
    }
}
