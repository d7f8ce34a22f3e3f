package dev.amphib.internal.build.graph;

import dev.amphib.Metric;
import dev.amphib.internal.build.reuse.InheritedEdges;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.store.table.EntryPoints;
import dev.amphib.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Picks entry points by farthest-point sampling: each is the node farthest from all those before it. For inner products
 * they are drawn first from nodes that win for some vector, as the rest are poor places to start.
 */
final class EntrySampler {
    private static final int MAX_ENTRIES = 2048;
    private static final int NODES_PER_ENTRY = 4;
    private static final int SAMPLE = 16_384;

    /** Beside an ancestor's entry points, which are the pick of the samples before it. */
    private static final int MERGE_SAMPLE = SAMPLE / 4;

    private static final int LONGEST = 1024;

    private final Workspace graph;
    private final Workers workers;
    private final List<Measurer> measurers;
    private final int[] sample;

    /** Each sampled node's score against the nearest entry so far, so lower is farther. */
    private final float[] nearness;

    private EntrySampler(Workspace graph, int[] sample, Workers workers) {
        this.graph = graph;
        this.workers = workers;
        this.measurers = workers.perWorker(Measurer::new);
        this.sample = sample;
        this.nearness = new float[sample.length];
        Arrays.fill(nearness, Float.NEGATIVE_INFINITY);
    }

    /** The first entry is the first node inserted, from which repair has made all others reachable. */
    static EntryPoints pick(
            Metric metric, Workspace graph, @Nullable InheritedEdges inherited, InsertionOrder order, Workers workers) {
        int nodes = graph.size();
        int count = Math.min(nodes, inherited == null ? SAMPLE : MERGE_SAMPLE);
        int[] spread = IntStream.concat(
                        Arrays.stream(order.first(LONGEST)),
                        IntStream.range(0, count).map(i -> (int) ((long) i * nodes / count)))
                .toArray();
        IntStream winners = metric == Metric.EUCLIDEAN
                ? IntStream.empty()
                : Arrays.stream(spread).map(graph.edges()::bestDominator);
        int[] preferred =
                IntStream.concat(IntStream.of(spread[0]), winners).distinct().toArray();
        EntrySampler sampler = new EntrySampler(
                graph,
                Stream.of(
                                Arrays.stream(preferred),
                                inherited == null ? IntStream.empty() : inherited.entries(),
                                Arrays.stream(spread))
                        .flatMapToInt(some -> some)
                        .distinct()
                        .toArray(),
                workers);
        int[] entries = new int[Math.clamp(nodes / NODES_PER_ENTRY, 1, MAX_ENTRIES)];
        workers.stage("entry points", entries.length);
        for (int i = 0; i < entries.length; i++) {
            entries[i] = sampler.takeFarthest(
                    i < Math.min(preferred.length, entries.length / 2) ? preferred.length : sampler.sample.length);
            workers.advance(1);
            workers.checkpoint();
        }
        return new EntryPoints(entries);
    }

    private int takeFarthest(int among) {
        int farthest = 0;
        float least = nearness[0];
        for (int i = 1; i < among; i++) {
            if (nearness[i] < least) {
                least = nearness[i];
                farthest = i;
            }
        }
        nearness[farthest] = Float.POSITIVE_INFINITY;
        int entry = sample[farthest];
        workers.forEach(
                sample.length,
                Scorer.MAX_BATCH,
                (worker, from, to) -> measurers.get(worker).approach(entry, from, to));
        return entry;
    }

    private final class Measurer {
        private final Scorer scorer = graph.newScorer();
        private final double[] point = graph.points().newPoint();
        private final int[] batch = new int[Scorer.MAX_BATCH];
        private final float[] scores = Scorer.newScores();
        private int aimedAt = -1;

        /** Counts a new entry into the nearness of a range of the sample. */
        void approach(int entry, int from, int to) {
            if (entry != aimedAt) {
                graph.points().readPoint(entry, point);
                scorer.aimAt(point);
                aimedAt = entry;
            }
            System.arraycopy(sample, from, batch, 0, to - from);
            scorer.score(batch, to - from, scores);
            for (int i = from; i < to; i++) {
                nearness[i] = scores[i - from] > nearness[i] ? scores[i - from] : nearness[i];
            }
        }
    }
}
