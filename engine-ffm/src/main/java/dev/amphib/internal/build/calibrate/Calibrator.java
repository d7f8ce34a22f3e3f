package dev.amphib.internal.build.calibrate;

import dev.amphib.Vectors;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopCurves;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Workers;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits the rules by which searches stop: on the user's sample queries or else on stored vectors and random directions
 * together. It compares counts and never times, so its result is the same on every run.
 */
public final class Calibrator {
    /** Walks are traced until they miss only this share of the least that a rule may. */
    private static final double TRACED_SHARE = 0.4;

    /** The cost of an expansion is measured on walks of this length. */
    private static final int TYPICAL_POOL = 64;

    private final Workers workers;
    private final Trial trial;
    private final TrialQueries typical;
    private final List<TrialQueries> strange;
    private float scoresPerExpansion;

    private Calibrator(Graph graph, TrialQueries typical, List<TrialQueries> strange, Workers workers) {
        this.workers = workers;
        this.trial = new Trial(graph, workers);
        this.typical = typical;
        this.strange = strange;
    }

    /** Takes the routes that suited a graph like this one, or none to search for them. The rules are always fitted anew. */
    public static StopCurves run(
            Graph graph, List<Route> inherited, @Nullable Vectors sample, Scope scope, Workers workers) {
        TrialQueries typical = sample == null ? TrialQueries.stored(graph) : TrialQueries.sampled(graph, sample);
        boolean fromSample = sample != null && typical.size() > 0;
        List<TrialQueries> random = fromSample ? List.of() : TrialQueries.random(graph);
        TrialQueries mirrored = fromSample || scope == Scope.WHOLE ? null : TrialQueries.mirrored(graph);
        mirrored = mirrored == null || mirrored.size() == 0 ? null : mirrored;
        List<TrialQueries> strange =
                Stream.concat(random.stream(), Stream.ofNullable(mirrored)).toList();

        TrialQueries.findTruths(
                graph, Stream.concat(Stream.of(typical), strange.stream()).toList(), workers);
        typical = typical.size() > 0 || fromSample ? typical : strange.getFirst();
        workers.stage("calibration", RouteSearch.TRIALS);
        Calibrator calibrator = new Calibrator(graph, typical, strange, workers);
        List<Route> routes = !inherited.isEmpty() && inherited.stream().allMatch(graph::offers)
                ? inherited
                : new RouteSearch(graph, calibrator.trial, typical, fromSample ? null : random.getLast(), mirrored)
                        .run(scope != Scope.MINOR_PART);
        List<StopCurve> curves = routes.stream().map(calibrator::fit).toList();
        return new StopCurves(fromSample, typical.size(), calibrator.scoresPerExpansion, curves);
    }

    private StopCurve fit(Route route) {
        List<Trace> typicalTraces = trial.whole(typical, route, TRACED_SHARE * StopCurve.MISSES.getLast());
        List<List<Trace>> strangeTraces = strange.stream()
                .map(kind -> trial.whole(kind, route, TRACED_SHARE * RungFit.LEAST_STRANGE_MISS))
                .toList();
        if (scoresPerExpansion == 0) {
            scoresPerExpansion = scoresPerExpansion(typicalTraces, route);
        }
        StopCurve.Rung[] rungs = new StopCurve.Rung[Tracer.DEPTHS.length * StopCurve.MISSES.size()];
        workers.forEach(Tracer.DEPTHS.length, 1, (_, depth, _) -> {
            List<StopCurve.Rung> fitted = new RungFit(depth, typicalTraces, strangeTraces).rungs();
            System.arraycopy(fitted.toArray(), 0, rungs, depth * fitted.size(), fitted.size());
        });
        return new StopCurve(route, List.of(rungs));
    }

    private static float scoresPerExpansion(List<Trace> traces, Route route) {
        return (float) traces.stream()
                .map(trace -> trace.hops().stream()
                        .filter(hop -> hop.expansions() >= TYPICAL_POOL)
                        .findFirst()
                        .orElse(trace.hops().getFirst()))
                .mapToDouble(
                        hop -> Math.max(1, (double) (hop.scored() - route.entries()) / Math.max(1, hop.expansions())))
                .average()
                .orElseThrow();
    }
}
