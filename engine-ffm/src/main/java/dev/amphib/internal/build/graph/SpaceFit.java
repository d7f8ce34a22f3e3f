package dev.amphib.internal.build.graph;

import dev.amphib.Metric;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/** Finds the centre, unit and axes of the data, unmoved by a few huge vectors or by many copies of one. */
final class SpaceFit {
    private static final int SAMPLE = 4096;
    private static final int SAMPLE_VALUES = 1 << 23;

    /** An index without edges is a catalogue's flush. Writers may be waiting for it, and it is soon merged. */
    private static final int FLUSH_SAMPLE_VALUES = 1 << 20;

    /** An axis is sought for so many nodes: a smaller index would not repay more. */
    private static final int NODES_PER_AXIS = 32;

    /** A long head is sought only if a short one leaves this share of the variance. */
    private static final double WORTH_MORE_AXES = 0.15;

    private static final int TRIMMING_ROUNDS = 3;
    private static final double OUTLIER_DISTANCE = 4;
    private static final double ANSWER_QUANTILE = 0.99;

    /** An axis is wide if it has this many times the variance of all narrower ones together. */
    private static final double WIDE = 2;

    /**
     * The wide axes are left with this much variance in all, relative to the rest. Queries may lie along them or ignore
     * them, so neither part may drown the other.
     */
    private static final double WIDE_SHARE = 0.5;

    /** More wide axes than this are likely the signal, and the rest its noise. They keep more of their variance. */
    private static final int FEW_WIDE_AXES = 4;

    /** Less variance than this, relative to an axis's, is only the rounding of float32. */
    private static final double ROUNDING = 1e-12;

    record Result(Space space, PrincipalAxes axes) {}

    private final VectorTable vectors;
    private final NodeTable nodes;
    private final double[] distances;
    private final double[] point;

    private SpaceFit(VectorTable vectors, NodeTable nodes, int sampleValues) {
        this.vectors = vectors;
        this.nodes = nodes;
        this.distances = new double[Math.min(Math.min(SAMPLE, sampleValues / vectors.dimension()), nodes.size())];
        this.point = vectors.newPoint();
    }

    static Result of(Settings settings, VectorTable vectors, NodeTable nodes, Scratch scratch, Workers workers) {
        SpaceFit fit = new SpaceFit(vectors, nodes, settings.hasEdges() ? SAMPLE_VALUES : FLUSH_SAMPLE_VALUES);
        Space plain = fit.centred();
        int dimension = vectors.dimension();
        IntFunction<PrincipalAxes> find = wanted ->
                PrincipalAxes.of(wanted, fit.distances.length, dimension, i -> fit.clipped(i, plain), scratch, workers);
        int repaying = settings.hasEdges() ? nodes.size() : fit.distances.length;
        int affordable = BitUtil.align(repaying / NODES_PER_AXIS + 1, Kernels.SLACK);
        int few = Basis.mostShortAxes(dimension);
        int many = Math.min(affordable, Basis.mostAxes(dimension));
        PrincipalAxes axes = find.apply(few == dimension ? few : Math.min(few, affordable));
        if (many > few && axes.shareLeft(wideAmong(axes, dimension).size()) > WORTH_MORE_AXES) {
            axes = find.apply(many);
        }
        // Shrinking an axis would change distances.
        List<Space.WideAxis> wide = settings.metric() == Metric.EUCLIDEAN ? List.of() : wideAmong(axes, dimension);
        return new Result(new Space(plain.centre(), plain.unit(), plain.answerNorm(), wide), axes);
    }

    /** The centre and unit alone. */
    static Space centred(VectorTable vectors, NodeTable nodes) {
        return new SpaceFit(vectors, nodes, SAMPLE_VALUES).centred();
    }

    private Space centred() {
        double[] centre = meanWithin(Double.POSITIVE_INFINITY);
        double[] sorted = measureFrom(centre);
        for (int round = 0; round < TRIMMING_ROUNDS; round++) {
            centre = meanWithin(OUTLIER_DISTANCE * sorted[sorted.length / 2]);
            sorted = measureFrom(centre);
        }
        double median = sorted[sorted.length / 2];
        return new Space(centre, median > 0 ? median : 1, sorted[(int) (ANSWER_QUANTILE * sorted.length)], List.of());
    }

    private double[] clipped(int i, Space space) {
        readSample(i);
        space.centre(point, point);
        Points.scale(point, Math.min(1, OUTLIER_DISTANCE / Points.norm(point)));
        return point;
    }

    private static List<Space.WideAxis> wideAmong(PrincipalAxes axes, int dimension) {
        double[] variances = axes.variances();
        double rest = axes.rest();
        for (int last = variances.length - 1; last >= 0; rest += variances[last--]) {
            if (last < Math.min(dimension / 2, Basis.mostShortAxes(dimension))
                    && variances[last] > WIDE * rest
                    && rest > ROUNDING * variances[0]) {
                double excess = Math.max(1, (last + 1.0) / FEW_WIDE_AXES);
                double each = WIDE_SHARE * excess * excess * rest / (last + 1);
                return IntStream.rangeClosed(0, last)
                        .mapToObj(axis -> new Space.WideAxis(
                                axes.directions()[axis], Math.min(1, Math.sqrt(each / variances[axis]))))
                        .toList();
            }
        }
        return List.of();
    }

    private void readSample(int i) {
        vectors.readPoint(nodes.row((int) ((long) i * nodes.size() / distances.length)), point);
    }

    private double[] meanWithin(double limit) {
        double[] sum = vectors.newPoint();
        int count = 0;
        for (int i = 0; i < distances.length; i++) {
            if (distances[i] <= limit) {
                readSample(i);
                Points.addScaled(sum, point, 1);
                count++;
            }
        }
        Points.scale(sum, 1.0 / count);
        return sum;
    }

    private double[] measureFrom(double[] centre) {
        for (int i = 0; i < distances.length; i++) {
            readSample(i);
            distances[i] = Points.distance(point, centre);
        }
        return Arrays.stream(distances).sorted().toArray();
    }
}
