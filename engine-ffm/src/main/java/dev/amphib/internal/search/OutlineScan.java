package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.StopRule;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Searches a small file for the rows that beat a floor, where its {@link Outlines} rule out most. */
final class OutlineScan {
    /** More than float32 can lose to underflow in a weighted sum. */
    private static final float UNDERFLOW = 1e-20f;
    /** Early blocks may hold more than their part of the rows that are left, up to this share of all that may be. */
    private static final double HEAD_START = 0.5;

    /** Up to so many nodes, scoring their vectors costs less than aiming the codes. */
    private static final int FEW = 32;

    private final Graph graph;
    private final Outlines outlines;
    private final FloorMap floors;
    private final RowScorer scorer;
    private final CodeScorer codes;
    private final CodeScan codeScan;
    private final Answer answer = new Answer();
    private final double[] query;
    private final double[] framed;
    private final float[] weights = new float[Outlines.COLUMNS];

    private final float[] boxWeights = new float[2 * Outlines.COLUMNS];
    private final int[] blocks;
    private int[] left = {};

    OutlineScan(IndexFile file, Outlines outlines) {
        this.graph = file.graph();
        this.outlines = outlines;
        this.blocks = new int[outlines.blocks()];
        this.floors = new FloorMap(graph.metric(), graph.space());
        this.scorer = new RowScorer(graph.vectors(), graph.metric());
        this.codes = Objects.requireNonNull(graph.codes()).newScorer(graph.space());
        this.codeScan = new CodeScan(file, codes, scorer);
        this.query = graph.vectors().newPoint();
        this.framed = graph.vectors().newPoint();
    }

    /** Returns null, having scored nothing, if the rows that are left would take more than some work. */
    @Nullable
    Answer run(float[] vector, int k, Request request, RowFilter filter, double floor, double work) {
        if (RowScorer.toQuery(vector, graph.metric(), query)) {
            return null;
        }
        int count = listFrom(aim(floor), (int) (work / Planner.CODE_SCAN_SHARE));
        if (count < 0) {
            return null;
        }
        scorer.start(query, k, Long.MAX_VALUE, floor);
        count = filter.clause() == null ? count : filter.keepNodes(left, count);
        if (count <= FEW) {
            for (int i = 0; i < count; i++) {
                filter.submit(left[i], k, scorer);
            }
        } else {
            if (graph.metric() == Metric.EUCLIDEAN) {
                codes.aimAt(query);
            } else {
                codes.aimAlong(framed);
            }
            codeScan.runOn(
                    left,
                    count,
                    query,
                    k,
                    CodeScan.isAlwaysCertain(request)
                            ? CodeScan.CERTAIN
                            : Math.max(StopRule.WIDE_MARGIN, CodeScan.marginFor(request)),
                    filter);
        }
        return answer.set(scorer.finish(request.worstScore()), count, CodeScan.isAlwaysCertain(request) ? 0 : 1, false);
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

    /** Returns how many nodes reach a sum, or -1 as soon as there look to be too many. */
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
            count = outlines.listNodes(blocks[i], weights, lowest, left, count);
            if (count > most * Math.min(1, HEAD_START + (i + 1.0) / open)) {
                return -1;
            }
        }
        return count;
    }
}
