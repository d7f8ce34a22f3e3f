package dev.amphib.internal.tune;

import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.internal.format.Calibration;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.tune.CurveMeter.Detail;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the routes that do least work at each k and recall, one parameter at a time from what the indicators suggest.
 * It compares counts and never times, so its result is the same on every run.
 */
public final class Calibrator {
    private record Goal(int k, double recall) {}

    private static final List<Goal> GOALS = Stream.of(1, 10, 100)
            .flatMap(k -> Stream.of(new Goal(k, 0.9), new Goal(k, 0.95), new Goal(k, 0.99)))
            .toList();
    private static final List<Goal> DEMANDING = List.of(new Goal(10, 0.99), new Goal(100, 0.99));
    private static final int INDICATOR_SAMPLE = 1024;
    private static final int MAX_CURVES = 4;
    private static final double WORTHWHILE_GAIN = 0.015;
    private static final int EXPECTED_CURVES = 24;

    private final Graph graph;
    private final Workers workers;
    private final CurveMeter meter;
    private final double scanWork;
    private final Map<Route, Curve> tried = new LinkedHashMap<>();

    private Calibrator(Graph graph, TrialQueries queries, Workers workers) {
        this.graph = graph;
        this.workers = workers;
        this.meter = new CurveMeter(graph, queries, workers);
        this.scanWork = Planner.scanWork(graph, graph.vectors().rows());
    }

    public static Calibration run(Graph graph, @Nullable Vectors sample, Workers workers) {
        TrialQueries queries = new TrialQueries(graph, sample);
        queries.findTruth(workers);
        workers.stage("calibration", EXPECTED_CURVES);
        return new Calibration(
                sample != null,
                queries.size(),
                queries.weakestBest(),
                new Calibrator(graph, queries, workers).curves());
    }

    private List<Curve> curves() {
        int dominators = graph.edges().dominatorSlots();
        int euclidean = graph.edges().euclideanSlots();
        Indicators indicators = Indicators.of(
                Vectors.of(graph.vectors().rows(), graph.vectors().dimension(), graph.vectors()::read),
                INDICATOR_SAMPLE);
        int[] entryCounts =
                indicators.isClustered() ? new int[] {128, 32, 8, 512, 2048} : new int[] {32, 8, 128, 512, 2048};
        Route whole = new Route(dominators, euclidean, 0, 1);
        for (int entries : entryCounts) {
            attempt(whole.withEntries(Math.min(entries, graph.entries().size())));
        }
        Route standard = best(DEMANDING);
        Route start = best(GOALS);
        int[] dominatorQuarters = indicators.normsVary() ? new int[] {4, 2, 1, 0} : new int[] {0, 1, 2, 4};
        for (int quarters : dominatorQuarters) {
            attempt(start.withEdges(dominators * quarters / 4, euclidean));
        }
        Route balanced = best(GOALS);
        for (int eighths : new int[] {6, 4, 3, 2}) {
            attempt(balanced.withEdges(balanced.dominators(), Math.max(1, euclidean * eighths / 8)));
        }
        // Large k often wants fewer edges than small k: its pool is wide whatever the recall.
        for (Goal goal : List.of(new Goal(1, 0.95), new Goal(100, 0.9))) {
            Route route = best(List.of(goal));
            attempt(route.withEdges(route.dominators() / 2, route.euclidean()));
            attempt(route.withEntries(Math.max(1, route.entries() / 2)));
            attempt(route.withEntries(Math.min(graph.entries().size(), route.entries() * 2)));
        }
        if (graph.metric() != Metric.EUCLIDEAN) {
            Route route = best(GOALS);
            attempt(route.withEuclideanSteps(2));
            attempt(route.withEuclideanSteps(indicators.isClustered() ? 16 : 8));
        }
        return winners(standard);
    }

    private void attempt(Route route) {
        if (!tried.containsKey(route)) {
            // A route that has done this much work without reaching every goal cannot win one.
            double limit = GOALS.stream()
                    .mapToDouble(goal -> work(tried.values(), goal))
                    .max()
                    .orElseThrow();
            tried.put(route, meter.measure(route, Detail.ROUGH, limit));
            workers.advance(1);
        }
    }

    private Route best(List<Goal> goals) {
        return Collections.min(tried.values(), Comparator.comparingDouble(curve -> cost(List.of(curve), goals)))
                .route();
    }

    /** Adds routes to the standard one while each saves enough, then measures them all finely. */
    private List<Curve> winners(Route standard) {
        List<Curve> chosen = new ArrayList<>(List.of(Objects.requireNonNull(tried.get(standard))));
        while (chosen.size() < MAX_CURVES) {
            ToDoubleFunction<Curve> costWith = curve ->
                    cost(Stream.concat(chosen.stream(), Stream.of(curve)).toList(), GOALS);
            Curve next = Collections.min(tried.values(), Comparator.comparingDouble(costWith));
            if (cost(chosen, GOALS) - costWith.applyAsDouble(next) < WORTHWHILE_GAIN) {
                break;
            }
            chosen.add(next);
        }
        List<Curve> curves = new ArrayList<>(List.of(meter.measure(standard, Detail.DEEP, scanWork)));
        double limit =
                GOALS.stream().mapToDouble(goal -> work(curves, goal)).max().orElseThrow();
        for (Curve rough : chosen.subList(1, chosen.size())) {
            curves.add(meter.measure(rough.route(), Detail.FINE, limit));
            workers.advance(1);
        }
        return List.copyOf(curves);
    }

    /** The mean log of the least work that meets each goal. */
    private double cost(Collection<Curve> curves, List<Goal> goals) {
        return goals.stream()
                .mapToDouble(goal -> StrictMath.log(work(curves, goal)))
                .average()
                .orElseThrow();
    }

    private double work(Collection<Curve> curves, Goal goal) {
        double least = 2 * scanWork;
        for (Curve curve : curves) {
            int ef = curve.efFor(goal.k(), goal.recall());
            least = ef == Curve.UNREACHED ? least : Math.min(least, curve.work(ef));
        }
        return least;
    }
}
