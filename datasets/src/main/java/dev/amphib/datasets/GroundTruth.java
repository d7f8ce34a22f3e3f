package dev.amphib.datasets;

import dev.amphib.AmphibException;
import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.datasets.internal.Combination;
import dev.amphib.io.VectorFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The true best rows of each query, and the recall of other answers against them. */
public final class GroundTruth {
    private final int[][] rows;

    private GroundTruth(int[][] rows) {
        this.rows = rows;
    }

    /** Takes each query's rows, best first. */
    public static GroundTruth of(int[][] rows) {
        return new GroundTruth(rows);
    }

    /** Reads the first columns of a file of row numbers, and checks them against the base's size. */
    public static GroundTruth read(VectorFile file, int queries, int depth, int baseRows) {
        if (file.size() < queries || file.dimension() < depth) {
            throw new AmphibException(
                    AmphibException.Reason.BAD_INPUT,
                    file.name() + ": the truth has " + file.size() + " rows of " + file.dimension() + " answers, but "
                            + queries + " rows of " + depth + " are needed");
        }
        int[][] rows = new int[queries][];
        for (int query = 0; query < queries; query++) {
            rows[query] = Arrays.copyOf(file.integers(query), depth);
            for (int row : rows[query]) {
                if (row < 0 || row >= baseRows) {
                    throw new AmphibException(
                            AmphibException.Reason.BAD_INPUT,
                            file.name() + ": row " + query + " names vector " + row + ", but the vectors run from 0 to "
                                    + (baseRows - 1));
                }
            }
        }
        return new GroundTruth(rows);
    }

    /** Finds the largest inner products in float64, in one pass over the base on all cores, without the engine. */
    public static GroundTruth compute(Vectors base, Vectors queries, int depth) {
        int group =
                Math.min(512, Math.ceilDiv(queries.size(), Runtime.getRuntime().availableProcessors()));
        return new GroundTruth(IntStream.range(0, Math.ceilDiv(queries.size(), group))
                .parallel()
                .mapToObj(i -> scan(
                        base,
                        IntStream.range(i * group, Math.min(queries.size(), (i + 1) * group))
                                .mapToObj(queries::get)
                                .toList(),
                        depth))
                .flatMap(List::stream)
                .toArray(int[][]::new));
    }

    private record Scored(int row, double score) {
        static final Comparator<Scored> WORST_FIRST =
                Comparator.comparingDouble(Scored::score).thenComparingInt(scored -> -scored.row());
    }

    private static List<int[]> scan(Vectors base, List<float[]> queries, int depth) {
        double[][] byAxis = IntStream.range(0, base.dimension())
                .mapToObj(j -> queries.stream().mapToDouble(query -> query[j]).toArray())
                .toArray(double[][]::new);
        List<PriorityQueue<Scored>> best = queries.stream()
                .map(_ -> new PriorityQueue<>(Scored.WORST_FIRST))
                .toList();
        double[] floors =
                queries.stream().mapToDouble(_ -> Double.NEGATIVE_INFINITY).toArray();
        double[] scores = new double[queries.size()];
        float[] vector = new float[base.dimension()];
        double[] weights = new double[vector.length];
        for (int row = 0; row < base.size(); row++) {
            base.read(row, vector);
            Arrays.setAll(weights, j -> vector[j]);
            Combination.of(weights, byAxis, scores);
            for (int query = 0; query < scores.length; query++) {
                if (scores[query] > floors[query]) {
                    PriorityQueue<Scored> heap = best.get(query);
                    heap.add(new Scored(row, scores[query]));
                    if (heap.size() > depth) {
                        heap.remove();
                        floors[query] = heap.element().score();
                    }
                }
            }
        }
        return best.stream()
                .map(heap -> heap.stream()
                        .sorted(Scored.WORST_FIRST.reversed())
                        .mapToInt(Scored::row)
                        .toArray())
                .toList();
    }

    /** Saves the rows as a Big-ANN matrix of int32. */
    public void write(Path file) {
        Fbin.write(rows, file);
    }

    /**
     * The mean share of each query's true top k that was found. A row that ties with the k-th score counts as found.
     *
     * @param found gives the distinct rows found for a query
     */
    public double recall(Vectors base, Metric metric, Vectors queries, int k, IntFunction<int[]> found) {
        return (double) Arrays.stream(countFound(base, metric, queries, k, found))
                        .asLongStream()
                        .sum()
                / Math.min(k, rows[0].length)
                / queries.size();
    }

    /** How many of each query's true top k were found, as {@link #recall} counts them. */
    public int[] countFound(Vectors base, Metric metric, Vectors queries, int k, IntFunction<int[]> found) {
        int[] hits = new int[queries.size()];
        int depth = Math.min(k, rows[0].length);
        for (int query = 0; query < queries.size(); query++) {
            int[] best = Arrays.stream(rows[query], 0, depth).sorted().toArray();
            float[] vector = queries.get(query);
            float kthScore = score(metric, vector, base.get(rows[query][depth - 1]));
            hits[query] = (int) Arrays.stream(found.apply(query))
                    .limit(depth)
                    .filter(row -> Arrays.binarySearch(best, row) >= 0
                            || (row >= 0 && score(metric, vector, base.get(row)) == kthScore))
                    .count();
        }
        return hits;
    }

    private static float score(Metric metric, float[] query, float[] vector) {
        double dot = 0;
        double squaredNorm = 0;
        double squaredDistance = 0;
        for (int j = 0; j < query.length; j++) {
            double value = vector[j];
            dot += query[j] * value;
            squaredNorm += value * value;
            squaredDistance += (query[j] - value) * (query[j] - value);
        }
        return (float)
                switch (metric) {
                    case DOT -> dot;
                    case COSINE -> squaredNorm == 0 ? 0 : dot / Math.sqrt(squaredNorm);
                    case EUCLIDEAN -> squaredDistance;
                };
    }
}
