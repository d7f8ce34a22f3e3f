package dev.amphib.datasets;

import dev.amphib.Vectors;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Seeded sets of any size. A row is computed when it is read, so a set takes no memory. */
public final class Synthetic {
    private static final int TASTES = 64;

    private Synthetic() {}

    /** Item factors as a recommender learns them: a few tastes each, and norms that grow with popularity. */
    public static Vectors items(int size, int dimension, long seed) {
        return factors(size, dimension, seed, 1, 0.35);
    }

    /** User factors, to query the items of the same seed with. */
    public static Vectors users(int size, int dimension, long seed) {
        return factors(size, dimension, seed, 2, 0.1);
    }

    private static Vectors factors(int size, int dimension, long seed, int stream, double normSpread) {
        double[][] tastes = gaussians(TASTES, dimension, seed);
        return Vectors.of(size, dimension, (row, into) -> {
            SplittableRandom random = randomFor(seed, stream, row);
            double[] main = tastes[random.nextInt(TASTES)];
            double[] second = tastes[random.nextInt(TASTES)];
            double blend = random.nextDouble();
            double length = Math.exp(normSpread * random.nextGaussian()) / Math.sqrt(dimension);
            for (int j = 0; j < dimension; j++) {
                into[j] = (float) (length * (main[j] + blend * second[j] + 0.5 * random.nextGaussian()));
            }
        });
    }

    /** Clusters around standard Gaussian centres, each with the given standard deviation on every axis. */
    public static Vectors clusters(int size, int dimension, int clusters, double spread, long seed) {
        double[][] centres = gaussians(clusters, dimension, seed);
        return Vectors.of(size, dimension, (row, into) -> {
            SplittableRandom random = randomFor(seed, 3, row);
            double[] centre = centres[random.nextInt(clusters)];
            for (int j = 0; j < dimension; j++) {
                into[j] = (float) (centre[j] + spread * random.nextGaussian());
            }
        });
    }

    private static double[][] gaussians(int count, int dimension, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return Stream.generate(() -> DoubleStream.generate(random::nextGaussian)
                        .limit(dimension)
                        .toArray())
                .limit(count)
                .toArray(double[][]::new);
    }

    private static SplittableRandom randomFor(long seed, int stream, int row) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong() + ((long) stream << 32) + row).split();
    }
}
