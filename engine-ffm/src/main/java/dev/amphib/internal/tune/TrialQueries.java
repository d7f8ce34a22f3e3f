package dev.amphib.internal.tune;

import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.Anms;
import dev.amphib.internal.search.ExactScorer;
import dev.amphib.internal.search.GraphWalk;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Int2IntHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The queries that calibration measures with, and their true answers. Without a sample from the user they are stored
 * vectors, each hidden from the graph and from the truth during its own search: it would otherwise lead straight to its
 * neighbours, as no new query does.
 */
final class TrialQueries {
    static final int DEPTH = Curve.DEPTHS.getLast();

    private static final int MAX_SAMPLED = 2000;
    private static final int STORED = 1000;

    /** Room for the error of the codes, which shortlist the truth. */
    private static final int SHORTLIST = DEPTH + DEPTH / 4;

    /** Queries that share one pass over the codes. */
    private static final int GROUP = 100;

    private static final int GROUP_VALUES = 1 << 15;

    private final Graph graph;
    private final @Nullable Vectors sample;
    private final int[] sources;
    private final Int2IntHashMap[] truths;
    private final double[] bestScores;

    TrialQueries(Graph graph, @Nullable Vectors sample) {
        this.graph = graph;
        this.sample = sample;
        double[] point = graph.vectors().newPoint();
        int[] drawn = sample == null
                ? Indicators.sample(graph.nodes().size(), STORED)
                : Indicators.sample(sample.size(), MAX_SAMPLED);
        // A zero query ties everything and is answered without the graph.
        int[] usable = Arrays.stream(drawn)
                .filter(source -> graph.metric() == Metric.EUCLIDEAN || Points.norm(read(source, point)) > 0)
                .toArray();
        this.sources = usable.length > 0 ? usable : drawn;
        this.truths = new Int2IntHashMap[sources.length];
        this.bestScores = new double[sources.length];
    }

    int size() {
        return sources.length;
    }

    double[] query(int query, double[] into) {
        return read(sources[query], into);
    }

    private double[] read(int source, double[] into) {
        if (sample == null) {
            graph.readPoint(source, into);
        } else {
            float[] vector = new float[sample.dimension()];
            Limits.readFinite(sample, source, vector);
            Points.widen(vector, into);
        }
        return into;
    }

    int hiddenNode(int query) {
        return sample == null ? sources[query] : GraphWalk.NO_NODE;
    }

    /** Maps each of a query's best nodes to how many nodes beat it; any other node maps past {@link #DEPTH}. */
    Int2IntHashMap truth(int query) {
        return truths[query];
    }

    float weakestBest() {
        return (float) Arrays.stream(bestScores).min().orElseThrow();
    }

    void findTruth(Workers workers) {
        workers.stage("calibration truth", size());
        workers.forEachCounted(
                size(),
                Math.clamp(GROUP_VALUES / graph.vectors().dimension(), 1, GROUP),
                (_, from, to) ->
                        findTruth(findTruth(IntStream.range(from, to).toArray(), Scorer::of), ExactScorer::new));
    }

    /** Returns the queries for which that kind of scorer is too coarse. */
    private int[] findTruth(int[] group, Function<Graph, Scorer> kind) {
        Anms anms = new Anms(graph);
        double[] point = graph.vectors().newPoint();
        List<Scorer> scorers = Arrays.stream(group)
                .mapToObj(query -> anms.aim(kind.apply(graph), query(query, point)))
                .toList();
        List<Pool> shortlists = Stream.generate(Pool::new).limit(group.length).toList();
        shortlists.forEach(shortlist -> shortlist.reset(SHORTLIST));
        BlockScan scan = new BlockScan(graph);
        int blocks = group.length == 0 ? 0 : Math.ceilDiv(graph.nodes().size(), BlockScan.BLOCK);
        for (int step = 0; step < blocks; step++) {
            // Jumping by a prime visits every block, and raises the pools' floors sooner than storage order would.
            scan.select((int) ((long) step * Integer.MAX_VALUE % blocks));
            for (int i = 0; i < group.length; i++) {
                scan.offer(scorers.get(i), shortlists.get(i));
            }
        }
        int[] blurred = IntStream.range(0, group.length)
                .filter(i -> scorers.get(i).blurs(shortlists.get(i)))
                .map(i -> group[i])
                .toArray();
        Scorer exact = new ExactScorer(graph);
        for (int i = 0; i < group.length; i++) {
            truths[group[i]] = rank(shortlists.get(i), anms.aim(exact, query(group[i], point)), hiddenNode(group[i]));
            bestScores[group[i]] =
                    shortlists.get(i).size() == 0 ? 0 : shortlists.get(i).score(0);
        }
        return blurred;
    }

    private static Int2IntHashMap rank(Pool shortlist, Scorer exact, int hidden) {
        int[] nodes = IntStream.range(0, shortlist.size())
                .map(shortlist::node)
                .filter(node -> node != hidden)
                .toArray();
        float[] scores = Scorer.newScores();
        exact.score(nodes, nodes.length, scores);
        shortlist.reset(DEPTH);
        shortlist.admit(nodes, scores, nodes.length);
        Int2IntHashMap ranks = new Int2IntHashMap(1024, 0.65f, DEPTH + 1);
        for (int i = 0, rank = 0; i < shortlist.size(); i++) {
            rank = shortlist.score(i) < shortlist.score(rank) ? i : rank;
            ranks.put(shortlist.node(i), rank);
        }
        return ranks;
    }
}
