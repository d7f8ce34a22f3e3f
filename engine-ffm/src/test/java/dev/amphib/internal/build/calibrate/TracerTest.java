package dev.amphib.internal.build.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.MagIndex;
import dev.amphib.Vectors;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.Termination;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Workers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TracerTest {
    private static final int HOPS = 10;
    private static final Route ROUTE = new Route(8, 8, 0, 1);

    @Test
    void aTraceHasEveryPlaceAtWhichASearchForFewResultsMayStop(@TempDir Path folder) {
        try (IndexFile file = IndexFile.open(Data.build(folder, MagIndex.builder(), Data.gaussian(3000, 16, 1)));
                Workers workers = new Workers(1, _ -> {}, () -> false)) {
            Graph graph = file.graph();
            TrialQueries queries = TrialQueries.sampled(graph, Vectors.of(Data.gaussian(20, 16, 2)));
            TrialQueries.findTruths(graph, List.of(queries), workers);
            for (int query = 0; query < queries.size(); query++) {
                Trace trace = new Tracer(graph).trace(queries, query, ROUTE, Double.POSITIVE_INFINITY);

                assertThat(trace.hops().stream().limit(HOPS).map(Trace.Hop::expansions))
                        .containsExactlyElementsOf(stops(graph, queries.query(query)));
            }
        }
    }

    private static List<Integer> stops(Graph graph, double[] point) {
        List<Integer> stops = new ArrayList<>();
        Termination noting = walk -> stops.add(walk.search().expansions()) && stops.size() == HOPS;
        new Anms(graph)
                .start(
                        Query.of(point, graph.metric(), 10),
                        StopRule.Doubt.endless(ROUTE),
                        noting,
                        null,
                        Long.MAX_VALUE,
                        Anms.NO_NODE)
                .run();
        return stops;
    }
}
