package dev.amphib.bench.internal;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Hits;
import dev.amphib.SearchOptions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Attributes for a set's rows that make caps and boosts hard in several ways, and the true answers under each. */
final class RankingCases {
    static final int K = 10;
    private static final int CLUSTERS = 100;
    private static final int BRANDS = 20;
    private static final int CROWD = 5000;

    /** A cap of 2 on an attribute, or else a boost by it. */
    record Case(String title, String attribute, double weight) {
        boolean isCap() {
            return weight == 0;
        }

        SearchOptions on(SearchOptions effort) {
            return isCap() ? effort.atMost(2, attribute) : effort.boosting(attribute, weight);
        }
    }

    private final float[][] base;
    private final Map<String, double[]> columns = new LinkedHashMap<>();
    final List<Case> cases;

    RankingCases(float[][] base, float[][] queries) {
        this.base = base;
        SplittableRandom random = new SplittableRandom(1);
        float[][] centres =
                random.ints(CLUSTERS, 0, base.length).mapToObj(row -> base[row]).toArray(float[][]::new);
        double[] centreNorms = Arrays.stream(centres)
                .mapToDouble(centre -> Math.sqrt(dot(centre, centre)))
                .toArray();
        double[] first = scores(queries[0]);
        double crowded = Arrays.stream(first).sorted().toArray()[base.length - CROWD];
        // How often a row is among the best for other queries, which a boost can oppose.
        double[] popularity = new double[base.length];
        double gaps = 0;
        for (float[] query : Arrays.copyOf(queries, 200)) {
            double[] scores = scores(query);
            int[] best = best(scores, 500);
            Arrays.stream(best).forEach(row -> popularity[row]++);
            gaps += (scores[best[K]] - scores[best[10 * K]]) / 200;
        }
        double most = Arrays.stream(popularity).max().orElseThrow();
        add("brand", _ -> random.nextInt(BRANDS));
        add(
                "cluster",
                row -> IntStream.range(0, CLUSTERS)
                        .boxed()
                        .max(Comparator.comparingDouble(each -> dot(base[row], centres[each]) / centreNorms[each]))
                        .orElseThrow());
        add("crowd", row -> first[row] >= crowded ? -1 : row % CLUSTERS);
        add("margin", _ -> random.nextDouble());
        add("fame", _ -> Math.pow(random.nextDouble(), -0.5) - 1);
        add("popularity", row -> Math.sqrt(popularity[row] / most));
        this.cases = List.of(
                new Case("cap: random groups", "brand", 0),
                new Case("cap: groups follow clusters", "cluster", 0),
                new Case("cap: one group holds the best 5,000", "crowd", 0),
                new Case("boost: uniform", "margin", 2 * gaps),
                new Case("boost: heavy tail", "fame", 0.1 * gaps),
                new Case("boost: opposed to the score", "popularity", -3 * gaps));
    }

    private void add(String name, IntToDoubleFunction value) {
        columns.put(name, IntStream.range(0, base.length).mapToDouble(value).toArray());
    }

    Attributes attributes() {
        Map<String, AttributeType> types = new LinkedHashMap<>();
        columns.keySet().forEach(name -> types.put(name, AttributeType.FLOAT));
        return Attributes.of(
                base.length,
                types,
                row -> columns.entrySet().stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, column -> column.getValue()[row])));
    }

    private static double dot(float[] one, float[] other) {
        double even = 0;
        double odd = 0;
        for (int j = 1; j < one.length; j += 2) {
            even += (double) one[j - 1] * other[j - 1];
            odd += (double) one[j] * other[j];
        }
        return even + odd + (one.length % 2 == 0 ? 0 : (double) one[one.length - 1] * other[one.length - 1]);
    }

    double[] scores(float[] query) {
        return IntStream.range(0, base.length)
                .parallel()
                .mapToDouble(row -> dot(query, base[row]))
                .toArray();
    }

    /** The rows with the highest scores, best first. */
    static int[] best(double[] scores, int count) {
        PriorityQueue<Integer> worstFirst = new PriorityQueue<>(Comparator.comparingDouble(row -> scores[row]));
        for (int row = 0; row < scores.length; row++) {
            if (worstFirst.size() < count || scores[row] > scores[worstFirst.element()]) {
                worstFirst.add(row);
                if (worstFirst.size() > count) {
                    worstFirst.remove();
                }
            }
        }
        return worstFirst.stream()
                .sorted(Comparator.comparingDouble(row -> -scores[row]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** The true answers, given every row's plain score. */
    int[] truth(Case ranking, double[] scores) {
        double[] values = Objects.requireNonNull(columns.get(ranking.attribute()));
        if (!ranking.isCap()) {
            return best(
                    IntStream.range(0, scores.length)
                            .mapToDouble(row -> scores[row] + ranking.weight() * values[row])
                            .toArray(),
                    K);
        }
        int[] answers = {};
        for (int depth = 50 * K; answers.length < K && depth < 16L * scores.length; depth *= 16) {
            Map<Double, Integer> counts = new HashMap<>();
            answers = Arrays.stream(best(scores, depth))
                    .filter(row -> counts.merge(values[row], 1, Integer::sum) <= 2)
                    .limit(K)
                    .toArray();
        }
        return answers;
    }

    /** Each true answer's place in the plain ranking, which is about how many must be fetched to have it. */
    static IntStream plainRanks(int[] truth, double[] scores) {
        double lowest =
                Arrays.stream(truth).mapToDouble(row -> scores[row]).min().orElseThrow();
        double[] above = Arrays.stream(scores).filter(score -> score >= lowest).toArray();
        return Arrays.stream(truth).map(row ->
                (int) Arrays.stream(above).filter(score -> score >= scores[row]).count());
    }

    /** What a user does without the engine's help: takes more hits, with the attribute in an array on the heap, and sorts them again. */
    int[] resort(Case ranking, Hits hits) {
        double[] values = Objects.requireNonNull(columns.get(ranking.attribute()));
        int[] rows = new int[K];
        double[] keys = new double[K];
        int size = 0;
        for (int rank = 0; rank < hits.size() && !(ranking.isCap() && size == K); rank++) {
            double value = values[hits.row(rank)];
            double key = ranking.isCap() ? value : hits.score(rank) + ranking.weight() * value;
            int at = size;
            int alike = 0;
            for (int i = 0; ranking.isCap() && i < size; i++) {
                alike += keys[i] == key ? 1 : 0;
            }
            while (!ranking.isCap() && at > 0 && keys[at - 1] < key) {
                at--;
            }
            if (alike < 2 && at < K) {
                size = Math.min(K, size + 1);
                System.arraycopy(rows, at, rows, at + 1, size - at - 1);
                System.arraycopy(keys, at, keys, at + 1, size - at - 1);
                rows[at] = hits.row(rank);
                keys[at] = key;
            }
        }
        return Arrays.copyOf(rows, size);
    }
}
