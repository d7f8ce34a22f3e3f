package dev.amphib.internal.build.calibrate;

import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.internal.build.graph.Probes;
import dev.amphib.internal.search.BatchScan;
import dev.amphib.internal.search.BatchSearch;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Queries of one kind that calibration measures with, and their true answers. Without a sample they are made of stored vectors, in the
 * ways that users make theirs.
 */
final class TrialQueries {
    /** Past the deepest k, to hold hidden nodes, and those that tie with the last. */
    private static final int DEPTH = Calibration.DEEPEST + 12;

    private static final int MOST_SAMPLED = 2000;
    private static final int EACH_KIND = 300;

    /**
     * A sum of stored vectors.
     *
     * @param isHidden whether they are left out of the graph and the truth. They lead straight to their neighbours, as no new query does
     * @param isCentred whether the mean of all vectors is taken away
     */
    private record Kind(boolean isHidden, List<Integer> signs, boolean isCentred) {
        Kind(boolean isHidden, List<Integer> signs) {
            this(isHidden, signs, false);
        }
    }

    private static final List<Kind> KINDS = List.of(
            new Kind(true, List.of(1)),
            new Kind(true, List.of(1, 1)),
            new Kind(false, List.of(1, 1, 1)),
            new Kind(false, Collections.nCopies(10, 1)),
            new Kind(false, List.of(1, -1, 1)),
            new Kind(true, List.of(1), true),
            new Kind(false, List.of(1, -1, 1, -1, 1, -1, 1, -1, 1, -1)),
            new Kind(false, List.of(1, 1)));

    /**
     * One query's best nodes, best first.
     *
     * @param ranks for each, how many nodes beat it
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Truth(int[] nodes, byte[] ranks, double[] scores) {}

    private final IntFunction<double[]> points;
    private final IntFunction<int[]> hidden;
    private final int[] sources;
    private final Truth[] truths;

    private TrialQueries(Graph graph, int[] drawn, IntFunction<double[]> points, IntFunction<int[]> hidden) {
        this.points = points;
        this.hidden = hidden;
        // A zero query ties everything and is answered without the graph.
        this.sources = Arrays.stream(drawn)
                .filter(source -> graph.metric() == Metric.EUCLIDEAN || Points.norm(points.apply(source)) > 0)
                .toArray();
        this.truths = new Truth[sources.length];
    }

    static TrialQueries sampled(Graph graph, Vectors sample) {
        IntFunction<double[]> points = row -> {
            float[] vector = new float[sample.dimension()];
            Limits.readFinite(sample, row, vector);
            double[] point = graph.vectors().newPoint();
            Points.widen(vector, point);
            return point;
        };
        return new TrialQueries(graph, Sampling.even(sample.size(), MOST_SAMPLED), points, _ -> new int[0]);
    }

    static List<TrialQueries> standIns(Graph graph) {
        // Only there do the odd random queries differ in kind from the even ones.
        boolean hasTwoRandomKinds =
                graph.metric() == Metric.EUCLIDEAN || !graph.space().wideAxes().isEmpty();
        return Stream.concat(
                        IntStream.range(0, KINDS.size())
                                .mapToObj(kind -> sums(graph, KINDS.get(kind), kind * EACH_KIND)),
                        IntStream.range(0, hasTwoRandomKinds ? 2 : 1).mapToObj(parity -> random(graph, parity)))
                .filter(queries -> queries.size() > 0)
                .toList();
    }

    private static TrialQueries random(Graph graph, int parity) {
        return new TrialQueries(
                graph,
                IntStream.range(0, EACH_KIND).map(i -> 2 * i + parity).toArray(),
                seed -> Probes.random(
                        graph.metric(), graph.space(), graph.vectors().dimension(), seed),
                _ -> new int[0]);
    }

    private static TrialQueries sums(Graph graph, Kind kind, int firstSeed) {
        IntFunction<int[]> parts = seed -> new SplittableRandom(seed)
                .ints(kind.signs().size(), 0, graph.nodes().size())
                .toArray();
        return new TrialQueries(
                graph,
                IntStream.range(firstSeed, firstSeed + EACH_KIND).toArray(),
                seed -> sum(graph, kind, parts.apply(seed)),
                kind.isHidden() ? parts : _ -> new int[0]);
    }

    /** A distance depends on a query's length and origin too, so there a sum is a mean, and a difference starts from the centre. */
    private static double[] sum(Graph graph, Kind kind, int[] nodes) {
        List<Integer> signs = kind.signs();
        int total = signs.stream().mapToInt(sign -> sign).sum();
        double[] sum = total == 0 && graph.metric() == Metric.EUCLIDEAN
                ? graph.space().centre().clone()
                : graph.vectors().newPoint();
        double[] point = graph.vectors().newPoint();
        for (int i = 0; i < nodes.length; i++) {
            graph.readPoint(nodes[i], point);
            Points.addScaled(sum, point, (double) signs.get(i) / Math.max(1, total));
        }
        if (kind.isCentred() && graph.metric() != Metric.EUCLIDEAN) {
            Points.addScaled(sum, graph.space().centre(), -1);
        }
        return sum;
    }

    int size() {
        return sources.length;
    }

    double[] query(int query) {
        return points.apply(sources[query]);
    }

    int[] hiddenNodes(int query) {
        return hidden.apply(sources[query]);
    }

    Truth truth(int query) {
        return truths[query];
    }

    /** All kinds share each pass over the vectors. */
    static void findTruths(Graph graph, List<TrialQueries> kinds, Workers workers) {
        record Member(TrialQueries kind, int query) {}
        List<Member> all = kinds.stream()
                .flatMap(kind -> IntStream.range(0, kind.size()).mapToObj(query -> new Member(kind, query)))
                .toList();
        workers.stage("true answers", all.size());
        int group = BatchSearch.blockSize(
                Math.max(1, all.size()), workers.count(), graph.vectors().dimension(), 2 * DEPTH);
        workers.forEachCounted(all.size(), group, (_, from, to) -> {
            List<TopK> answers = new BatchScan(graph.vectors(), graph.metric(), graph.space())
                    .best(
                            all.subList(from, to).stream()
                                    .map(member -> member.kind.query(member.query))
                                    .toList(),
                            DEPTH,
                            graph.nodes().size(),
                            graph.nodes()::row);
            for (int i = from; i < to; i++) {
                Member member = all.get(i);
                member.kind.truths[member.query] =
                        truthOf(answers.get(i - from), member.kind.hiddenNodes(member.query));
            }
        });
    }

    private static Truth truthOf(TopK top, int[] hidden) {
        int[] places = IntStream.range(0, top.size())
                .filter(place -> Arrays.stream(hidden).noneMatch(node -> node == top.row(place)))
                .toArray();
        double[] scores = Arrays.stream(places).mapToDouble(top::score).toArray();
        byte[] ranks = new byte[places.length];
        for (int i = 1; i < ranks.length; i++) {
            ranks[i] = (float) scores[i] == (float) scores[i - 1] ? ranks[i - 1] : (byte) i;
        }
        return new Truth(Arrays.stream(places).map(top::row).toArray(), ranks, scores);
    }
}
