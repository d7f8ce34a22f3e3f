package dev.amphib.internal.build.calibrate;

import dev.amphib.Metric;
import dev.amphib.internal.store.calibration.Evidence;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.table.Graph;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the routes that do least work, one parameter at a time, on a few of the queries. */
final class RouteSearch {
    /** About how many times it traces. */
    static final int TRIALS = 20;

    private record Goal(int k, double miss) {}

    private record Measurement(TrialQueries queries, int count, Route route) {}

    private static final List<Goal> GOALS =
            List.of(new Goal(10, 0.05), new Goal(10, 0.01), new Goal(100, 0.05), new Goal(100, 0.01));
    private static final int TYPICAL_QUERIES = 250;
    private static final int STRANGE_QUERIES = 64;
    private static final double STRANGE_WEIGHT = 0.2;
    private static final double ROUGH_LIMIT = 1 << 13;
    private static final int FEWEST_ENTRIES = 16;
    private static final int ENTRY_GROWTH = 3;
    private static final int EUCLIDEAN_STEPS = 4;

    /** A gain in the log of the work that is more than the trial's noise. */
    private static final double WORTHWHILE = 0.02;

    private final Graph graph;
    private final Trial trial;
    private final TrialQueries typical;
    private final @Nullable TrialQueries strange;
    private final @Nullable TrialQueries mirrored;
    private final Map<Measurement, Double> logWorks = new HashMap<>();

    RouteSearch(
            Graph graph,
            Trial trial,
            TrialQueries typical,
            @Nullable TrialQueries strange,
            @Nullable TrialQueries mirrored) {
        this.graph = graph;
        this.trial = trial;
        this.typical = typical;
        this.strange = strange;
        this.mirrored = mirrored;
    }

    /** The standard route; the same without hubs, if it reads any; and then any with fewer edges that is worth having. */
    List<Route> run(boolean triesLean) {
        Route plain = chooseEntries();
        Route fed = plain.withEntries(Math.min(FEWEST_ENTRIES, plain.entries())).withHubs(true);
        Route standard = graph.entries().hubs() != null && costOfAllKinds(fed) < costOfAllKinds(plain) - WORTHWHILE
                ? fed
                : plain;
        return Stream.of(standard, plain, triesLean ? leanest(standard) : standard)
                .distinct()
                .toList();
    }

    private Route leanest(Route standard) {
        Route lean = standard;
        for (int step = 0; step < 2; step++) {
            lean = better(lean, lean.withEdges(standard.dominators() * (1 - step) / 3, lean.euclidean()));
        }
        for (int quarters = 3; quarters >= 2; quarters--) {
            lean = better(lean, lean.withEdges(lean.dominators(), Math.max(1, standard.euclidean() * quarters / 4)));
        }
        if (graph.metric() != Metric.EUCLIDEAN) {
            lean = better(lean, lean.withEuclideanSteps(EUCLIDEAN_STEPS));
        }
        return lean;
    }

    /** Clusters repay entry points only once each has one, so the search goes on past a loss. */
    private Route chooseEntries() {
        int most = graph.entries().size();
        Route whole = new Route(graph.edges().dominatorSlots(), graph.edges().euclideanSlots(), 0, 1);
        Route best = whole;
        double least = Double.POSITIVE_INFINITY;
        for (int entries = FEWEST_ENTRIES;
                entries < most * ENTRY_GROWTH + FEWEST_ENTRIES && StrictMath.log(2.0 * entries) < least;
                entries *= ENTRY_GROWTH) {
            Route route = whole.withEntries(Math.min(entries, most));
            double cost = costOfAllKinds(route);
            // More entry points are the safer side of a tie: they keep the rare query from getting lost.
            best = cost < least + WORTHWHILE / 2 ? route : best;
            least = Math.min(least, cost);
        }
        return best;
    }

    private double costOfAllKinds(Route route) {
        double cost = cost(route);
        if (mirrored != null) {
            cost = (cost + logWork(mirrored, TYPICAL_QUERIES, route)) / 2;
        }
        if (strange != null) {
            cost += STRANGE_WEIGHT * (logWork(strange, STRANGE_QUERIES, route) - cost);
        }
        return cost;
    }

    private Route better(Route held, Route other) {
        return cost(other) < cost(held) - WORTHWHILE ? other : held;
    }

    private double cost(Route route) {
        return logWork(typical, TYPICAL_QUERIES, route);
    }

    private double logWork(TrialQueries queries, int count, Route route) {
        return logWorks.computeIfAbsent(new Measurement(queries, count, route), this::measure);
    }

    private double measure(Measurement wanted) {
        List<Trace> traces = trial.rough(wanted.queries(), wanted.count(), wanted.route(), ROUGH_LIMIT);
        return GOALS.stream()
                .mapToDouble(goal -> {
                    Tally tally = new Tally(traces, StopCurve.DEPTHS.indexOf(goal.k()), Evidence.DOUBT_ALONE);
                    int threshold = tally.first(at -> tally.miss(at) <= goal.miss());
                    // Past the end of the traces, a miss is taken to fall in step with the work.
                    return StrictMath.log(tally.work(threshold) * Math.max(1, tally.miss(threshold) / goal.miss()));
                })
                .average()
                .orElseThrow();
    }
}
