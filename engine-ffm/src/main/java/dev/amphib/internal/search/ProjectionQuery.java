package dev.amphib.internal.search;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Query;

/** Lists the nodes whose {@link Projections} may beat a collector's score. For one thread. */
final class ProjectionQuery {
    private static final int BLOCK = Projections.BLOCK;
    private static final int COLUMNS = ProjectionAxes.COLUMNS;

    /** More than float32 can lose to underflow in a weighted sum. */
    private static final float UNDERFLOW = 1e-20f;

    /** Early blocks may hold more than their part of the survivors, up to this share of all that there may be. */
    private static final double HEAD_START = 0.5;

    private final Projections projections;
    private final double[] centred;
    private final float[] weights = new float[COLUMNS];
    private final float[] boxWeights = new float[2 * COLUMNS];
    private final int[] blocks;
    private int[] survivors = {};

    ProjectionQuery(Projections projections) {
        this.projections = projections;
        this.centred = projections.axes.newPoint();
        this.blocks = new int[projections.blocks.length];
    }

    /** Returns how many of the first nodes survive, or -1 as soon as there look to be too many. */
    int list(Collector collector, int nodes, int most) {
        if (survivors.length < Math.min(most, nodes) + BLOCK) {
            survivors = new int[2 * Math.min(most, nodes) + BLOCK];
        }
        float lowest = aim(collector);
        int open = Kernels.CODES.listWeighty(
                projections.boxes, boxWeights, Math.ceilDiv(nodes, BLOCK), lowest, 0, blocks, 0);
        int count = 0;
        for (int i = 0; i < open; i++) {
            int first = blocks[i] * BLOCK;
            count = Kernels.CODES.listWeighty(
                    projections.blocks[blocks[i]],
                    weights,
                    Math.min(BLOCK, nodes - first),
                    lowest,
                    first,
                    survivors,
                    count);
            if (count > most * Math.min(1, HEAD_START + (i + 1.0) / open)) {
                return -1;
            }
        }
        return count;
    }

    int[] survivors() {
        return survivors;
    }

    /** Sets the columns' weights, and returns the sum that a node must reach: NaN if none can be ruled out. */
    private float aim(Collector collector) {
        Query query = collector.query();
        ProjectionAxes axes = projections.axes;
        if (query.isEuclidean()) {
            axes.space.centre(query.point(), centred);
        }
        boolean isBounded = axes.project(query.isEuclidean() ? centred : query.direction(), weights);
        // Minus half a squared distance is the inner product, less half of each squared norm.
        float ownPart = query.isEuclidean() ? weights[COLUMNS - 1] : 0;
        weights[COLUMNS - 1] = query.isEuclidean() ? 1 : 0;
        for (int column = 0; column < COLUMNS; column++) {
            boxWeights[column] = Math.max(0, weights[column]);
            boxWeights[COLUMNS + column] = Math.min(0, weights[column]);
        }
        return isBounded ? Math.nextDown(collector.minScoreIn(axes.space) - ownPart - UNDERFLOW) : Float.NaN;
    }
}
