package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;

/** Scores from {@link ByteCodes}. */
final class ByteScorer implements CodeScorer {
    /** The standard deviation of rounding to a whole number. */
    private static final double ROUNDING = 1 / Math.sqrt(12);

    private final Space space;
    private final ByteCodes codes;
    private final double widestAxis;
    private final double[] framed;
    private final double[] weighted;
    private final float[] weights;
    private final float[] arranged;
    private final float[] steps = new float[MAX_BATCH];
    private boolean euclidean;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    private float zeroSum;
    private float halfSquaredTarget;
    private double errorPerStep;

    ByteScorer(Space space, ByteCodes codes) {
        this.space = space;
        this.codes = codes;
        this.widestAxis = Arrays.stream(codes.axisScales()).max().orElseThrow();
        this.framed = new double[space.centre().length];
        this.weighted = framed.clone();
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
        double[] axisScales = codes.axisScales();
        for (int j = 0; j < target.length; j++) {
            weighted[j] = target[j] * axisScales[j];
        }
        for (int j = 0; j < target.length; j++) {
            weights[j] = (float) weighted[j];
        }
        zeroSum = (float) (ByteCodes.ZERO * Points.dot(target, axisScales));
        Kernels.CODES.arrangeByteWeights(weights, arranged);
    }

    @Override
    public void fetch(int[] nodes, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += codes.firstByte(nodes[i]);
            steps[i] = codes.step(nodes[i]);
        }
        touched += sum;
    }

    @Override
    public void scoreFetched(int[] nodes, int count, float[] scores) {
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
    public void ceilings(int[] nodes, int count, float[] scores) {
        score(nodes, count, scores);
        float magnitude = 0;
        for (float weight : weights) {
            magnitude += Math.abs(weight);
        }
        float arithmetic = FLOAT_SLACK * 2 * ByteCodes.ZERO * magnitude;
        double radius = (0.5 + FLOAT_SLACK * ByteCodes.ZERO) * Points.norm(codes.axisScales());
        for (int i = 0; i < count; i++) {
            scores[i] = euclidean
                    ? CodeScorer.nearestWithin(
                            scores[i]
                                    + arithmetic * steps[i]
                                    + FLOAT_SLACK * (codes.halfSquaredNorm(nodes[i]) + halfSquaredTarget),
                            radius * steps[i])
                    : scores[i] + (magnitude / 2 + arithmetic) * steps[i];
        }
    }

    @Override
    public double error(int node, float score) {
        double error = errorPerStep * codes.step(node);
        return euclidean ? error * Math.sqrt(2 * Math.abs(score)) + 8 * Math.ulp(halfSquaredTarget) : error;
    }
}
