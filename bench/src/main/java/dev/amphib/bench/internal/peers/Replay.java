package dev.amphib.bench.internal.peers;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.search.Anms;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.Pool;
import dev.amphib.internal.search.Request;
import dev.amphib.internal.search.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;

/** The limit on a search's speed: fetching and scoring what it scored, known in advance, with no graph and no pool. */
final class Replay implements IntConsumer {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Trace(double[] query, List<int[]> batches, int[] answers) {}

    private final Graph graph;
    private final Anms anms;
    private final Scorer scorer;
    private final List<Trace> traces = new ArrayList<>();
    private final float[] scores = Scorer.newScores();
    private final double[] exactScores;

    Replay(IndexFile file, float[][] queries, int k, int ef) {
        this.graph = file.graph();
        this.anms = new Anms(graph);
        this.scorer = Scorer.of(graph);
        this.exactScores = new double[k + Kernels.SLACK];
        Planner planner = new Planner(graph, file.calibration(), null);
        planner.plan(new Request(ef, 0, Request.UNSET, Request.UNSET, Float.NaN), k);
        for (float[] vector : queries) {
            double[] query = graph.vectors().newPoint();
            Points.widen(vector, query);
            IntArrayList scored = new IntArrayList();
            anms.walk().traceInto(scored);
            Pool pool = planner.walk(anms, query, ef);
            int[] nodes = scored.toIntArray();
            traces.add(new Trace(
                    query,
                    IntStream.iterate(0, from -> from < nodes.length, from -> from + Scorer.MAX_BATCH)
                            .mapToObj(from ->
                                    Arrays.copyOfRange(nodes, from, Math.min(nodes.length, from + Scorer.MAX_BATCH)))
                            .toList(),
                    IntStream.range(0, Math.min(k, pool.size()))
                            .map(rank -> graph.nodes().row(pool.node(rank)))
                            .toArray()));
        }
    }

    @Override
    public void accept(int query) {
        Trace trace = traces.get(query);
        anms.aim(scorer, trace.query());
        for (int[] batch : trace.batches()) {
            scorer.score(batch, batch.length, scores);
        }
        graph.vectors().dots(trace.query(), trace.answers(), trace.answers().length, exactScores);
    }
}
