package dev.amphib.bench.internal.peers;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.search.Anms;
import dev.amphib.internal.search.Candidates;
import dev.amphib.internal.search.Leaders;
import dev.amphib.internal.search.Plan;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The limit on a search's speed: fetching and scoring what it scored, known in advance, with no graph and no pool. */
final class Replay implements IntConsumer {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Trace(double[] query, List<int[]> batches, int[] answers) {}

    private static final int BATCH = 128;

    private final Graph graph;
    private final Anms anms;
    private final Scorer scorer;
    private final List<Trace> traces = new ArrayList<>();
    private final float[] scores = Scorer.newScores();
    private final double[] exactScores;

    Replay(IndexFile file, float[][] queries, int k, int ef) {
        this.graph = file.graph();
        this.anms = new Anms(graph);
        this.scorer = anms.scorer();
        this.exactScores = new double[k + Kernels.SLACK];
        Plan plan = new Planner(graph, file.calibration(), null).plan(Request.of(ef, 0), k);
        for (float[] vector : queries) {
            double[] query = graph.vectors().newPoint();
            Points.widen(vector, query);
            anms.begin(query, k, plan, null, Long.MAX_VALUE);
            while (anms.chooseHop()) {
                anms.walk().advance();
            }
            Candidates scored = anms.walk().candidates();
            Leaders leaders = anms.walk().leaders();
            traces.add(new Trace(
                    query,
                    IntStream.iterate(0, from -> from < scored.size(), from -> from + BATCH)
                            .mapToObj(from -> IntStream.range(from, Math.min(scored.size(), from + BATCH))
                                    .map(scored::node)
                                    .toArray())
                            .toList(),
                    IntStream.range(0, Math.min(k, leaders.size()))
                            .map(rank -> graph.nodes().row(leaders.node(rank)))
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
