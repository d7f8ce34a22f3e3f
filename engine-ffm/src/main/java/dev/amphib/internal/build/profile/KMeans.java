package dev.amphib.internal.build.profile;

import dev.amphib.internal.util.math.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded k-means on a small sample, for the Davies-Bouldin index. */
final class KMeans {
    private static final int ROUNDS = 12;

    private final double[][] points;
    private final boolean spherical;
    private final double[][] centres;
    private final int[] clusterOf;

    /** Spherical clustering takes unit points, and measures by 1 - cosine. */
    KMeans(double[][] points, int clusters, boolean spherical) {
        this.points = points;
        this.spherical = spherical;
        this.centres = seed(clusters);
        this.clusterOf = new int[points.length];
        for (int round = 0; round < ROUNDS && (assign() || round == 0); round++) {
            recentre();
        }
    }

    /** Greedy k-means++: each centre is the best of a few points drawn in proportion to their squared distance. */
    private double[][] seed(int clusters) {
        SplittableRandom random = new SplittableRandom(1);
        List<double[]> seeds = new ArrayList<>();
        double[] costs = new double[points.length];
        Arrays.fill(costs, Double.POSITIVE_INFINITY);
        while (seeds.size() < clusters && sum(costs) > 0) {
            double[] before = costs;
            double[] best = points[0];
            for (int trial = 0; trial < (seeds.isEmpty() ? 1 : 3); trial++) {
                double[] candidate = points[seeds.isEmpty() ? 0 : draw(before, random)];
                double[] after = new double[points.length];
                Arrays.setAll(after, i -> Math.min(before[i], Points.squaredDistance(points[i], candidate)));
                if (trial == 0 || sum(after) < sum(costs)) {
                    costs = after;
                    best = candidate;
                }
            }
            seeds.add(best.clone());
        }
        return seeds.toArray(double[][]::new);
    }

    private static double sum(double[] values) {
        return Arrays.stream(values).reduce(0, Double::sum);
    }

    private static int draw(double[] weights, SplittableRandom random) {
        double left = random.nextDouble() * sum(weights);
        int drawn = 0;
        while (drawn < weights.length - 1 && (left -= weights[drawn]) >= 0) {
            drawn++;
        }
        return drawn;
    }

    private boolean assign() {
        boolean moved = false;
        for (int i = 0; i < points.length; i++) {
            int nearest = 0;
            double least = Double.POSITIVE_INFINITY;
            for (int cluster = 0; cluster < centres.length; cluster++) {
                double distance = Points.squaredDistance(points[i], centres[cluster]);
                if (distance < least) {
                    least = distance;
                    nearest = cluster;
                }
            }
            moved |= clusterOf[i] != nearest;
            clusterOf[i] = nearest;
        }
        return moved;
    }

    private int[] members(int cluster) {
        return IntStream.range(0, points.length)
                .filter(i -> clusterOf[i] == cluster)
                .toArray();
    }

    private void recentre() {
        for (int cluster = 0; cluster < centres.length; cluster++) {
            int[] members = members(cluster);
            if (members.length > 0) {
                Arrays.fill(centres[cluster], 0);
                for (int member : members) {
                    Points.addScaled(centres[cluster], points[member], 1.0 / members.length);
                }
                if (spherical) {
                    Points.normalise(centres[cluster]);
                }
            }
        }
    }

    private double distance(double[] a, double[] b) {
        return spherical ? Points.squaredDistance(a, b) / 2 : Points.distance(a, b);
    }

    /** The mean over clusters of the worst (spread + other's spread) / distance between centres; NaN for one cluster. */
    double daviesBouldin() {
        int[] used = Arrays.stream(clusterOf).distinct().sorted().toArray();
        double[] spreads = new double[centres.length];
        for (int cluster : used) {
            spreads[cluster] = Arrays.stream(members(cluster))
                    .mapToDouble(i -> distance(points[i], centres[cluster]))
                    .average()
                    .orElseThrow();
        }
        return Arrays.stream(used)
                .mapToDouble(a -> Arrays.stream(used)
                        .filter(b -> b != a)
                        .mapToDouble(b -> (spreads[a] + spreads[b]) / distance(centres[a], centres[b]))
                        .max()
                        .orElse(Double.NaN))
                .average()
                .orElse(Double.NaN);
    }
}
