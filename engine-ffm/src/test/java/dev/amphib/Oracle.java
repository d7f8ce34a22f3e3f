package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** Brute force in float64, sharing no code with the engine. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Oracle(float[][] vectors, Metric metric) {
    double score(float[] query, int row) {
        float[] vector = vectors[row];
        return switch (metric) {
            case DOT -> dot(query, vector);
            case COSINE -> {
                double squares = dot(query, query) * dot(vector, vector);
                yield squares == 0 ? 0 : dot(query, vector) / Math.sqrt(squares);
            }
            case EUCLIDEAN -> {
                double distance = 0;
                for (int j = 0; j < query.length; j++) {
                    distance += ((double) query[j] - vector[j]) * ((double) query[j] - vector[j]);
                }
                yield Math.sqrt(distance);
            }
        };
    }

    private static double dot(float[] one, float[] other) {
        double even = 0, odd = 0;
        for (int j = 1; j < one.length; j += 2) {
            even += (double) one[j - 1] * other[j - 1];
            odd += (double) one[j] * other[j];
        }
        return even + odd + (one.length % 2 == 0 ? 0 : (double) one[one.length - 1] * other[one.length - 1]);
    }

    private double merit(float[] query, int row) {
        return (metric == Metric.EUCLIDEAN ? -score(query, row) : score(query, row)) + 0.0;
    }

    public int[] top(float[] query, int k, IntPredicate qualifies) {
        record Scored(int row, double merit) {}
        PriorityQueue<Scored> worstFirst = new PriorityQueue<>(
                Comparator.comparingDouble(Scored::merit).thenComparingInt(scored -> -scored.row()));
        for (int row = 0; row < vectors.length; row++) {
            double merit = qualifies.test(row) ? merit(query, row) : Double.NaN;
            if (!Double.isNaN(merit)
                    && (worstFirst.size() < k || merit > worstFirst.peek().merit())) {
                worstFirst.add(new Scored(row, merit));
                if (worstFirst.size() > k) {
                    worstFirst.poll();
                }
            }
        }
        int[] best = new int[worstFirst.size()];
        for (int rank = best.length - 1; rank >= 0; rank--) {
            best[rank] = worstFirst.poll().row();
        }
        return best;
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
