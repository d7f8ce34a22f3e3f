package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Brute force in float64, sharing no code with the engine. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Oracle(float[][] vectors, Metric metric) {
    double score(float[] query, int row) {
        double dot = 0, queryNorm = 0, norm = 0, distance = 0;
        for (int j = 0; j < query.length; j++) {
            double q = query[j], x = vectors[row][j];
            dot += q * x;
            queryNorm += q * q;
            norm += x * x;
            distance += (q - x) * (q - x);
        }
        return switch (metric) {
            case DOT -> dot;
            case COSINE -> queryNorm * norm == 0 ? 0 : dot / Math.sqrt(queryNorm * norm);
            case EUCLIDEAN -> Math.sqrt(distance);
        };
    }

    private double merit(float[] query, int row) {
        return (metric == Metric.EUCLIDEAN ? -score(query, row) : score(query, row)) + 0.0;
    }

    public int[] top(float[] query, int k, IntPredicate qualifies) {
        double[] merits = IntStream.range(0, vectors.length)
                .mapToDouble(row -> merit(query, row))
                .toArray();
        double[] sorted = IntStream.range(0, vectors.length)
                .filter(qualifies)
                .mapToDouble(row -> merits[row])
                .sorted()
                .toArray();
        double floor = sorted.length > k ? sorted[sorted.length - k] : Double.NEGATIVE_INFINITY;
        return IntStream.range(0, vectors.length)
                .filter(row -> merits[row] >= floor)
                .filter(qualifies)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> -merits[row]))
                .limit(k)
                .mapToInt(row -> row)
                .toArray();
    }

    /** Checks that the hits are full, distinct, qualified, in order and truly scored, and returns their recall. */
    double recall(float[] query, int k, IntPredicate qualifies, Hits hits) {
        int[] best = top(query, k, qualifies);
        assertThat(Arrays.stream(Data.rows(hits)).filter(qualifies).distinct().count())
                .isEqualTo(best.length)
                .isEqualTo(hits.size());
        int found = 0;
        for (int rank = 0; rank < hits.size(); rank++) {
            double expected = score(query, hits.row(rank));
            assertThat((double) hits.score(rank)).isCloseTo(expected, within(2e-7 * Math.abs(expected)));
            if (rank > 0) {
                int order =
                        Float.compare(hits.score(rank - 1), hits.score(rank)) * (metric == Metric.EUCLIDEAN ? -1 : 1);
                assertThat(order > 0 || (order == 0 && hits.row(rank - 1) < hits.row(rank)))
                        .as("order at rank %d", rank)
                        .isTrue();
            }
            found += merit(query, hits.row(rank)) >= merit(query, best[best.length - 1]) ? 1 : 0;
        }
        return best.length == 0 ? 1 : (double) found / best.length;
    }

    double recall(float[][] queries, int k, Function<float[], Hits> search) {
        return Arrays.stream(queries)
                .parallel()
                .mapToDouble(query -> recall(query, k, _ -> true, search.apply(query)))
                .average()
                .orElseThrow();
    }
}
