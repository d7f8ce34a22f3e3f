package dev.amphib.tools.internal.measure;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The true answers of some queries. A result that ties with the last of them counts as found. */
public interface Truth {
    /** Each query's share of its true top k that a search finds. */
    double[] recalls(int k, IntFunction<Hits> search);

    /** Rows of an index, best first. */
    static Truth ofRows(MagIndex index, Vectors queries, GroundTruth rows) {
        Vectors stored = Vectors.of(
                index.size(),
                index.dimension(),
                (row, into) -> System.arraycopy(index.vector(row), 0, into, 0, into.length));
        return (k, search) -> Arrays.stream(rows.countFound(
                        stored, index.metric(), queries, k, query -> Evaluation.rowsOf(search.apply(query))))
                .mapToDouble(found -> (double) found / Math.min(k, index.size()))
                .toArray();
    }

    /** The hits of exact searches, which may be fewer than k. */
    static Truth ofScores(List<Hits> exact, Metric metric) {
        float sign = metric == Metric.EUCLIDEAN ? -1 : 1;
        return (k, search) -> IntStream.range(0, exact.size())
                .mapToDouble(query -> {
                    Hits found = search.apply(query);
                    int due = Math.min(k, exact.get(query).size());
                    return due == 0
                            ? 1
                            : (double) IntStream.range(0, Math.min(due, found.size()))
                                            .filter(rank -> sign * found.score(rank)
                                                    >= sign * exact.get(query).score(due - 1))
                                            .count()
                                    / due;
                })
                .toArray();
    }
}
