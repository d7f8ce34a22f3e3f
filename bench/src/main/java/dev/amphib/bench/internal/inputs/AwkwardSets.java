package dev.amphib.bench.internal.inputs;

import dev.amphib.Vectors;
import dev.amphib.datasets.DataSet;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.measure.Evaluation;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small sets whose real queries are unlike their rows. */
public final class AwkwardSets {
    private static final int ROWS = 20_000;
    private static final int TOPICS = 2000;
    private static final int TOPIC_DIMENSION = 32;
    private static final int QUERIES = 1000;
    private static final int HOLES = 200;

    private AwkwardSets() {}

    /** One of these, or else a set that {@link DataSet#named} knows. */
    public static DataSet named(String name) {
        return switch (name) {
            case "topics" -> DataSet.of(name, topics(ROWS, 2), topics(QUERIES, 3));
            case "holes" -> holes(DataSet.named("words"));
            case "bits" -> bits(DataSet.named("glosses"));
            default -> DataSet.named(name);
        };
    }

    /** Unit vectors around topics of very unequal size. */
    private static Vectors topics(int rows, long seed) {
        float[][] centres = HardInput.normal(TOPICS, TOPIC_DIMENSION, 1);
        float[][] points = HardInput.normal(rows, TOPIC_DIMENSION, seed);
        SplittableRandom random = new SplittableRandom(~seed);
        for (float[] point : points) {
            float[] centre = centres[(int) Math.pow(TOPICS, random.nextDouble())];
            IntStream.range(0, point.length).forEach(j -> point[j] = centre[j] + 0.2f * point[j]);
            float length = (float) QueryKinds.length(point);
            IntStream.range(0, point.length).forEach(j -> point[j] /= length);
        }
        return Vectors.of(points);
    }

    /** The first rows, less the ten best answers to each of the first queries. */
    private static DataSet holes(DataSet source) {
        try (VectorFile base = VectorFile.open(source.base());
                VectorFile asked = VectorFile.open(source.queries())) {
            Vectors queries = Vectors.of(HOLES, base.dimension(), asked::read);
            float[][] rows = Evaluation.onHeap(Vectors.of(ROWS, base.dimension(), base::read));
            Set<Integer> gone = IntStream.range(0, HOLES)
                    .mapToObj(queries::get)
                    .flatMap(query -> bestTen(rows, query))
                    .collect(Collectors.toSet());
            return DataSet.of(
                    "holes",
                    Vectors.of(IntStream.range(0, ROWS)
                            .filter(row -> !gone.contains(row))
                            .mapToObj(row -> rows[row])
                            .toList()),
                    queries);
        }
    }

    private static Stream<Integer> bestTen(float[][] rows, float[] query) {
        double[] scores = Arrays.stream(rows)
                .mapToDouble(row -> QueryKinds.dot(row, query))
                .toArray();
        return IntStream.range(0, rows.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> -scores[row]))
                .limit(10);
    }

    /** The first rows as 0 or 1, by their side of the mean. The queries are centred, and stay floats. */
    private static DataSet bits(DataSet source) {
        try (VectorFile base = VectorFile.open(source.base());
                VectorFile asked = VectorFile.open(source.queries())) {
            float[][] rows = Evaluation.onHeap(Vectors.of(ROWS, base.dimension(), base::read));
            float[][] queries = Evaluation.onHeap(asked);
            IntStream.range(0, base.dimension()).forEach(j -> {
                float mean =
                        (float) Arrays.stream(rows).mapToDouble(row -> row[j]).sum() / ROWS;
                Arrays.stream(rows).forEach(row -> row[j] = row[j] > mean ? 1 : 0);
                Arrays.stream(queries).forEach(query -> query[j] -= mean);
            });
            return DataSet.of("bits", Vectors.of(rows), Vectors.of(queries));
        }
    }
}
