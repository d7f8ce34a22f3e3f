package dev.amphib.bench.internal;

import dev.amphib.Condition;
import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.bench.internal.peers.FilterFile;
import dev.amphib.bench.internal.peers.Peer;
import dev.amphib.bench.internal.peers.Way;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One filter, against each library's fastest way to reach a recall under it. */
final class FilterContest {
    static final int K = 10;

    private static final int TIMED_QUERIES = 200;
    private static final int ROUNDS = 5;
    /** A way is given up once it is this many times as slow as the best of any peer so far. */
    private static final double PATIENCE = 2;

    private record Choice(Rivals.Entry rival, Way way, int ef, double speed) {}

    private record Probe(String rival, Way way, int ef) {}

    /** The lead is how many times as fast Amphib is. */
    record Result(double recall, double micros, double timesPlain, String peer, double lead) {}

    private final Workload workload;
    private final Searcher searcher;
    private final List<Rivals.Entry> rivals;
    private final FilterKinds.Kind kind;
    private final int step;
    private final float[][] queries;
    private final int timed;
    private final GroundTruth truth;
    private final Map<Probe, Double> recalls = new HashMap<>();

    FilterContest(Workload workload, MagIndex index, List<Rivals.Entry> rivals, FilterKinds.Kind kind, int step)
            throws IOException {
        this.workload = workload;
        this.searcher = index.searcher();
        this.rivals = rivals;
        this.kind = kind;
        this.step = step;
        this.queries =
                Arrays.stream(kind.queries()).mapToObj(workload.queries::get).toArray(float[][]::new);
        this.timed = Math.min(TIMED_QUERIES, queries.length);
        this.truth = GroundTruth.of(index.searchAll(Vectors.of(queries), K, filtered(1)).stream()
                .map(Evaluation::rowsOf)
                .toArray(int[][]::new));
        new FilterFile(Arrays.copyOf(kind.queries(), timed), kind.rowsBelow(step)).writeBeside(workload.set.queries());
        rivals.forEach(rival -> rival.peer().loadFilter());
    }

    private SearchOptions filtered(double target) {
        return SearchOptions.recall(target).where(Condition.lessThan(kind.name(), step));
    }

    Result run(double target) {
        double recall = truth.recall(workload.base, Metric.DOT, Vectors.of(queries), K, query -> {
            Hits hits = searcher.search(queries[query], K, filtered(target));
            if (hits.size() != K || Arrays.stream(Evaluation.rowsOf(hits)).anyMatch(row -> kind.steps()[row] >= step)) {
                throw new IllegalStateException("query " + query + " did not get k rows that qualify");
            }
            return Evaluation.rowsOf(hits);
        });
        List<Choice> choices = bestOfPeers(target);
        SearchOptions plain = SearchOptions.recall(target);
        List<DoubleSupplier> turns = new ArrayList<>(List.of(
                () -> Bench.speed(timed, query -> searcher.search(queries[query], K, filtered(target))),
                () -> Bench.speed(timed, query -> searcher.search(queries[query], K, plain))));
        choices.forEach(choice -> turns.add(() -> speedOf(choice.rival(), choice.way(), choice.ef())));
        double[][] speeds = Bench.interleave(ROUNDS, turns);
        Optional<Integer> best = IntStream.range(0, choices.size())
                .boxed()
                .max(Comparator.comparingDouble(i -> Bench.median(speeds[2 + i])));
        return new Result(
                recall,
                1e6 / Bench.median(speeds[0]),
                Bench.medianRatio(speeds[1], speeds[0]),
                best.map(choices::get)
                        .map(choice -> choice.rival().name() + ", "
                                + choice.way().name().toLowerCase(Locale.ROOT))
                        .orElse("-"),
                best.map(i -> Bench.medianRatio(speeds[0], speeds[2 + i])).orElse(Double.NaN));
    }

    private static double speedOf(Rivals.Entry rival, Way way, int ef) {
        rival.peer().serveFilter(way, 0);
        return rival.peer().speed(K, ef);
    }

    /** The two fastest. One scan goes first, as it bounds what every other way may take. */
    private List<Choice> bestOfPeers(double target) {
        List<Choice> found = new ArrayList<>();
        rivals.stream().limit(1).forEach(rival -> consider(rival, Way.SCAN, target, found));
        for (Way way : List.of(Way.WALK, Way.STEP)) {
            rivals.forEach(rival -> consider(rival, way, target, found));
        }
        rivals.stream().skip(1).forEach(rival -> consider(rival, Way.SCAN, target, found));
        return found.stream()
                .sorted(Comparator.comparingDouble(choice -> -choice.speed()))
                .limit(2)
                .toList();
    }

    private void consider(Rivals.Entry rival, Way way, double target, List<Choice> found) {
        double best = found.stream().mapToDouble(Choice::speed).max().orElse(0);
        if (rival.peer().serveFilter(way, best == 0 ? 0 : (int) Math.ceil(PATIENCE * 1e6 / best))) {
            int ef = smallestEf(rival, way, target);
            if (ef > 0) {
                found.add(new Choice(rival, way, ef, speedOf(rival, way, ef)));
            }
        }
    }

    /** To within an eighth; 0 if none is fast enough. */
    private int smallestEf(Rivals.Entry rival, Way way, double target) {
        int low = K;
        int high = 0;
        for (int ef = K;
                high == 0 ? ef <= Workload.MAX_EF : high - low > high / 8 + 1;
                ef = high == 0 ? 2 * ef : (low + high) / 2) {
            Double recall = recalls.computeIfAbsent(
                    new Probe(rival.name(), way, ef), probe -> recallInTime(rival.peer(), probe.ef()));
            if (recall == null) {
                return high;
            }
            if (recall >= target) {
                high = ef;
            } else {
                low = ef;
            }
        }
        return high;
    }

    private @Nullable Double recallInTime(Peer peer, int ef) {
        return peer.answersInTime(K, ef)
                .map(answers -> truth.recall(
                        workload.base, Metric.DOT, Vectors.of(Arrays.copyOf(queries, timed)), K, answers::of))
                .orElse(null);
    }
}
