package dev.amphib.internal.graph;

import dev.amphib.Metric;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.EntryPoints;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Picks entry points by farthest-point sampling: each is the node farthest from all those before it. For inner products
 * they are drawn first from nodes that win for some vector, as the rest are poor places to start.
 */
final class EntrySampler {
    private static final int MAX_ENTRIES = 2048;
    private static final int NODES_PER_ENTRY = 4;
    private static final int SAMPLE = 16_384;
    private static final int LONGEST = 1024;

    private final Workspace graph;
    private final Scorer scorer;
    private final int[] sample;

    /** Each sampled node's score against the nearest entry so far, so lower is farther. */
    private final float[] nearness;

    private final double[] point;
    private final int[] batch = new int[Scorer.MAX_BATCH];
    private final float[] scores = Scorer.newScores();

    private EntrySampler(Workspace graph, int[] sample) {
        this.graph = graph;
        this.scorer = graph.newScorer();
        this.sample = sample;
        this.nearness = new float[sample.length];
        this.point = graph.points().newPoint();
        Arrays.fill(nearness, Float.NEGATIVE_INFINITY);
    }

    /** The first entry is the first node inserted, from which repair has made all others reachable. */
    static EntryPoints pick(Metric metric, Workspace graph, InsertionOrder order, Workers workers) {
        int nodes = graph.size();
        int count = Math.min(nodes, SAMPLE);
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
                IntStream.concat(Arrays.stream(preferred), Arrays.stream(spread))
                        .distinct()
                        .toArray());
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
        for (int i = 1; i < among; i++) {
            farthest = nearness[i] < nearness[farthest] ? i : farthest;
        }
        nearness[farthest] = Float.POSITIVE_INFINITY;
        graph.points().readPoint(sample[farthest], point);
        scorer.aimAt(point);
        for (int from = 0; from < sample.length; from += batch.length) {
            int count = Math.min(batch.length, sample.length - from);
            System.arraycopy(sample, from, batch, 0, count);
            scorer.score(batch, count, scores);
            for (int i = 0; i < count; i++) {
                nearness[from + i] = scores[i] > nearness[from + i] ? scores[i] : nearness[from + i];
            }
        }
        return sample[farthest];
    }
}
