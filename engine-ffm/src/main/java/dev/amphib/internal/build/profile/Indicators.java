package dev.amphib.internal.build.profile;

import dev.amphib.Vectors;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.math.Moments;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;

/** The three sampled indicators of the paper's section 4.3. */
public record Indicators(double normVariation, double euclideanDbi, double cosineDbi) {
    private static final int CLUSTERS = 16;

    /** Bounds the sample's memory, whatever the dimension. */
    private static final int MAX_SAMPLE_VALUES = 1 << 20;

    public static Indicators of(Vectors vectors, int sampleSize) {
        int count = Math.min(sampleSize, Math.max(2 * CLUSTERS, MAX_SAMPLE_VALUES / vectors.dimension()));
        float[] vector = new float[vectors.dimension()];
        double[][] points = Arrays.stream(Sampling.even(vectors.size(), count))
                .mapToObj(row -> {
                    Limits.readFinite(vectors, row, vector);
                    double[] point = new double[vector.length];
                    Points.widen(vector, point);
                    return point;
                })
                .toArray(double[][]::new);
        Moments norms = new Moments();
        Arrays.stream(points).mapToDouble(Points::norm).forEach(norms::add);
        double euclidean = new KMeans(points, CLUSTERS, false).daviesBouldin();
        double[][] directions =
                Arrays.stream(points).filter(point -> Points.norm(point) > 0).toArray(double[][]::new);
        Arrays.stream(directions).forEach(Points::normalise);
        return new Indicators(norms.variation(), euclidean, new KMeans(directions, CLUSTERS, true).daviesBouldin());
    }

    /** The paper's threshold for favouring dominator edges. */
    public boolean normsVary() {
        return normVariation >= 0.1;
    }

    /** The paper's threshold for favouring Euclidean edges and steps. */
    public boolean isClustered() {
        return euclideanDbi <= 2 || cosineDbi <= 2;
    }
}
