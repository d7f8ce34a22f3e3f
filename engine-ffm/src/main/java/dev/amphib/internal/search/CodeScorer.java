package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import java.util.Arrays;

/** Scores from the 8-bit codes, which take a quarter of the cache lines. */
public final class CodeScorer implements Scorer {
    /** The standard deviation of rounding to a whole number. */
    private static final double ROUNDING = 1 / Math.sqrt(12);

    private static final int SMALLEST_CROWD = 6;

    private final Space space;
    private final CodeTable codes;
    private final boolean touchesFirst;
    private final double widestAxis;
    private final double[] framed;
    private final double[] weighted;
    private final float[] weights;
    private final float[] arranged;
    private final float[] steps = new float[MAX_BATCH];
    private boolean euclidean;

    @SuppressWarnings("UnusedVariable")
    private int touched;

    private float zeroSum;
    private float halfSquaredTarget;
    private double errorPerStep;

    public CodeScorer(Graph graph, CodeTable codes) {
        this.space = graph.space();
        this.codes = codes;
        this.touchesFirst = graph.outgrowsCache();
        this.widestAxis = Arrays.stream(space.axisScales()).max().orElseThrow();
        this.framed = graph.vectors().newPoint();
        this.weighted = graph.vectors().newPoint();
        this.weights = new float[codes.rowBytes()];
        this.arranged = new float[codes.rowBytes()];
    }

    @Override
    public void aimAlong(double[] direction) {
        euclidean = false;
        weigh(direction);
        errorPerStep = ROUNDING * Points.norm(weighted);
    }

    @Override
    public void aimAt(double[] point) {
        euclidean = true;
        space.toFrame(point, framed);
        weigh(framed);
        halfSquaredTarget = (float) (Points.dot(framed, framed) / 2);
        errorPerStep = ROUNDING * widestAxis;
    }

    private void weigh(double[] target) {
        double[] axisScales = space.axisScales();
        for (int j = 0; j < target.length; j++) {
            weighted[j] = target[j] * axisScales[j];
        }
        for (int j = 0; j < target.length; j++) {
            weights[j] = (float) weighted[j];
        }
        zeroSum = (float) (CodeTable.ZERO * Points.dot(target, axisScales));
        Kernels.ACTIVE.arrangeWeights(weights, arranged);
    }

    @Override
    public void score(int[] nodes, int count, float[] scores) {
        // Java cannot prefetch, but these short loops start every node's cache misses before any is waited for.
        if (touchesFirst) {
            touched += codes.touch(nodes, count);
        }
        for (int i = 0; i < count; i++) {
            steps[i] = codes.step(nodes[i]);
        }
        codes.weightedSums(arranged, nodes, count, scores);
        for (int i = 0; i < count; i++) {
            scores[i] = (scores[i] - zeroSum) * steps[i];
        }
        if (euclidean) {
            for (int i = 0; i < count; i++) {
                scores[i] -= codes.halfSquaredNorm(nodes[i]) + halfSquaredTarget;
            }
        }
    }

    @Override
    public double error(int node, float score) {
        double error = errorPerStep * codes.step(node);
        return euclidean ? error * Math.sqrt(2 * Math.abs(score)) + 8 * Math.ulp(halfSquaredTarget) : error;
    }

    @Override
    public boolean blurs(Pool pool) {
        int last = pool.size() - 1;
        int crowd = Math.max(SMALLEST_CROWD, pool.size() / 4);
        return last >= crowd && pool.score(last - crowd) - pool.score(last) < error(pool.node(last), pool.score(last));
    }
}
