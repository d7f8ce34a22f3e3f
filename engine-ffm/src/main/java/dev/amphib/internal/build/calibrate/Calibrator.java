package dev.amphib.internal.build.calibrate;

import dev.amphib.Vectors;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Workers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits the rules by which searches stop, on the user's sample queries or else on stand-ins of several kinds. It compares counts and never
 * times, so its result is the same on every run.
 */
public final class Calibrator {
    /** The heap that a walk may need for each node that it scores, with its arrays' room to grow. */
    private static final int BYTES_PER_SCORE = 60;

    private Calibrator() {}

    public static Calibration run(Graph graph, @Nullable Vectors sample, Workers workers) {
        TrialQueries sampled = sample == null ? null : TrialQueries.sampled(graph, sample);
        boolean fromSample = sampled != null && sampled.size() > 0;
        List<TrialQueries> kinds = sampled != null && fromSample ? List.of(sampled) : TrialQueries.standIns(graph);
        int queries = kinds.stream().mapToInt(TrialQueries::size).sum();
        TrialQueries.findTruths(graph, kinds, workers);
        Collection<List<Integer>> byBeam = Calibration.DEPTHS.stream()
                .collect(Collectors.groupingBy(Anms::beamWidth, TreeMap::new, Collectors.toList()))
                .values();
        workers.stage("calibration", (long) byBeam.size() * queries);
        double longest = Planner.longestWalk(graph);
        List<Tracer> tracers = Stream.generate(() -> new Tracer(graph))
                .limit(workers.countWithin((long) (BYTES_PER_SCORE * longest)))
                .toList();
        float[] rules = new float[Calibration.LENGTH];
        for (List<Integer> depths : byBeam) {
            List<List<List<Trace>>> traces = kinds.stream()
                    .map(kind -> trace(kind, depths, tracers, workers))
                    .toList();
            workers.forEach(depths.size(), 1, (_, place, _) -> {
                RuleFit fit = new RuleFit(
                        depths.get(place),
                        traces.stream()
                                .map(kind -> kind.stream()
                                        .map(each -> each.get(place))
                                        .toList())
                                .toList(),
                        longest);
                for (int miss = 0; miss < Calibration.MISSES.size(); miss++) {
                    System.arraycopy(
                            fit.rule(Calibration.MISSES.get(miss)),
                            0,
                            rules,
                            Calibration.start(Calibration.DEPTHS.indexOf(depths.get(place)), miss),
                            StopRule.LENGTH);
                }
            });
        }
        return new Calibration(fromSample, queries, rules);
    }

    /** For each query, a trace for each depth. */
    private static List<List<Trace>> trace(
            TrialQueries kind, List<Integer> depths, List<Tracer> tracers, Workers workers) {
        List<List<Trace>> traces = new ArrayList<>(Collections.nCopies(kind.size(), List.of()));
        workers.forEachOn(tracers.size(), kind.size(), 1, (worker, query, _) -> {
            traces.set(query, tracers.get(worker).trace(kind, query, depths));
            workers.advance(1);
        });
        return traces;
    }
}
