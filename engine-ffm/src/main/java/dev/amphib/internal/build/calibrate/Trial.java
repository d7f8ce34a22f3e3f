package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.search.CostModel;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Traces queries on the routes that calibration tries. */
final class Trial {
    /** Most walks end well within this many scores. Those that do not are traced again, further, if it matters. */
    private static final double FIRST_LIMIT = 1 << 14;

    private static final double LIMIT_GROWTH = 4;
    /** The heap that a walk may need for each node that it scores, with its arrays' room to grow. */
    private static final double BYTES_PER_SCORE = 160;

    private final Graph graph;
    private final Workers workers;
    private final List<Tracer> tracers;
    private final double scanWork;

    Trial(Graph graph, Workers workers) {
        this.graph = graph;
        this.workers = workers;
        this.tracers = workers.perWorker(() -> new Tracer(graph));
        this.scanWork = new CostModel(graph).exactScan();
    }

    /** Traces a few of the queries, each only so far. */
    List<Trace> rough(TrialQueries queries, int most, Route route, double limit) {
        int count = Math.min(most, queries.size());
        Trace[] traces = new Trace[count];
        trace(queries, route, traces, IntStream.range(0, count).toArray(), limit);
        return List.of(traces);
    }

    /** Traces every query, until at most a share of the answers is still missing at any depth. */
    List<Trace> whole(TrialQueries queries, Route route, double miss) {
        Trace[] traces = new Trace[queries.size()];
        int[] open = IntStream.range(0, traces.length).toArray();
        for (double limit = FIRST_LIMIT; open.length > 0; limit *= LIMIT_GROWTH) {
            trace(queries, route, traces, open, limit);
            open = Arrays.stream(open).filter(i -> traces[i].finalMiss() > 0).toArray();
            if (Arrays.stream(open).mapToDouble(i -> traces[i].finalMiss()).sum() <= miss * traces.length) {
                break;
            }
        }
        return List.of(traces);
    }

    private void trace(TrialQueries queries, Route route, Trace[] traces, int[] places, double limit) {
        double longest = Math.min(scanWork, CostModel.LONGEST_WALK);
        double most = Math.min(limit, longest);
        AtomicInteger next = new AtomicInteger();
        workers.forEach(workers.countWithin((long) (BYTES_PER_SCORE * most)), 1, (worker, _, _) -> {
            // What a long walk has grown is not kept.
            Tracer tracer = limit > FIRST_LIMIT ? new Tracer(graph) : tracers.get(worker);
            try {
                for (int i = next.getAndIncrement(); i < places.length; i = next.getAndIncrement()) {
                    int query = (int) ((long) places[i] * queries.size() / traces.length);
                    traces[places[i]] =
                            tracer.trace(queries, query, route, most).continued(scanWork, limit >= longest);
                    if (worker == 0) {
                        workers.checkpoint();
                    }
                }
            } finally {
                // A failure or a cancellation ends the other threads' loops too.
                next.set(places.length);
            }
        });
        workers.advance(1);
    }
}
