package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.Workers;
import java.util.Arrays;
import java.util.List;

/** Finds the centre, unit and axis scales of the data, unmoved by a few huge vectors or by many copies of one. */
final class SpaceFit {
    private static final int SAMPLE = 16_384;
    private static final int TRIMMING_ROUNDS = 3;
    private static final double OUTLIER_DISTANCE = 4;
    private static final double ANSWER_QUANTILE = 0.99;

    private final VectorTable vectors;
    private final NodeTable nodes;
    private final double[] distances;
    private final double[] point;

    private SpaceFit(VectorTable vectors, NodeTable nodes) {
        this.vectors = vectors;
        this.nodes = nodes;
        this.distances = new double[Math.min(SAMPLE, nodes.size())];
        this.point = vectors.newPoint();
    }

    static Space of(VectorTable vectors, NodeTable nodes, Workers workers) {
        return new SpaceFit(vectors, nodes).fit(workers);
    }

    private Space fit(Workers workers) {
        double[] centre = meanWithin(Double.POSITIVE_INFINITY);
        double[] sorted = measureFrom(centre);
        for (int round = 0; round < TRIMMING_ROUNDS; round++) {
            centre = meanWithin(OUTLIER_DISTANCE * sorted[sorted.length / 2]);
            sorted = measureFrom(centre);
        }
        double median = sorted[sorted.length / 2];
        double unit = median > 0 ? median : 1;
        return new Space(
                centre, axisScales(centre, unit, workers), unit, sorted[(int) (ANSWER_QUANTILE * sorted.length)]);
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

    /** The largest share of any vector's length on each axis. Short vectors count less, as their steps are small. */
    private double[] axisScales(double[] centre, double unit, Workers workers) {
        List<double[]> maxima = workers.perWorker(vectors::newPoint);
        workers.forEachCounted(nodes.size(), 4096, (worker, from, to) -> {
            double[] largest = maxima.get(worker);
            double[] centred = vectors.newPoint();
            for (int node = from; node < to; node++) {
                vectors.readPoint(nodes.row(node), centred);
                Points.addScaled(centred, centre, -1);
                double inverseLength = 1 / Math.max(unit, Points.norm(centred));
                for (int j = 0; j < centred.length; j++) {
                    largest[j] = Math.max(largest[j], Math.abs(centred[j]) * inverseLength);
                }
            }
        });
        double[] scales = vectors.newPoint();
        Arrays.setAll(
                scales,
                j -> maxima.stream().mapToDouble(largest -> largest[j]).max().orElseThrow());
        return scales;
    }
}
