package dev.amphib.bench.internal.inputs;

import dev.amphib.Vectors;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The ways in which users make queries out of stored items and of real queries. Seeded. */
public final class QueryKinds {
    private final SplittableRandom random = new SplittableRandom(1);
    private final Vectors items;
    private final Vectors real;

    private QueryKinds(Vectors items, Vectors real) {
        this.items = items;
        this.real = real;
    }

    /** Each kind by its name, with as many queries as there are real ones. */
    public static Map<String, Vectors> of(Vectors items, Vectors real) {
        QueryKinds maker = new QueryKinds(items, real);
        Map<String, Vectors> kinds = new LinkedHashMap<>();
        kinds.put("real", real);
        kinds.put("item", maker.sums(items, 1));
        for (int count : new int[] {2, 3, 10}) {
            kinds.put(
                    "mean of " + count,
                    maker.sums(
                            items,
                            DoubleStream.generate(() -> 1.0 / count)
                                    .limit(count)
                                    .toArray()));
        }
        kinds.put("analogy", maker.sums(items, 1, -1, 1));
        kinds.put("two wishes", maker.sums(real, 1, 1));
        kinds.put("dislike", maker.dislikes());
        kinds.put("random", Vectors.of(HardInput.normal(real.size(), real.dimension(), 2)));
        return kinds;
    }

    private Vectors sums(Vectors source, double... weights) {
        float[][] sums = new float[real.size()][real.dimension()];
        for (float[] sum : sums) {
            for (double weight : weights) {
                add(sum, source.get(random.nextInt(source.size())), weight);
            }
        }
        return Vectors.of(sums);
    }

    /** A real query, less an item that is scaled to its length. */
    private Vectors dislikes() {
        float[][] queries = IntStream.range(0, real.size()).mapToObj(real::get).toArray(float[][]::new);
        for (float[] query : queries) {
            float[] item = items.get(random.nextInt(items.size()));
            add(query, item, length(item) == 0 ? 0 : -length(query) / length(item));
        }
        return Vectors.of(queries);
    }

    private static void add(float[] sum, float[] vector, double weight) {
        for (int j = 0; j < sum.length; j++) {
            sum[j] += (float) (weight * vector[j]);
        }
    }

    static double length(float[] vector) {
        return Math.sqrt(dot(vector, vector));
    }

    static double dot(float[] one, float[] other) {
        return IntStream.range(0, one.length)
                .mapToDouble(j -> (double) one[j] * other[j])
                .sum();
    }
}
