package dev.amphib.internal.codec;

import dev.amphib.internal.codec.kernel.BitFieldWeights;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.math.Points;

/** Scores from {@link Codes}, and knows for certain how wrong it can be. */
public final class CodeScorer implements Scorer {
    /** More than the relative error that float32 arithmetic puts in a score. */
    static final float FLOAT_SLACK = 3e-5f;

    /** How much the squared length of a code's error varies between nodes, relative to its mean. */
    private static final double ERROR_LENGTH_VARIATION = 0.15;

    private final Space space;
    private final Codes codes;
    private final Codebook book;
    private final Basis.Projector projector;
    private final BitFieldWeights weights;
    private final double[] framed;
    private final float[] coordinates;
    private final float[] scales = Scorer.newScores();
    private final double totalNoise;
    private boolean euclidean;
    private boolean isRough;
    private float squaredTarget;
    private double errorPerScale;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    CodeScorer(Space space, Codes codes) {
        this.space = space;
        this.codes = codes;
        this.book = codes.book();
        this.projector = book.basis().newProjector();
        this.weights = new BitFieldWeights(book.words(), book.fieldBits());
        this.framed = Points.zero(book.basis().dimension());
        this.coordinates = new float[book.basis().coordinates()];
        this.totalNoise = book.totalNoise();
    }

    @Override
    public void aimAlong(double[] direction) {
        euclidean = false;
        System.arraycopy(direction, 0, framed, 0, framed.length);
        space.stretch(framed);
        weigh();
        errorPerScale = Math.sqrt(book.noise().along(coordinates, squaredTarget) + book.roundingNoise(weights));
    }

    @Override
    public void aimAt(double[] point) {
        euclidean = true;
        space.toFrame(point, framed);
        weigh();
    }

    @Override
    public double deviation(Spread spread) {
        return Math.sqrt(
                spread.along(coordinates, squaredTarget) / (euclidean ? Math.max(squaredTarget, Float.MIN_NORMAL) : 1));
    }

    /** Those of its target. */
    float[] coordinates() {
        return coordinates;
    }

    private void weigh() {
        squaredTarget = (float) Points.dot(framed, framed);
        isRough = projector.projectRoughly(framed, coordinates);
        arrangeWeights();
    }

    private void arrangeWeights() {
        book.weigh(coordinates, weights.raw());
        Kernels.CODES.arrangeBitFieldWeights(weights);
    }

    @Override
    public void fetch(int[] nodes, int count) {
        touched += codes.fetch(nodes, count, scales);
    }

    @Override
    public void scoreFetched(int[] nodes, int count, float[] scores) {
        codes.weightedSums(weights, nodes, count, scores);
        Kernels.CODES.scale(scores, count, weights.offset(), weights.unit(), scales);
        if (euclidean) {
            codes.requireFactors(nodes, count);
            for (int i = 0; i < count; i++) {
                scores[i] -= codes.halfSquaredNorm(nodes[i]) + squaredTarget / 2;
            }
        }
    }

    /** Scores nodes, and raises each score to one that the node's stored vector cannot beat. */
    public void ceilings(int[] nodes, int count, float[] scores) {
        if (isRough) {
            // The stored bounds know nothing of rounded axes.
            projector.project(framed, coordinates);
            arrangeWeights();
            isRough = false;
        }
        score(nodes, count, scores);
        float rounding = weights.unit() * weights.raw().length * ((1 << book.fieldBits()) - 1) / 4;
        if (euclidean) {
            for (int i = 0; i < count; i++) {
                int node = nodes[i];
                scores[i] = Scorer.nearestWithin(
                        scores[i] + rounding * scales[i] + FLOAT_SLACK * (codes.halfSquaredNorm(node) + squaredTarget),
                        codes.fineError(node) + codes.coarseError(node));
            }
            return;
        }
        float fineSquared = 0;
        for (int j = 0; j < coordinates.length; j++) {
            fineSquared += book.isFine(j) ? coordinates[j] * coordinates[j] : 0;
        }
        float fine = (float) Math.sqrt(fineSquared);
        float coarse = (float) Math.sqrt(Math.max(0, squaredTarget - fineSquared) + FLOAT_SLACK * squaredTarget);
        for (int i = 0; i < count; i++) {
            scores[i] += rounding * scales[i] + fine * codes.fineError(nodes[i]) + coarse * codes.coarseError(nodes[i]);
        }
    }

    /** Scores nodes, and raises each score by so many of its standard errors. */
    public void likelyCeilings(int[] nodes, int count, double errors, float[] scores) {
        if (euclidean) {
            score(nodes, count, scores);
            for (int i = 0; i < count; i++) {
                scores[i] += (float) (errors * error(nodes[i], scores[i]));
            }
            return;
        }
        fetch(nodes, count);
        codes.weightedSums(weights, nodes, count, scores);
        Kernels.CODES.scale(
                scores,
                count,
                weights.offset() + (float) (errors * errorPerScale / weights.unit()),
                weights.unit(),
                scales);
    }

    @Override
    public double error(int node, float score) {
        double scale = codes.scale(node);
        return euclidean
                ? scale
                                * Math.sqrt(2
                                                * Math.abs(score)
                                                * totalNoise
                                                / book.basis().dimension()
                                        + book.roundingNoise(weights))
                        + ERROR_LENGTH_VARIATION * totalNoise * scale * scale
                : errorPerScale * scale;
    }
}
