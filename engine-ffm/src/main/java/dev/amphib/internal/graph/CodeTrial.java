package dev.amphib.internal.graph;

import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.search.ExactScorer;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Scorer;
import java.util.stream.IntStream;

/**
 * Decides whether 8-bit codes can tell neighbours apart. They cannot where points crowd together far from the centre,
 * as in tight clusters or very few dimensions; data that is largely so is walked on its float32 vectors. A
 * smaller crowd is left to the walks that run into it.
 */
final class CodeTrial {
    private static final int PROBES = 128;
    private static final int NEIGHBOUR_RANK = 8;

    /** The storage order keeps a crowd together, so this many nodes on either side reveal it. */
    private static final int WINDOW = 2048;

    private static final double STEPS_TO_NEIGHBOUR = 8;
    private static final double CROWDED_SHARE = 0.4;

    private CodeTrial() {}

    static boolean passes(Graph graph) {
        int nodes = graph.nodes().size();
        ExactScorer scorer = new ExactScorer(graph);
        double[] axisScales = graph.space().axisScales();
        double roundingPerStep = Points.norm(axisScales) / Math.sqrt(12);
        double[] point = graph.vectors().newPoint();
        Pool nearest = new Pool();
        float[] scores = Scorer.newScores();
        int crowded = 0;
        for (int probe = 0; probe < PROBES; probe++) {
            int node = (int) ((long) probe * nodes / PROBES);
            scorer.aimAtNode(node);
            nearest.reset(NEIGHBOUR_RANK + 1);
            for (int from = Math.max(0, node - WINDOW);
                    from < Math.min(nodes, node + WINDOW);
                    from += Scorer.MAX_BATCH) {
                int[] batch = IntStream.range(from, Math.min(nodes, from + Scorer.MAX_BATCH))
                        .toArray();
                scorer.score(batch, batch.length, scores);
                nearest.admit(batch, scores, batch.length);
            }
            double distance = Math.sqrt(2 * Math.abs(nearest.score(nearest.size() - 1)));
            graph.readPoint(node, point);
            graph.space().toFrame(point, point);
            crowded += distance < STEPS_TO_NEIGHBOUR * roundingPerStep * CodeTable.stepFor(point, axisScales) ? 1 : 0;
        }
        return crowded <= CROWDED_SHARE * PROBES;
    }
}
