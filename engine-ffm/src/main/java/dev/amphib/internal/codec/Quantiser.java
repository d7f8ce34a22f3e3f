package dev.amphib.internal.codec;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Fits a {@link Codebook} to a sample of points, and encodes points by it. Not thread-safe: see {@link #copy}. */
public final class Quantiser {
    /** Coordinates with this many bits are never clipped: the answers to a query are the extreme points. */
    private static final int UNCLIPPED_BITS = 6;

    private static final float[] TRIED_SCALES = {0.88f, 1.15f, 1.4f};

    /** Adding this to a float, and taking it away again, leaves the nearest integer. */
    private static final float ROUNDER = 0x1.8p23f;

    private final int[] largest;
    private final float[] steps;
    private final float[] inverseSteps;
    private final float[] inverseSpreads;
    private final int[] coarse;
    private final int[] unclipped;
    private final float[] middles;
    private final float[] coarseWeights;
    private final float[] errors;
    private final int[] integers;
    private final int[] row;
    private final double shrinkage;
    private final Codebook book;

    private Quantiser(Codebook book, float[] inverseSpreads) {
        int count = book.basis().coordinates();
        this.book = book;
        this.inverseSpreads = inverseSpreads;

        this.steps = book.steps();
        this.largest =
                IntStream.range(0, count).map(j -> (1 << book.bits(j)) - 1).toArray();
        this.coarse = IntStream.range(0, count)
                .filter(j -> book.bits(j) > 0 && book.bits(j) < UNCLIPPED_BITS)
                .toArray();
        this.unclipped = IntStream.range(0, count)
                .filter(j -> book.bits(j) >= UNCLIPPED_BITS)
                .toArray();
        this.inverseSteps = new float[count];
        this.middles = new float[count];
        this.coarseWeights = new float[count];
        this.errors = new float[count];
        this.integers = new int[count];
        this.row = new int[book.words()];
        double kept = 0;
        double whole = Double.MIN_NORMAL;
        for (int j : coarse) {
            double variance = 1 / ((double) inverseSpreads[j] * inverseSpreads[j]);
            kept += variance * (1 - BitAllocation.distortion(book.bits(j)));
            whole += variance;
            coarseWeights[j] = 1;
        }
        this.shrinkage = kept / whole;
        for (int j = 0; j < count; j++) {
            inverseSteps[j] = steps[j] > 0 ? 1 / steps[j] : 0;
            middles[j] = largest[j] / 2f;
        }
    }

    /** Its book knows no noises until they are {@link #measured}. */
    public static Quantiser fit(CoordinateSample sample, int fieldBits, int rowBytes) {
        Basis basis = sample.basis();
        int[] fields = BitAllocation.of(sample.importances(), fieldBits, Codebook.capacity(rowBytes, fieldBits));
        float[] inverseSpreads = inverseSpreads(sample, fields);
        float[] steps = fitSteps(sample, fields, fieldBits, inverseSpreads);
        return new Quantiser(
                new Codebook(basis, fieldBits, rowBytes, fields, steps, new float[basis.head()], 0), inverseSpreads);
    }

    /** For more points in a book that has been fitted. */
    public static Quantiser of(Codebook book, CoordinateSample sample) {
        return new Quantiser(book, inverseSpreads(sample, book.fields()));
    }

    private static float[] inverseSpreads(CoordinateSample sample, int[] fields) {
        float[] inverseSpreads = new float[fields.length];
        long coded = Arrays.stream(fields).filter(count -> count > 0).count();
        for (int j = 0; j < fields.length; j++) {
            inverseSpreads[j] = fields[j] == 0 ? 0 : (float) (1 / Math.sqrt(sample.variances()[j] * coded));
        }
        return inverseSpreads;
    }

    private static float[] fitSteps(CoordinateSample sample, int[] fields, int fieldBits, float[] inverseSpreads) {
        float[] squares = new float[fields.length];
        float[] extremes = new float[fields.length];
        for (float[] point : sample.points()) {
            float inverseScale = 1 / Math.max(naturalScale(point, inverseSpreads), Float.MIN_NORMAL);
            for (int j = 0; j < fields.length; j++) {
                float value = fields[j] == 0 ? 0 : Math.abs(point[j]) * inverseScale;
                squares[j] += value * value;
                extremes[j] = value > extremes[j] ? value : extremes[j];
            }
        }
        sample.poolTail(squares);
        float[] steps = new float[fields.length];
        for (int j = 0; j < fields.length; j++) {
            int bits = fields[j] * fieldBits;
            double step = BitAllocation.step(bits) * Math.sqrt(squares[j] / sample.points().length);
            steps[j] = (float) (bits < UNCLIPPED_BITS ? step : Math.max(step, 2.0 * extremes[j] / (1 << bits)));
        }
        return steps;
    }

    /** The root mean square of a point's coordinates, each in its own standard deviations. */
    private static float naturalScale(float[] point, float[] inverseSpreads) {
        double sum = 0;
        for (int j = 0; j < point.length; j++) {
            double value = point[j] * inverseSpreads[j];
            sum += value * value;
        }
        return (float) Math.sqrt(sum);
    }

    /** The same quantiser, with the noises that it makes on a sample. */
    public Quantiser measured(CoordinateSample sample) {
        Basis basis = book.basis();
        float[] noises = new float[basis.head()];
        double outside = 0;
        double weight = Double.MIN_NORMAL;
        for (int i = 0; i < sample.points().length; i++) {
            float[] point = sample.points()[i];
            float scale = round(point);
            weight += (double) scale * scale;
            outside += sample.leftOut()[i];
            for (int j = 0; j < point.length; j++) {
                float error = point[j] - decoded(j, scale);
                if (j < noises.length) {
                    noises[j] += error * error;
                } else {
                    outside += error * error;
                }
            }
        }
        for (int j = 0; j < noises.length; j++) {
            noises[j] = (float) (noises[j] / weight);
        }
        int others = basis.dimension() - basis.axes().length;
        return new Quantiser(
                new Codebook(
                        basis,
                        book.fieldBits(),
                        book.rowBytes(),
                        book.fields(),
                        steps,
                        noises,
                        others == 0 ? 0 : (float) (outside / others / weight)),
                inverseSpreads);
    }

    public Codebook book() {
        return book;
    }

    /** The same quantiser, for another thread. */
    public Quantiser copy() {
        return new Quantiser(book, inverseSpreads);
    }

    /** Takes a point's coordinates, and the squared length that it has in the frame. */
    public void encode(float[] coordinates, double squaredLength, Codes codes, int node) {
        float scale = round(coordinates);
        double leftOut = squaredLength;
        double squaredNorm = 0;
        double fineError = 0;
        double coarseError = 0;
        for (int j = 0; j < coordinates.length; j++) {
            double value = decoded(j, scale);
            double error = (coordinates[j] - value) * (coordinates[j] - value);
            leftOut -= (double) coordinates[j] * coordinates[j];
            squaredNorm += value * value;
            fineError += book.isFine(j) ? error : 0;
            coarseError += book.isFine(j) ? 0 : error;
        }
        if (book.basis().dropsAxes()) {
            coarseError += Math.max(0, leftOut) + CodeScorer.FLOAT_SLACK * squaredLength;
        }
        // A point that had to be cut is not the stored one, so nothing bounds its error.
        double slack = squaredLength < Space.LONGEST * Space.LONGEST / 2
                ? CodeScorer.FLOAT_SLACK * Math.sqrt(squaredLength)
                : Double.POSITIVE_INFINITY;
        book.pack(integers, row);
        codes.write(node, row, scale, (float) (squaredNorm / 2), (float) (Math.sqrt(fineError) + slack), (float)
                (Math.sqrt(coarseError) + slack));
    }

    /** Takes the coordinates of a node's difference from its centre, and its row in the cell that starts at a block. */
    public void encode(float[] residual, Sketches sketches, int firstBlock, int place) {
        float scale = round(residual);
        book.pack(integers, row);
        sketches.write(firstBlock, place, row, scale);
    }

    private float decoded(int coordinate, float scale) {
        return scale * steps[coordinate] * (integers[coordinate] - middles[coordinate]);
    }

    /** Sets the integers, and returns the scale. */
    private float round(float[] point) {
        float least = scaleThatHolds(point, unclipped);
        float natural = Math.max(least, naturalScale(point, inverseSpreads));
        if (!(natural > Float.MIN_NORMAL)) {
            return 0;
        }
        float best = natural;
        float bestError = coarseError(point, natural);
        for (int i = 0; i <= TRIED_SCALES.length; i++) {
            float scale = Math.max(
                    least, i < TRIED_SCALES.length ? natural * TRIED_SCALES[i] : scaleThatHolds(point, coarse));
            float error = scale == natural || !(scale > Float.MIN_NORMAL) ? bestError : coarseError(point, scale);
            if (error < bestError) {
                best = scale;
                bestError = error;
            }
        }
        round(point, coarse, best);
        // Giving every code the same share of its point's length removes the error along the point, where queries lie.
        double squares = 0;
        double products = 0;
        for (int j : coarse) {
            squares += (double) point[j] * point[j];
            products += (double) point[j] * decoded(j, best);
        }
        float scale = products > 0 ? Math.max(least, (float) (best * shrinkage * squares / products)) : best;
        round(point, unclipped, Math.max(scale, Float.MIN_NORMAL));
        return scale;
    }

    private float scaleThatHolds(float[] point, int[] among) {
        float scale = 0;
        for (int j : among) {
            float needed = 2 * Math.abs(point[j]) * inverseSteps[j] / (largest[j] + 1);
            scale = needed > scale ? needed : scale;
        }
        return scale;
    }

    /** The squared error of the coarse coordinates at a scale. The first loop is one that the JIT vectorises. */
    private float coarseError(float[] point, float scale) {
        float inverse = 1 / scale;
        for (int j = 0; j < errors.length; j++) {
            float level =
                    Math.min(Math.max(point[j] * inverse * inverseSteps[j], -middles[j]), middles[j]) + middles[j];
            errors[j] = coarseWeights[j] * (point[j] - scale * steps[j] * (level + ROUNDER - ROUNDER - middles[j]));
        }
        float even = 0, odd = 0;
        for (int j = 0; j < errors.length; j += 2) {
            even += errors[j] * errors[j];
            odd += errors[j + 1] * errors[j + 1];
        }
        return even + odd;
    }

    /** Sets some integers for a scale. */
    private void round(float[] point, int[] among, float scale) {
        float inverse = 1 / scale;
        for (int j : among) {
            integers[j] = Math.min(
                    Math.max((int) (point[j] * inverse * inverseSteps[j] + (middles[j] + 0.5f)), 0), largest[j]);
        }
    }
}
