package dev.amphib.bench.internal.inputs;

import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Made-up vectors and queries on which one pool size for all misses its target.
 *
 * @param seen how many of its own best answers each query excludes
 */
public record HardInput(String name, Metric metric, Vectors vectors, Vectors queries, int seen) {
    private static final int QUERIES = 4000;

    public static List<HardInput> all() {
        return List.of(
                seen(30),
                seen(300),
                clusters(Metric.DOT, 24, 100),
                clusters(Metric.DOT, 48, 400),
                clusters(Metric.COSINE, 24, 100),
                clusters(Metric.EUCLIDEAN, 24, 100),
                wideAxes(1, 1000, false),
                wideAxes(1, 1000, true),
                wideAxes(3, 100, true),
                wideAxes(1, 10, true),
                nearCopies());
    }

    private static HardInput seen(int seen) {
        float[][] vectors = normal(20_000, 32, 1);
        SplittableRandom random = new SplittableRandom(2);
        for (float[] vector : vectors) {
            scale(vector, vector.length, Math.exp(0.4 * random.nextGaussian()));
        }
        return new HardInput(
                "log-normal lengths; each query excludes its own top " + seen,
                Metric.DOT,
                Vectors.of(vectors),
                Vectors.of(normal(QUERIES, 32, 3)),
                seen);
    }

    private static HardInput clusters(Metric metric, int dimension, int clusters) {
        return new HardInput(
                clusters + " clusters in " + dimension + " dimensions; normal queries",
                metric,
                Vectors.of(around(normal(clusters, dimension, 1), 3, 0.5, 8000, 2)),
                Vectors.of(normal(QUERIES, dimension, 3)),
                0);
    }

    private static HardInput wideAxes(int axes, int width, boolean rotated) {
        float[][] vectors = normal(20_000, 32, 1);
        float[][] queries = normal(QUERIES, 32, 2);
        Arrays.stream(vectors).forEach(vector -> scale(vector, axes, width));
        Arrays.stream(queries).forEach(query -> scale(query, axes, 0));
        for (float[] mirror : normal(rotated ? 32 : 0, 32, 3)) {
            Stream.concat(Arrays.stream(vectors), Arrays.stream(queries)).forEach(vector -> reflect(vector, mirror));
        }
        return new HardInput(
                axes + " of 32 axes " + width + " times wider, which queries ignore" + (rotated ? "; rotated" : ""),
                Metric.DOT,
                Vectors.of(vectors),
                Vectors.of(queries),
                0);
    }

    private static HardInput nearCopies() {
        float[][] centres = normal(40, 32, 1);
        return new HardInput(
                "40 groups with noise 0.001",
                Metric.COSINE,
                Vectors.of(around(centres, 1, 0.001, 6000, 2)),
                Vectors.of(around(centres, 1, 0.001, QUERIES, 3)),
                0);
    }

    public static float[][] normal(int rows, int dimension, long seed) {
        // Far from the seeds of the engine's own probes.
        SplittableRandom random = new SplittableRandom(-seed);
        float[][] values = new float[rows][dimension];
        for (float[] row : values) {
            for (int j = 0; j < dimension; j++) {
                row[j] = (float) random.nextGaussian();
            }
        }
        return values;
    }

    private static float[][] around(float[][] centres, double spread, double noise, int rows, long seed) {
        float[][] values = normal(rows, centres[0].length, seed);
        SplittableRandom random = new SplittableRandom(seed);
        for (float[] row : values) {
            float[] centre = centres[random.nextInt(centres.length)];
            for (int j = 0; j < row.length; j++) {
                row[j] = (float) (spread * centre[j] + noise * row[j]);
            }
        }
        return values;
    }

    private static void scale(float[] vector, int axes, double factor) {
        for (int j = 0; j < axes; j++) {
            vector[j] = (float) (vector[j] * factor);
        }
    }

    private static void reflect(float[] vector, float[] mirror) {
        double share = 2 * dot(vector, mirror) / dot(mirror, mirror);
        for (int j = 0; j < vector.length; j++) {
            vector[j] = (float) (vector[j] - share * mirror[j]);
        }
    }

    private static double dot(float[] a, float[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(j -> (double) a[j] * b[j])
                .sum();
    }

    /** Builds an index with the defaults in a file, which it then deletes, and searches it. */
    public Evaluation.Quality measure(Path file, int k, SearchOptions options) throws IOException {
        MagIndex.builder().metric(metric).build(vectors, file);
        try (MagIndex index = MagIndex.open(file)) {
            List<Hits> best = index.searchAll(queries, seen + k, SearchOptions.exact());
            GroundTruth truth = GroundTruth.of(best.stream()
                    .map(hits -> Arrays.copyOfRange(Evaluation.rowsOf(hits), seen, seen + k))
                    .toArray(int[][]::new));
            return new Evaluation(index, queries, truth)
                    .quality(k, query -> seen == 0 ? options : options.excluding(Ids.of(seen, best.get(query)::id)));
        } finally {
            Files.delete(file);
        }
    }
}
