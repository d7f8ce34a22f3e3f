package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import org.jspecify.annotations.Nullable;

/** An exact search of a small file for the rows that beat a floor, where their {@link Outlines} rule out nearly all. */
final class OutlineScan {
    /** More than float32 can lose to underflow in a weighted sum. */
    private static final float UNDERFLOW = 1e-20f;
    /** Early blocks may hold more than their part of the rows that are left, up to this share of all that may be. */
    private static final double HEAD_START = 0.5;

    private final Graph graph;
    private final Outlines outlines;
    private final FloorMap floors;
    private final RowScorer scorer;
    private final Answer answer = new Answer();
    private final double[] query;
    private final double[] framed;
    private final float[] weights = new float[Outlines.COLUMNS];

    private final float[] boxWeights = new float[2 * Outlines.COLUMNS];
    private final int[] blocks;
    private int[] left = {};

    OutlineScan(Graph graph, Outlines outlines) {
        this.graph = graph;
        this.outlines = outlines;
        this.blocks = new int[outlines.blocks()];
        this.floors = new FloorMap(graph.metric(), graph.space());
        this.scorer = new RowScorer(graph.vectors(), graph.metric());
        this.query = graph.vectors().newPoint();
        this.framed = graph.vectors().newPoint();
    }

    /** Returns null, having scored nothing, if the rows that are left would take more than some work. */
    @Nullable
    Answer run(float[] vector, int k, Request request, RowFilter filter, double floor, double work) {
        if (RowScorer.toQuery(vector, graph.metric(), query)) {
            return null;
        }
        int count = listFrom(aim(floor), (int) (work / Planner.rowScanWork(graph, 1)));
        if (count < 0) {
            return null;
        }
        scorer.start(query, k, Long.MAX_VALUE, floor);
        for (int i = 0; i < count; i++) {
            int row = outlines.row(left[i]);
            if (filter.accepts(row)) {
                scorer.add(row);
            }
        }
        return answer.set(scorer.finish(request.worstScore()), scorer.scored(), 0, false);
    }

    /** Sets the weights, and returns the sum that a row must reach; NaN if there is none. */
    private float aim(double floor) {
        boolean euclidean = graph.metric() == Metric.EUCLIDEAN;
        if (euclidean) {
            graph.space().centre(query, framed);
        } else {
            System.arraycopy(query, 0, framed, 0, query.length);
            Points.normalise(framed);
        }
        if (!outlines.outline(framed, weights)) {
            return Float.NaN;
        }
        // Minus half a squared distance is the inner product, less half of each squared norm.
        float ownPart = euclidean ? weights[Outlines.COLUMNS - 1] : 0;
        weights[Outlines.COLUMNS - 1] = euclidean ? 1 : 0;
        floors.aim(query);
        return Math.nextDown(floors.toFrame(floor) - ownPart - UNDERFLOW);
    }

    /** Returns how many rows reach a sum, or -1 as soon as there look to be too many. */
    private int listFrom(float lowest, int most) {
        if (left.length < most + Outlines.BLOCK) {
            left = new int[most + Outlines.BLOCK];
        }
        for (int column = 0; column < weights.length; column++) {
            boxWeights[column] = Math.max(0, weights[column]);
            boxWeights[weights.length + column] = Math.min(0, weights[column]);
        }
        int open = outlines.listBlocks(boxWeights, lowest, blocks);
        int count = 0;
        for (int i = 0; i < open; i++) {
            count = outlines.listPlaces(blocks[i], weights, lowest, left, count);
            if (count > most * Math.min(1, HEAD_START + (i + 1.0) / open)) {
                return -1;
            }
        }
        return count;
    }
}
