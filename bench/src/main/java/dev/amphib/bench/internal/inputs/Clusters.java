package dev.amphib.bench.internal.inputs;

import dev.amphib.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Seeded k-means, for workloads in which rows belong together. */
public final class Clusters {
    private static final int ROUNDS = 10;
    private static final int SAMPLE = 20_000;

    private final float[][] centres;

    public Clusters(Vectors base, int count) {
        float[][] sample = new SplittableRandom(1)
                .ints(SAMPLE, 0, base.size())
                .mapToObj(base::get)
                .toArray(float[][]::new);
        this.centres = Arrays.stream(sample, 0, count).map(float[]::clone).toArray(float[][]::new);
        for (int round = 0; round < ROUNDS; round++) {
            Arrays.stream(sample).collect(Collectors.groupingBy(this::of)).forEach((cluster, members) -> {
                Arrays.fill(centres[cluster], 0);
                for (float[] member : members) {
                    for (int j = 0; j < member.length; j++) {
                        centres[cluster][j] += member[j] / members.size();
                    }
                }
            });
        }
    }

    public int[] of(Vectors vectors) {
        return IntStream.range(0, vectors.size())
                .parallel()
                .map(row -> of(vectors.get(row)))
                .toArray();
    }

    private int of(float[] vector) {
        int nearest = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int cluster = 0; cluster < centres.length; cluster++) {
            double squared = 0;
            for (int j = 0; j < vector.length; j++) {
                squared += (vector[j] - centres[cluster][j]) * (vector[j] - centres[cluster][j]);
            }
            nearest = squared < least ? cluster : nearest;
            least = Math.min(least, squared);
        }
        return nearest;
    }

    public static double[] squaredNorms(Vectors vectors) {
        return IntStream.range(0, vectors.size())
                .parallel()
                .mapToObj(vectors::get)
                .mapToDouble(x -> IntStream.range(0, x.length)
                        .mapToDouble(j -> (double) x[j] * x[j])
                        .sum())
                .toArray();
    }

    /** The rows in the order of their keys. */
    public static int[] order(int size, IntToDoubleFunction key) {
        double[] keys = IntStream.range(0, size).mapToDouble(key).toArray();
        return IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> keys[row]))
                .mapToInt(row -> row)
                .toArray();
    }
}
