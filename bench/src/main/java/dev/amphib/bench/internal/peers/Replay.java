package dev.amphib.bench.internal.peers;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.Beam;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Candidates;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The limit on a search's speed: scoring the nodes that it scored, known in advance, with no cells, graph or pool. */
final class Replay implements IntConsumer {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Trace(Query query, List<int[]> batches, int[] answers) {}

    private static final int BATCH = 128;

    private final Graph graph;

    private final Scorer scorer;
    private final List<Trace> traces = new ArrayList<>();
    private final float[] scores = Scorer.newScores();
    private final double[] exactScores;

    Replay(IndexFile file, float[][] queries, int k, int ef) {
        this.graph = file.graph();
        Anms anms = new Anms(graph);
        this.scorer = anms.search().scorer();
        this.exactScores = new double[k + Kernels.SLACK];

        for (float[] vector : queries) {
            Query query = new Query().set(vector, graph.metric(), k);
            BeamSearch search = anms.start(
                            query, Effort.ofPool(ef), Route.all(graph.edges()), ef, 0, Long.MAX_VALUE, new int[0])
                    .search();
            for (anms.feed(); search.resume() || search.chooseWithin(ef); anms.feed()) {
                search.expand();
            }
            Candidates scored = search.candidates();
            Beam beam = search.beam();
            traces.add(new Trace(
                    query,
                    IntStream.iterate(0, from -> from < scored.size(), from -> from + BATCH)
                            .mapToObj(from -> IntStream.range(from, Math.min(scored.size(), from + BATCH))
                                    .map(scored::node)
                                    .toArray())
                            .toList(),
                    IntStream.range(0, Math.min(k, beam.size()))
                            .map(rank -> graph.nodes().row(beam.node(rank)))
                            .toArray()));
        }
    }

    @Override
    public void accept(int query) {
        Trace trace = traces.get(query);
        trace.query().aim(scorer);
        for (int[] batch : trace.batches()) {
            scorer.score(batch, batch.length, scores);
        }
        graph.vectors().dots(trace.query().point(), trace.answers(), trace.answers().length, exactScores);
    }
}
