package dev.amphib.internal.tune;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.Plan;
import dev.amphib.internal.search.Planner;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Traces queries on the routes that calibration tries. */
final class Trial {
    /** Most walks end well within this many scores. Those that do not are traced again, further, if it matters. */
    private static final double FIRST_LIMIT = 1 << 14;

    private static final double LIMIT_GROWTH = 4;
    private static final int CHUNK = 8;

    private final Workers workers;
    private final List<Tracer> tracers;
    private final double scanWork;

    Trial(Graph graph, Workers workers) {
        this.workers = workers;
        this.tracers = workers.perWorker(() -> new Tracer(graph));
        this.scanWork = Planner.scanWork(graph);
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
        workers.forEach(places.length, CHUNK, (worker, from, to) -> {
            for (int i = from; i < to; i++) {
                int query = (int) ((long) places[i] * queries.size() / traces.length);
                Trace trace = tracers.get(worker).trace(queries, query, Plan.endless(route), Math.min(limit, scanWork));
                traces[places[i]] = trace.continued(scanWork, limit >= scanWork);
            }
        });
        workers.advance(1);
    }
}
