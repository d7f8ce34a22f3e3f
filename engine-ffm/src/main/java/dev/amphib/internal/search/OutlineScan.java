package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.rules.StopRule;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Searches a small file for the rows that beat a floor, where its {@link Outlines} rule out most. */
final class OutlineScan {
    /** Early blocks may hold more than their part of the rows that are left, up to this share of all that may be. */
    private static final double HEAD_START = 0.5;

    /** Up to so many nodes, scoring their vectors costs less than aiming the codes. */
    private static final int FEW = 32;

    private final Graph graph;
    private final Outlines outlines;
    private final OutlineQuery outlined;
    private final RowScorer scorer;
    private final CodeScorer codes;
    private final CodeScan codeScan;
    private final Answer answer = new Answer();
    private final double[] query;

    private final float[] boxWeights = new float[2 * OutlineFrame.COLUMNS];
    private final int[] blocks;
    private int[] left = {};

    OutlineScan(IndexFile file, Outlines outlines) {
        this.graph = file.graph();
        this.outlines = outlines;
        this.blocks = new int[outlines.blocks()];
        this.outlined = new OutlineQuery(outlines.frame);
        this.scorer = new RowScorer(graph.vectors(), graph.metric());
        this.codes = Objects.requireNonNull(graph.codes()).newScorer(graph.space());
        this.codeScan = new CodeScan(file, codes, scorer);
        this.query = graph.vectors().newPoint();
    }

    /** Returns null, having scored nothing, if the rows that are left would take more than some work. */
    @Nullable
    Answer run(float[] vector, int k, Request request, RowFilter filter, double floor, double work) {
        if (RowScorer.toQuery(vector, graph.metric(), query)) {
            return null;
        }
        outlined.aim(query, floor);
        int count = list((int) (work / Planner.CODE_SCAN_SHARE));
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
                codes.aimAlong(outlined.framed());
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

    /** Returns how many nodes may beat the floor, or -1 as soon as there look to be too many. */
    private int list(int most) {
        if (left.length < most + OutlineFrame.BLOCK) {
            left = new int[most + OutlineFrame.BLOCK];
        }
        for (int column = 0; column < OutlineFrame.COLUMNS; column++) {
            boxWeights[column] = Math.max(0, outlined.weight(column));
            boxWeights[OutlineFrame.COLUMNS + column] = Math.min(0, outlined.weight(column));
        }
        int open = outlines.listBlocks(boxWeights, outlined.lowest(), blocks);
        int count = 0;
        for (int i = 0; i < open; i++) {
            count = outlines.listNodes(blocks[i], outlined, left, count);
            if (count > most * Math.min(1, HEAD_START + (i + 1.0) / open)) {
                return -1;
            }
        }
        return count;
    }
}
