package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.examples.Examples;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Caps, boosts, interests and pages, against a sort of every row. */
@Tag("slow")
class RankingTest {
    private static final int ROWS = 12_000;
    private static final int DIMENSION = 16;
    private static final float[][] VECTORS = Data.map(
            Data.varied(ROWS, DIMENSION, 1),
            (row, column, value) -> row % 40 == 0 ? (row % 200 == 0 ? column % 3 - 0.5 : 0) : value);
    private static final float[][] QUERIES = Data.gaussian(240, DIMENSION, 2);

    @TempDir
    static Path folder;

    private record Ask(String cap, int most, Map<String, Double> boosts, int interests, boolean isFiltered) {
        SearchOptions on(SearchOptions effort) {
            SearchOptions options = cap == null ? effort : effort.atMost(most, cap);
            for (Map.Entry<String, Double> boost : boosts.entrySet()) {
                options = options.boosting(boost.getKey(), boost.getValue());
            }
            return (isFiltered
                            ? options.where(Condition.greaterThan("margin", 0.3))
                                    .excluding(Ids.of(7, 8))
                            : options)
                    .interests(interests);
        }
    }

    private static final List<Ask> ASKS = List.of(
            new Ask("brand", 1, Map.of(), 1, false),
            new Ask("side", 2, Map.of(), 1, false),
            new Ask(null, 0, Map.of("margin", 3.0), 1, false),
            new Ask(null, 0, Map.of("fame", 0.5), 1, false),
            new Ask(null, 0, Map.of("length", -1.0, "margin", -1.0), 1, false),
            new Ask(null, 0, Map.of(), 4, false),
            new Ask("brand", 2, Map.of("margin", 2.0, "fame", 0.1), 3, true));

    private static Map<String, Object> attributesOf(int row, long seed) {
        SplittableRandom random = new SplittableRandom(row + seed * ROWS);
        Map<String, Object> values = new HashMap<>(Map.of(
                "side", VECTORS[row][0] > -1.5 ? "most" : "s" + row % 7,
                "margin", random.nextDouble(),
                "length", Math.sqrt(new Oracle(VECTORS, Metric.DOT).score(VECTORS[row], row))));
        if (row % 10 > 0) {
            values.put("brand", random.nextLong(15));
            values.put("fame", (long) Math.pow(random.nextDouble(), -0.45));
        }
        return values;
    }

    private static List<Map<String, Object>> allAttributes() {
        return IntStream.range(0, ROWS)
                .mapToObj(row -> attributesOf(row, 0))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private record Ranked(int row, double merit, double plain, int interest) {}

    private static List<Ranked> truth(
            Metric metric, List<Map<String, Object>> attributes, Ask ask, float[][] interests, int k) {
        Oracle oracle = new Oracle(VECTORS, metric);
        double sign = metric == Metric.EUCLIDEAN ? -1 : 1;
        PriorityQueue<Ranked> bestFirst = new PriorityQueue<>(
                Comparator.comparingDouble((Ranked item) -> -item.merit()).thenComparingInt(Ranked::row));
        for (int row = 0; row < ROWS; row++) {
            Map<String, Object> values = attributes.get(row);
            double boost = 0;
            for (Map.Entry<String, Double> weight : ask.boosts().entrySet()) {
                boost += weight.getValue() * ((Number) values.getOrDefault(weight.getKey(), 0)).doubleValue();
            }
            Ranked best = null;
            for (int i = 0; i < interests.length; i++) {
                double plain = sign * oracle.score(interests[i], row);
                best = best == null || plain > best.plain() ? new Ranked(row, plain + boost, plain, i) : best;
            }
            if (!ask.isFiltered() || ((Double) values.get("margin") > 0.3 && row != 7 && row != 8)) {
                bestFirst.add(best);
            }
        }
        Map<Object, Integer> counts = new HashMap<>();
        return Stream.generate(bestFirst::poll)
                .takeWhile(Objects::nonNull)
                .filter(item -> {
                    Object group = attributes.get(item.row()).get(ask.cap());
                    return group == null || counts.merge(group, 1, Integer::sum) <= ask.most();
                })
                .limit(k)
                .toList();
    }

    private static void check(Searchable items, List<Map<String, Object>> attributes, int queries) {
        double sign = items.metric() == Metric.EUCLIDEAN ? -1 : 1;
        for (Ask ask : ASKS) {
            float[][] rows = Arrays.copyOf(QUERIES, queries * ask.interests());
            List<Hits> batch = items.searchAll(Vectors.of(rows), 10, ask.on(SearchOptions.recall(0.95)));
            double recall = IntStream.range(0, queries)
                    .parallel()
                    .mapToDouble(query -> {
                        float[][] interests =
                                Arrays.copyOfRange(rows, query * ask.interests(), (query + 1) * ask.interests());
                        List<Ranked> truth = truth(items.metric(), attributes, ask, interests, 30);
                        List<String> ids =
                                truth.stream().map(item -> "" + item.row()).toList();
                        Hits exact = items.searchInterests(interests, 30, ask.on(SearchOptions.exact()));
                        assertThat(exact.ids()).as("%s", ask).containsExactlyInAnyOrderElementsOf(ids);
                        Ranked first = truth.get(ids.indexOf(exact.id(0)));
                        assertThat((double) exact.score(0)).isCloseTo(sign * first.merit(), within(1e-4));
                        assertThat((double) exact.plainScore(0)).isCloseTo(sign * first.plain(), within(1e-4));
                        assertThat(exact.interest(0)).isEqualTo(first.interest());

                        Hits page = items.searchInterests(interests, 10, ask.on(SearchOptions.recall(0.95)));
                        assertThat(page.ids()).isEqualTo(batch.get(query).ids()).hasSize(10);
                        List<String> pages = new ArrayList<>(page.ids());
                        for (int later = 0; later < 2; later++) {
                            page = items.searchInterests(
                                    interests,
                                    10,
                                    ask.on(SearchOptions.recall(0.95)).after(page.cursor()));
                            pages.addAll(page.ids());
                        }
                        // Where a cap leaves fewer than three pages, an item that one page missed has nothing to stand
                        // in for it.
                        assertThat(pages).doesNotHaveDuplicates().hasSizeBetween(ids.size() < 30 ? 10 : 30, ids.size());
                        return pages.stream().filter(ids::contains).count() / (double) ids.size();
                    })
                    .average()
                    .orElseThrow();
            assertThat(recall).as("%s", ask).isGreaterThan(0.93);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DOT", "EUCLIDEAN"})
    void anIndexRanksAsTheOracleDoes(Metric metric) {
        try (MagIndex index = MagIndex.open(Data.build(
                folder, MagIndex.builder().metric(metric).attributes(Attributes.of(allAttributes())), VECTORS))) {
            check(index, allAttributes(), 30);
            Hits capped = index.search(
                    QUERIES[0], 10, ASKS.get(1).on(SearchOptions.defaults().maxScored(300)));
            assertThat(capped.vectorsScored()).isLessThanOrEqualTo(300);
            assertThat(index.search(QUERIES[0], 100, SearchOptions.defaults().atMost(1, "side"))
                            .size())
                    .isEqualTo(8);
        }
    }

    @Test
    void aCatalogueRanksByItsLatestAttributes() {
        List<Map<String, Object>> attributes = allAttributes();
        try (Catalogue shop = Catalogue.open(
                folder.resolve("shop"), CatalogueOptions.defaults().syncEvery(Duration.ofHours(1)))) {
            for (int[] range : new int[][] {{0, 10_800}, {10_800, 11_900}, {11_900, ROWS}}) {
                shop.putAll(
                        Ids.of(IntStream.range(range[0], range[1]).toArray()),
                        Vectors.of(Arrays.copyOfRange(VECTORS, range[0], range[1])),
                        Attributes.of(attributes.subList(range[0], range[1])));
            }
            for (int row = 3; row < ROWS; row += 30) {
                attributes.set(row, attributesOf(row, 1));
                shop.update("" + row, attributes.get(row));
            }
            check(shop, attributes, 20);
            assertThat(Examples.twoPages(shop, new float[][] {QUERIES[0], QUERIES[1]}))
                    .allMatch(page -> page.size() == 10);
        }
    }

    @Test
    void tiesInACatalogueGoByIdWhereverTheRowsLie() {
        List<String> ids = Stream.concat(IntStream.range(0, 200).mapToObj(Integer::toString), Stream.of("a", "aa", "b"))
                .toList();
        List<String> shuffled = new ArrayList<>(ids);
        Collections.shuffle(shuffled, new Random(1));
        try (Catalogue shop = Catalogue.open(
                folder.resolve("ties"), CatalogueOptions.defaults().syncEvery(Duration.ofHours(1)))) {
            for (List<String> part : List.of(shuffled.subList(0, 150), shuffled.subList(150, ids.size()))) {
                shop.merge();
                part.forEach(id -> shop.put(id, new float[] {0.5f, 0.25f, 3}));
            }
            for (int round = 0; round < 2; round++, shop.merge()) {
                for (float[] query : new float[][] {{0.1f, 0.7f, 1.3f}, {0, 0, 0}}) {
                    List<String> pages = new ArrayList<>();
                    for (Hits page = shop.search(query, 7);
                            page.size() > 0;
                            page = shop.search(
                                    query, 50, SearchOptions.defaults().after(page.cursor()))) {
                        pages.addAll(page.ids());
                    }
                    assertThat(pages).isEqualTo(ids);
                }
            }
        }
    }

    @Test
    void aCursorOutlivesWritesButNotAnotherQueryOrModel() {
        Ids ids = Ids.of(IntStream.range(0, 100).toArray());
        float[] query = {1, 0};
        try (Catalogue shop = Catalogue.open(
                folder.resolve("cursors"), CatalogueOptions.defaults().syncEvery(Duration.ofHours(1)))) {
            shop.putAll(ids, Vectors.of(100, 2, (row, into) -> into[0] = -row));
            String cursor = shop.search(query, 2).cursor();
            SearchOptions next = SearchOptions.defaults().after(cursor);
            IntStream.range(0, 60).forEach(row -> shop.put("new" + row, new float[] {row + 1, 0}));
            assertThat(cursor).matches("[\\w-]{20,40}");
            assertThat(shop.search(query, 2, next).ids()).containsExactly("2", "3");
            Data.assertFails(BAD_INPUT, () -> shop.search(new float[] {0, 1}, 2, next), "another search");
            for (int at = 0; at < cursor.length(); at++) {
                String damaged =
                        cursor.substring(0, at) + (cursor.charAt(at) == 'A' ? 'B' : 'A') + cursor.substring(at + 1);
                Data.assertFails(BAD_INPUT, () -> next.after(damaged), "damaged");
                Data.assertFails(BAD_INPUT, () -> next.after(damaged.substring(0, 9) + "é"), "damaged");
            }
            shop.replaceVectors(new Replacement(ids, Vectors.of(Data.gaussian(100, 2, 1))).dropMissing());
            Data.assertFails(BAD_INPUT, () -> shop.search(query, 2, next), "another search");
        }
    }
}
