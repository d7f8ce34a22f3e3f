package dev.amphib.bench.internal;

import dev.amphib.AmphibException;
import dev.amphib.Metric;
import dev.amphib.bench.internal.peers.Peer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** Runs the rivals on one set: interleaved rounds at equal recall, then a sweep of ef for the curves. */
final class Contest implements AutoCloseable {
    private static final int ROUNDS = 7;
    private static final int WARM_UP_ROUNDS = 12;

    private static final double SWEEP_UNTIL = 0.995;

    private final Workload workload;
    private final List<Rival> rivals = new ArrayList<>();
    private final Rivals started;

    private final class Rival {
        final String library;
        final String name;
        final Peer peer;
        final Map<List<Integer>, Comparison.Measure> known = new HashMap<>();

        Rival(String library, String name, Peer peer) {
            this.library = library;
            this.name = name;
            this.peer = peer;
        }

        Comparison.Measure at(int k, int ef, double qps) {
            Comparison.Measure quality = known.computeIfAbsent(List.of(k, ef), _ -> {
                Peer.Answers answers = peer.answers(k, ef);
                double recall = workload.truth.recall(workload.base, Metric.DOT, workload.queries, k, answers::of);
                return new Comparison.Measure(name, ef, recall, (double) answers.scored() / workload.queries.size(), 0);
            });
            return new Comparison.Measure(name, ef, quality.recall(), quality.scored(), qps);
        }

        /** The smallest ef that reaches a recall, or 0. */
        int efFor(int k, double recall) {
            return Bench.smallestEf(k, Workload.MAX_EF, ef -> at(k, ef, 0).recall() >= recall);
        }

        double highestRecall(int k) {
            return known.entrySet().stream()
                    .filter(entry -> entry.getKey().getFirst() == k)
                    .mapToDouble(entry -> entry.getValue().recall())
                    .max()
                    .orElse(0);
        }
    }

    Contest(Workload workload, int threads) {
        this.started = new Rivals(workload, threads);
        this.workload = workload;
    }

    void enter(List<String> peers) {
        started.enter(Comparison.OURS, Comparison.OURS, workload.set.base(), "amphib-" + Workload.engineStamp());
        if (started.entries.isEmpty()) {
            throw new AmphibException(
                    AmphibException.Reason.IO, "Amphib did not start: " + started.skipped.get(Comparison.OURS));
        }
        started.enterPeers(peers);
        started.entries.forEach(entry -> rivals.add(new Rival(entry.library(), entry.name(), entry.peer())));
    }

    Comparison run() {
        rivals.forEach(rival ->
                IntStream.range(0, WARM_UP_ROUNDS).forEach(round -> rival.peer.speed(10, round % 2 == 0 ? 20 : 100)));
        List<Comparison.Sweep> sweeps = new ArrayList<>();
        List<Comparison.Cell> cells = new ArrayList<>();
        Rival ours = rivals.getFirst();
        double scanSpeed = ours.peer.speed(10, 0);
        for (int k : new int[] {10, 100}) {
            Bench.CONSOLE.note(workload.set.name() + ": measuring at k = " + k);
            List<Comparison.Cell> atK = List.of(cell(k, 0.95), cell(k, 0.99));
            cells.addAll(atK);
            sweeps.addAll(sweep(k, champions(k, atK)));
            sweeps.add(new Comparison.Sweep(
                    "exact scan",
                    k,
                    List.of(new Comparison.Measure(
                            "exact scan", 0, 1, workload.base.size(), k == 10 ? scanSpeed : ours.peer.speed(k, 0)))));
        }
        return new Comparison(
                workload.set.name(),
                workload.base.size(),
                workload.base.dimension(),
                rivals.stream()
                        .map(rival ->
                                new Comparison.Build(rival.name, rival.peer.buildSeconds(), rival.peer.fileBytes()))
                        .toList(),
                started.skipped,
                sweeps,
                cells);
    }

    /** Each library's rival that is fastest at the highest recall it reaches, or else comes closest to one. */
    private List<Rival> champions(int k, List<Comparison.Cell> rising) {
        Comparator<Rival> merit = Comparator.<Rival>comparingDouble(
                        rival -> rising.getLast().qpsOf(rival.name))
                .thenComparingDouble(rival -> rising.getFirst().qpsOf(rival.name))
                .thenComparingDouble(rival -> rival.highestRecall(k));
        Map<String, Rival> best = new LinkedHashMap<>();
        rivals.forEach(rival -> best.merge(rival.library, rival, BinaryOperator.maxBy(merit)));
        return List.copyOf(best.values());
    }

    private static List<Comparison.Sweep> sweep(int k, List<Rival> rivals) {
        List<Comparison.Sweep> sweeps = rivals.stream()
                .map(rival -> new Comparison.Sweep(rival.name, k, new ArrayList<>()))
                .toList();
        for (int ef = k; ef <= Workload.MAX_EF; ef *= 2) {
            for (int i = 0; i < rivals.size(); i++) {
                List<Comparison.Measure> points = sweeps.get(i).points();
                if (points.size() < 2 || points.getLast().recall() < SWEEP_UNTIL) {
                    points.add(rivals.get(i).at(k, ef, rivals.get(i).peer.speed(k, ef)));
                }
            }
        }
        return sweeps;
    }

    private Comparison.Cell cell(int k, double recall) {
        // Nothing is timed yet, so the rivals may share the cores.
        int[] sufficient = rivals.parallelStream()
                .mapToInt(rival -> rival.efFor(k, recall))
                .toArray();
        Map<Rival, Integer> efs = new LinkedHashMap<>();
        for (int i = 0; i < sufficient.length; i++) {
            if (sufficient[i] > 0) {
                efs.put(rivals.get(i), sufficient[i]);
            }
        }
        List<DoubleSupplier> turns = new ArrayList<>();
        efs.forEach((rival, ef) -> turns.add(() -> rival.peer.speed(k, ef)));
        Integer ourEf = efs.get(rivals.getFirst());
        if (ourEf != null) {
            turns.add(() -> rivals.getFirst().peer.limit(k, ourEf));
        }
        double[][] speeds = Bench.interleave(ROUNDS, turns);
        List<Rival> reached = List.copyOf(efs.keySet());
        Optional<double[]> ours = IntStream.range(0, reached.size())
                .filter(i -> reached.get(i).library.equals(Comparison.OURS))
                .mapToObj(i -> speeds[i])
                .max(Comparator.comparingDouble(Bench::median));
        List<Comparison.Measure> measures = new ArrayList<>();
        Map<String, Double> speedUps = new LinkedHashMap<>();
        efs.forEach((rival, ef) -> {
            double[] own = speeds[measures.size()];
            measures.add(rival.at(k, ef, Bench.median(own)));
            if (!rival.library.equals(Comparison.OURS)) {
                speedUps.merge(
                        rival.library,
                        ours.map(best -> Bench.medianRatio(best, own)).orElse(0.0),
                        Math::min);
            }
        });
        return new Comparison.Cell(
                k,
                recall,
                measures,
                speedUps,
                ourEf == null ? 0 : Bench.medianRatio(speeds[speeds.length - 1], speeds[0]));
    }

    @Override
    public void close() {
        started.close();
    }
}
