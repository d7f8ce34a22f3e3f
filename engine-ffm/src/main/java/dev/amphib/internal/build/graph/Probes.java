package dev.amphib.internal.build.graph;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.util.math.Points;
import java.util.SplittableRandom;

/** Seeded stand-ins for queries. */
public final class Probes {
    private static final double NEAR_CENTRE = 0.25;

    private Probes() {}

    static double[] gaussian(int dimension, SplittableRandom random) {
        double[] point = Points.zero(dimension);
        for (int j = 0; j < dimension; j++) {
            point[j] = random.nextGaussian();
        }
        return point;
    }

    /**
     * A query that owes nothing to the data: a random direction or, for distances, the point that lies a typical way from
     * the centre in one. The odd-numbered ones ignore any wide axes or, for distances, lie near the centre, where many
     * clusters are about equally close.
     */
    public static double[] random(Metric metric, Space space, int dimension, int number) {
        double[] point = gaussian(dimension, new SplittableRandom(number));
        if (number % 2 == 1) {
            space.ignoreWideAxes(point);
        }
        Points.normalise(point);
        if (metric == Metric.EUCLIDEAN) {
            Points.scale(point, space.unit() * (number % 2 == 1 ? NEAR_CENTRE : 1));
            Points.addScaled(point, space.centre(), 1);
        }
        return point;
    }
}
