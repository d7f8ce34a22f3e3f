package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sums of a few items, as baskets are: a query's answers then lie around each of its own items. */
@Tag("slow")
class BasketsTest {
    private static final float[][] ITEMS = Data.varied(3000, 32, 1);
    private static final float[][] VECTORS = baskets(140_000, 2);
    private static final float[][] QUERIES = baskets(300, 3);
    private static final Oracle ORACLE = new Oracle(VECTORS, Metric.DOT);

    @TempDir
    static Path folder;

    private static Path path;
    private static MagIndex index;

    private static float[][] baskets(int count, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[][] baskets = new float[count][ITEMS[0].length];
        for (float[] basket : baskets) {
            random.ints(4, 0, ITEMS.length).forEach(item -> {
                for (int j = 0; j < basket.length; j++) {
                    basket[j] += ITEMS[item][j];
                }
            });
        }
        return baskets;
    }

    @BeforeAll
    static void build() {
        path = Data.build(
                folder,
                MagIndex.builder()
                        .threads(2)
                        .ids(Ids.of(IntStream.range(0, VECTORS.length).toArray())),
                VECTORS);
        index = MagIndex.open(path);
        assertThat(index.info().describePlan(10, 0.95)).contains("walk");
    }

    @AfterAll
    static void close() {
        index.close();
    }

    private static double recall(int k, SearchOptions options, IntPredicate qualifies) {
        return Arrays.stream(QUERIES)
                .parallel()
                .mapToDouble(query -> ORACLE.recall(query, k, qualifies, index.search(query, k, options)))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"1, 0.95", "10, 0.95", "10, 0.99", "100, 0.99", "300, 0.95"})
    void searchesMeetTheirTargets(int k, double target) {
        assertThat(recall(k, SearchOptions.recall(target), _ -> true)).isGreaterThan(target - 0.01);
    }

    @Test
    void cellsLeadAShortWalkToMoreOfTheAnswers() {
        SearchOptions brief = SearchOptions.ef(10);
        assertThat(misses(brief)).isLessThan(misses(brief.entryPoints(16)) / 2);
    }

    /** Two rates of misses can be compared only on more queries than the oracle has time for. */
    private static long misses(SearchOptions options) {
        Vectors queries = Vectors.of(baskets(5000, 3));
        List<Hits> exact = index.searchAll(queries, 10, SearchOptions.exact());
        List<Hits> found = index.searchAll(queries, 10, options);
        return IntStream.range(0, found.size())
                .mapToLong(query -> IntStream.range(0, 10)
                        .filter(rank ->
                                found.get(query).score(rank) < exact.get(query).score(9))
                        .count())
                .sum();
    }

    @Test
    void aMergeThatInheritsFromItMeetsItsTarget() {
        float[][] vectors = baskets(VECTORS.length + 12_000, 2);
        try (Catalogue catalogue = Catalogue.open(
                folder.resolve("catalogue"), CatalogueOptions.defaults().threads(2))) {
            catalogue.adopt(path);
            catalogue.delete(Ids.of(IntStream.range(0, 12_000).toArray()));
            catalogue.putAll(
                    Ids.of(IntStream.range(VECTORS.length, vectors.length).toArray()),
                    Vectors.of(Arrays.copyOfRange(vectors, VECTORS.length, vectors.length)));
            catalogue.merge();

            catalogue.verify();

            assertThat(MergeReuseTest.recall(catalogue, vectors, QUERIES, row -> row >= 12_000, 0.99))
                    .isGreaterThan(0.98);
        }
    }

    @Test
    void aFilterHoldsAndMeetsItsTarget() {
        assertThat(recall(10, SearchOptions.recall(0.99).whereLongId(id -> id % 3 == 0), row -> row % 3 == 0))
                .isGreaterThan(0.98);
    }

    @Test
    void shortAnswersAreStillFound() {
        double[] lengths = Arrays.stream(VECTORS)
                .mapToDouble(vector -> new Oracle(new float[][] {vector}, Metric.DOT).score(vector, 0))
                .toArray();
        double longest = Arrays.stream(lengths).sorted().toArray()[lengths.length * 4 / 5];
        IntPredicate isShort = row -> lengths[row] < longest;
        assertThat(recall(10, SearchOptions.defaults().whereRow(isShort), isShort))
                .isGreaterThan(0.94);
    }

    @Test
    void aCapHoldsAndSaysWhenItMattered() {
        for (long cap : new long[] {20, 300, 1000, 1200, 1600, 2000, 5000}) {
            for (float[] query : QUERIES) {
                Hits free = index.search(query, 10);
                Hits hits = index.search(query, 10, SearchOptions.defaults().maxScored(cap));
                assertThat(hits.vectorsScored()).isLessThanOrEqualTo(cap);
                assertThat(hits.size()).isEqualTo(10);
                assertThat(
                                hits.cutShort()
                                        ? cap <= 2 * free.vectorsScored()
                                        : hits.vectorsScored() == free.vectorsScored())
                        .as("cap %d", cap)
                        .isTrue();
            }
        }
        assertThat(recall(10, SearchOptions.defaults().maxScored(1000), _ -> true))
                .isGreaterThan(0.8);
    }

    @Test
    void calibratingGivesTheSameFileOnAnyNumberOfThreads() throws IOException {
        Path copy = Files.copy(path, folder.resolve("again.mag"));
        MagIndex.builder().threads(5).recalibrate(copy);
        assertThat(Files.mismatch(copy, path)).isEqualTo(-1);
        index.verify();
    }

    @Test
    void aWrongCountOfCellsIsDamage() throws IOException {
        ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(path)).order(ByteOrder.LITTLE_ENDIAN);
        int entry = 256;
        while (file.getInt(entry) != 24) {
            entry += 32;
        }
        int count = (int) file.getLong(entry + 8) + Integer.BYTES;
        for (int wrong : new int[] {-1, 0, file.getInt(count) + 1, 1 << 14, Integer.MAX_VALUE}) {
            Path damaged = Files.write(
                    folder.resolve("damaged.mag"), file.putInt(count, wrong).array());
            Data.assertFails(AmphibException.Reason.CORRUPT, () -> MagIndex.open(damaged), "damaged.mag");
        }
    }
}
