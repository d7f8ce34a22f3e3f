package dev.amphib.bench.internal;

import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.bench.internal.inputs.Runbook;
import dev.amphib.bench.internal.peers.Updatable;
import dev.amphib.datasets.GroundTruth;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Replays a runbook on a catalogue and its peers, step by step in turn, so that no two work at once. */
final class StreamReplay implements Closeable {
    static final int K = 10;
    static final double TARGET = 0.95;

    private static final int TIMED_QUERIES = 200;
    private static final int CHECKED_QUERIES = 4;
    private static final int ROUNDS = 3;

    /** Speeds are queries a second at the target, by rival. One that misses it, or was not tried, is absent. */
    record Point(int step, long live, int segments, double recallAt95, double recallAt99, Map<String, Double> speeds) {}

    private interface Update {
        void run() throws IOException;
    }

    private final Runbook runbook;
    private final float[][] queries;
    private final Path folder;
    private final Catalogue catalogue;
    private final Map<String, Updatable> peers = new LinkedHashMap<>();
    private final Map<String, Integer> lastEfs = new HashMap<>();
    /** -1 for an id that is not live. */
    private final int[] rowOfId;

    final Map<String, Double> updateSeconds = new LinkedHashMap<>();

    StreamReplay(Runbook runbook, float[][] queries, List<String> libraries, Path folder) throws IOException {
        this.runbook = runbook;
        this.queries = queries;
        this.folder = folder;
        this.catalogue = Catalogue.open(
                folder.resolve("catalogue"),
                CatalogueOptions.defaults().threads(Runtime.getRuntime().availableProcessors()));
        this.rowOfId = new int[runbook.rows().size()];
        Arrays.fill(rowOfId, -1);
        for (String library : libraries) {
            peers.put(library, Updatable.of(library, runbook.rows(), folder.resolve(library)));
        }
    }

    /** Builds a fresh index of the live rows at every so many searches. */
    List<Point> run(int freshEvery) throws IOException {
        List<Point> points = new ArrayList<>();
        List<Runbook.Step> pending = new ArrayList<>();
        for (int number = 0; number < runbook.steps().size(); number++) {
            Runbook.Step step = runbook.steps().get(number);
            if (step.ids().length > 0) {
                pending.add(step);
            } else if (step.equals(Runbook.Step.SEARCH)) {
                apply(pending);
                pending.clear();
                points.add(measure(number + 1, (points.size() + 1) % freshEvery == 0));
                Bench.CONSOLE.note(runbook.name() + ": " + points.getLast() + " " + updateSeconds);
            }
        }
        return points;
    }

    private Vectors vectorsOf(int[] rows) {
        return Vectors.of(
                rows.length,
                runbook.rows().dimension(),
                (row, into) -> runbook.rows().read(rows[row], into));
    }

    private void apply(List<Runbook.Step> steps) throws IOException {
        time(Comparison.OURS, () -> {
            for (Runbook.Step step : steps) {
                if (step.rows().length == 0) {
                    catalogue.delete(Ids.of(step.ids()));
                } else {
                    catalogue.putAll(Ids.of(step.ids()), vectorsOf(step.rows()));
                }
            }
            catalogue.awaitMerges();
        });
        for (Map.Entry<String, Updatable> peer : peers.entrySet()) {
            time(peer.getKey(), () -> {
                for (Runbook.Step step : steps) {
                    if (step.rows().length == 0) {
                        peer.getValue().delete(step.ids());
                    } else {
                        peer.getValue().put(step.ids(), vectorsOf(step.rows()));
                    }
                }
                peer.getValue().settle();
            });
        }
        steps.forEach(step -> IntStream.range(0, step.ids().length)
                .forEach(i -> rowOfId[step.ids()[i]] = step.rows().length == 0 ? -1 : step.rows()[i]));
    }

    private void time(String rival, Update update) throws IOException {
        long started = System.nanoTime();
        update.run();
        updateSeconds.merge(rival, (System.nanoTime() - started) / 1e9, Double::sum);
    }

    private static int[] idsOf(Hits hits) {
        return Arrays.stream(hits.longIds()).mapToInt(id -> (int) id).toArray();
    }

    private double recall(GroundTruth truth, int count, IntFunction<int[]> found) {
        return truth.recall(vectorsOf(rowOfId), Metric.DOT, Vectors.of(Arrays.copyOf(queries, count)), K, found);
    }

    /** One query at a time, as they are timed. */
    private double recallAt(GroundTruth truth, double target) {
        SearchOptions options = SearchOptions.recall(target);
        return recall(truth, queries.length, query -> idsOf(catalogue.search(queries[query], K, options)));
    }

    /** The catalogue's own exact search, of which a few queries are checked against a plain scan of what should be live. */
    private GroundTruth truth(int[] live, Vectors vectors) {
        List<Hits> exact = catalogue.searchAll(Vectors.of(queries), K, SearchOptions.exact());
        Vectors checked = Vectors.of(Arrays.copyOf(queries, CHECKED_QUERIES));
        if (catalogue.size() != live.length
                || GroundTruth.compute(vectors, checked, K)
                                .recall(
                                        vectors,
                                        Metric.DOT,
                                        checked,
                                        K,
                                        query -> Arrays.stream(idsOf(exact.get(query)))
                                                .map(id -> Arrays.binarySearch(live, id))
                                                .toArray())
                        < 1) {
            throw new IllegalStateException("the catalogue does not hold the rows that should be live");
        }
        return GroundTruth.of(exact.stream().map(StreamReplay::idsOf).toArray(int[][]::new));
    }

    private Point measure(int step, boolean withFresh) {
        int[] live = IntStream.range(0, rowOfId.length)
                .filter(id -> rowOfId[id] >= 0)
                .toArray();
        Vectors vectors = vectorsOf(Arrays.stream(live).map(id -> rowOfId[id]).toArray());
        GroundTruth truth = truth(live, vectors);
        int segments = catalogue.info().segments().size();
        double at95 = recallAt(truth, TARGET);
        double at99 = recallAt(truth, 0.99);
        // The searches may have shown a rewrite to be worth its cost.
        long started = System.nanoTime();
        catalogue.awaitMerges();
        updateSeconds.merge(Comparison.OURS, (System.nanoTime() - started) / 1e9, Double::sum);
        Path freshPath = folder.resolve("fresh.mag");
        if (withFresh) {
            MagIndex.builder().ids(Ids.of(live)).build(vectors, freshPath);
        }
        try (MagIndex fresh = withFresh ? MagIndex.open(freshPath) : null) {
            SearchOptions options = SearchOptions.recall(TARGET);
            Map<String, IntConsumer> searches =
                    new LinkedHashMap<>(Map.of(Comparison.OURS, query -> catalogue.search(queries[query], K, options)));
            if (fresh != null) {
                searches.put("fresh index", query -> fresh.search(queries[query], K, options));
            }
            peers.forEach((name, peer) -> {
                int ef = smallestEf(name, peer, truth);
                if (ef > 0) {
                    searches.put(name, query -> search(peer, query, ef));
                }
            });
            double[][] rounds = Bench.interleave(
                    ROUNDS,
                    searches.values().stream()
                            .<DoubleSupplier>map(search -> () -> Bench.speed(TIMED_QUERIES, search))
                            .toList());
            Map<String, Double> speeds = new LinkedHashMap<>();
            searches.keySet().forEach(name -> speeds.put(name, Math.rint(Bench.median(rounds[speeds.size()]))));
            return new Point(step, live.length, segments, at95, at99, speeds);
        }
    }

    private int[] search(Updatable peer, int query, int ef) {
        try {
            return peer.search(queries[query], K, ef);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Moves from the last step's, by a fifth at a time; 0 if none reaches the target. */
    private int smallestEf(String name, Updatable peer, GroundTruth truth) {
        IntPredicate reaches = ef -> recall(truth, TIMED_QUERIES, query -> search(peer, query, ef)) >= TARGET;
        int ef = lastEfs.getOrDefault(name, K);
        boolean isReached = reaches.test(ef);
        for (boolean falls = isReached; falls && ef > K; ef = falls ? Math.max(K, ef * 5 / 6) : ef) {
            falls = reaches.test(Math.max(K, ef * 5 / 6));
        }
        while (!isReached && ef < Workload.MAX_EF) {
            ef = Math.min(Workload.MAX_EF, ef * 6 / 5);
            isReached = reaches.test(ef);
        }
        lastEfs.put(name, ef);
        return isReached ? ef : 0;
    }

    @Override
    public void close() throws IOException {
        catalogue.close();
        for (Updatable peer : peers.values()) {
            peer.close();
        }
    }
}
