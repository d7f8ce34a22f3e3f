package dev.amphib.internal.build.calibrate;

import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.internal.build.graph.Probes;
import dev.amphib.internal.search.BatchScan;
import dev.amphib.internal.search.BatchSearch;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Queries of one kind that calibration measures with, and their true answers. A stored vector is hidden from the graph
 * and from the truth during its own search: it would otherwise lead straight to its neighbours, as no new query does.
 */
final class TrialQueries {
    /** Past the deepest k, to hold rows that tie with the last. */
    private static final int DEPTH = StopCurve.DEPTHS.getLast() + 12;

    private static final int MAX_SAMPLED = 2000;
    private static final int STORED = 1000;
    private static final int RANDOM = 500;

    /**
     * One query's best nodes, best first.
     *
     * @param ranks for each, how many nodes beat it
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Truth(int[] nodes, byte[] ranks) {}

    private final IntFunction<double[]> points;
    private final boolean areStored;
    private final int[] sources;
    private final Truth[] truths;

    private TrialQueries(Graph graph, int[] drawn, boolean areStored, IntFunction<double[]> points) {

        this.points = points;
        this.areStored = areStored;
        // A zero query ties everything and is answered without the graph.
        this.sources = Arrays.stream(drawn)
                .filter(source -> graph.metric() == Metric.EUCLIDEAN || Points.norm(points.apply(source)) > 0)
                .toArray();
        this.truths = new Truth[sources.length];
    }

    static TrialQueries sampled(Graph graph, Vectors sample) {
        return new TrialQueries(graph, Probes.sample(sample.size(), MAX_SAMPLED), false, row -> {
            float[] vector = new float[sample.dimension()];
            Limits.readFinite(sample, row, vector);
            double[] point = graph.vectors().newPoint();
            Points.widen(vector, point);
            return point;
        });
    }

    static TrialQueries stored(Graph graph) {
        return new TrialQueries(graph, Probes.sample(graph.nodes().size(), STORED), true, node -> {
            double[] point = graph.vectors().newPoint();
            graph.readPoint(node, point);
            return point;
        });
    }

    /** Stored vectors reflected in the centre: shaped like the data, but asking for what it may lack. */
    static TrialQueries mirrored(Graph graph) {
        return new TrialQueries(graph, Probes.sample(graph.nodes().size(), RANDOM), false, node -> {
            double[] point = graph.vectors().newPoint();
            graph.readPoint(node, point);
            Points.scale(point, -1);
            Points.addScaled(point, graph.space().centre(), 2);
            return point;
        });
    }

    /** The even and the odd {@link Probes#random} queries, where they differ in kind. */
    static List<TrialQueries> random(Graph graph) {
        int kinds = graph.space().wideAxes().isEmpty() && graph.metric() != Metric.EUCLIDEAN ? 1 : 2;
        return IntStream.range(0, kinds).mapToObj(kind -> random(graph, kind)).toList();
    }

    private static TrialQueries random(Graph graph, int parity) {
        return new TrialQueries(
                graph,
                IntStream.range(0, RANDOM).map(i -> 2 * i + parity).toArray(),
                false,
                number -> Probes.random(
                        graph.metric(), graph.space(), graph.vectors().dimension(), number));
    }

    int size() {
        return sources.length;
    }

    double[] query(int query) {
        return points.apply(sources[query]);
    }

    int hiddenNode(int query) {
        return areStored ? sources[query] : Anms.NO_NODE;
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
                            DEPTH + 1,
                            graph.nodes().size(),
                            graph.nodes()::row);
            for (int i = from; i < to; i++) {
                Member member = all.get(i);
                member.kind.truths[member.query] = truthOf(answers.get(i - from), member.kind.hiddenNode(member.query));
            }
        });
    }

    private static Truth truthOf(TopK top, int hidden) {
        int[] places = IntStream.range(0, top.size())
                .filter(place -> top.row(place) != hidden)
                .toArray();
        byte[] ranks = new byte[places.length];
        for (int i = 1; i < ranks.length; i++) {
            ranks[i] = top.score(places[i]) == top.score(places[i - 1]) ? ranks[i - 1] : (byte) i;
        }
        return new Truth(Arrays.stream(places).map(top::row).toArray(), ranks);
    }
}
