package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException.Reason;
import dev.amphib.internal.build.partition.Partitioning;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SearchTest {
    private static final float[][] VECTORS = Data.varied(4000, 20, 1);
    private static final float[][] QUERIES = Data.gaussian(100, 20, 2);

    @TempDir
    static Path folder;

    private static Path path;
    private static MagIndex index;

    @BeforeAll
    static void build() {
        path = Data.build(folder, MagIndex.builder(), VECTORS);
        index = MagIndex.open(path);
    }

    @AfterAll
    static void close() {
        index.close();
    }

    @Tag("every-width")
    @ParameterizedTest
    @EnumSource
    void findsWhatBruteForceFinds(Metric metric) {
        try (MagIndex built = Data.index(folder, metric, VECTORS)) {
            built.verify();
            Oracle oracle = new Oracle(VECTORS, metric);
            assertThat(oracle.recall(QUERIES, 10, query -> built.search(query, 10, SearchOptions.ef(64))))
                    .isGreaterThan(0.99);
            assertThat(built.search(QUERIES[0], 10, SearchOptions.ef(64)).vectorsScored())
                    .isLessThan(VECTORS.length / 2);
            for (float[] query : QUERIES) {
                assertThat(Data.rows(built.search(query, 50, SearchOptions.exact())))
                        .isEqualTo(oracle.top(query, 50, _ -> true));
            }
            assertThat(built.vector(7)).isEqualTo(VECTORS[7]);
        }
    }

    @Tag("every-width")
    @Test
    void aReusedSearcherAllocatesNothing() {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        Searcher searcher = index.searcher();
        SearchOptions[] options = {
            SearchOptions.defaults(),
            SearchOptions.ef(40).euclideanSteps(3),
            SearchOptions.ef(20).excluding(Ids.of(1, 2, 3))
        };
        long allocated = -1;
        // Vectors are boxed until the JIT has compiled the kernels. Its turn for the last small one may come many
        // rounds later.
        long patience = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (allocated != 0 && System.nanoTime() < patience) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 300; i++) {
                searcher.search(QUERIES[i % QUERIES.length], 10, options[i % options.length])
                        .longId(0);
            }
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }
        assertThat(allocated).isZero();
    }

    @Test
    void buildsTheSameBytesOnAnyNumberOfThreads() {
        for (int threads : new int[] {1, 2, 7}) {
            assertThat(Data.build(folder, MagIndex.builder().threads(threads), VECTORS))
                    .hasSameBinaryContentAs(path);
        }
    }

    @Test
    @Tag("slow")
    void aGraphBuiltFromPartitionsIsWholeAndTheSameOnAnyNumberOfThreads() {
        float[][] vectors = Data.varied(Partitioning.FEWEST_NODES, 8, 3);
        Path built = Data.build(folder, MagIndex.builder().threads(2), vectors);
        assertThat(Data.build(folder, MagIndex.builder().threads(5), vectors)).hasSameBinaryContentAs(built);
        try (MagIndex large = MagIndex.open(built)) {
            large.verify();
            assertThat(new Oracle(vectors, Metric.DOT)
                            .recall(
                                    Data.gaussian(30, 8, 4),
                                    10,
                                    query -> large.search(query, 10, SearchOptions.ef(64))))
                    .isGreaterThan(0.99);
        }
    }

    @Test
    void theQuerysLengthDoesNotChangeThePath() {
        SearchOptions options = SearchOptions.ef(12).euclideanSteps(5);
        float[][] longer = Data.map(QUERIES, (_, _, value) -> 1024 * value);
        for (int i = 0; i < QUERIES.length; i++) {
            assertThat(index.search(longer[i], 10, options).vectorsScored())
                    .isEqualTo(index.search(QUERIES[i], 10, options).vectorsScored());
        }
    }

    @Test
    void aSmallerDegreeDoesLessWork() {
        try (MagIndex narrow = MagIndex.open(path, 12, 0.25)) {
            SearchOptions options = SearchOptions.ef(100);
            assertThat(narrow.search(QUERIES[0], 10, options).vectorsScored())
                    .isLessThan(index.search(QUERIES[0], 10, options).vectorsScored());
            assertThat(new Oracle(VECTORS, Metric.DOT).recall(QUERIES, 10, query -> narrow.search(query, 10, options)))
                    .isGreaterThan(0.9);
        }
    }

    @Test
    void aGraphThatReachesTooFewRowsStillGivesK() {
        try (MagIndex sparse = MagIndex.open(path, 1, 1)) {
            assertThat(sparse.search(QUERIES[0], 100, SearchOptions.ef(100).entryPoints(1))
                            .size())
                    .isEqualTo(100);
        }
    }

    @Test
    void kIsCappedAndEfIsRaised() {
        assertThat(index.search(QUERIES[0], Integer.MAX_VALUE).size()).isEqualTo(VECTORS.length);
        assertThat(index.search(QUERIES[0], 30, SearchOptions.ef(1)).poolSize()).isEqualTo(30);
        assertThat(index.search(QUERIES[0], 30, SearchOptions.ef(Integer.MAX_VALUE))
                        .poolSize())
                .isZero();
    }

    @Test
    void aTieGoesToTheLowerRow() {
        float[][] vectors = {{0, 1}, {1, 5}, {1, -5}, {1, 5}, {2, 0}, {1, 0}};
        try (MagIndex small = Data.index(folder, Metric.DOT, vectors)) {
            assertThat(Data.rows(small.search(new float[] {1, 0}, 4))).containsExactly(4, 1, 2, 3);
        }
    }

    @Test
    void aZeroVectorScoresZeroUnderCosine() {
        try (MagIndex small = Data.index(folder, Metric.COSINE, new float[][] {{-3, 0}, {0, -0f}, {3, 4}, {6, 8}})) {
            assertThat(small.search(new float[] {2, 0}, 4)).hasToString("[2=0.6, 3=0.6, 1=0.0, 0=-1.0]");
            assertThat(small.search(new float[2], 2)).hasToString("[0=0.0, 1=0.0]");
            assertThat(small.vector(3)).containsExactly(6, 8);
        }
    }

    @Test
    void batchesAndVirtualThreadsAgreeWithOneSearcher() {
        Searcher searcher = index.searcher();
        List<String> expected = Arrays.stream(QUERIES)
                .map(query -> searcher.search(query, 5).toString())
                .toList();
        assertThat(index.searchAll(Vectors.of(QUERIES), 5, SearchOptions.defaults()))
                .map(Hits::toString)
                .isEqualTo(expected);
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            var results = IntStream.range(0, 5000)
                    .mapToObj(i -> CompletableFuture.supplyAsync(() -> index.search(QUERIES[i % 100], 5), threads))
                    .toList();
            IntStream.range(0, 5000)
                    .forEach(i -> assertThat(results.get(i).join()).hasToString(expected.get(i % 100)));
        }
    }

    @Test
    void badInputIsNamed() {
        Path target = folder.resolve("never.mag");
        Data.assertFails(Reason.BAD_INPUT, () -> index.search(new float[3], 1), "dimension 3", "20");
        Data.assertFails(Reason.BAD_INPUT, () -> index.search(Data.map(QUERIES, (_, _, _) -> Double.NaN)[0], 1), "NaN");
        assertThatThrownBy(() -> index.search(QUERIES[0], 0)).hasMessage("k must be at least 1, not 0");
        Data.assertFails(
                Reason.BAD_INPUT, () -> MagIndex.builder().build(Vectors.of(new float[0][]), target), "no rows");
        Data.assertFails(
                Reason.BAD_INPUT,
                () -> MagIndex.builder().build(Vectors.of(new float[][] {{1}, {1, 2}}), target),
                "row 1");
        float[][] twoBad = Data.map(
                VECTORS, (row, column, value) -> row % 1500 == 1499 && column == 3 ? Double.POSITIVE_INFINITY : value);
        Data.assertFails(
                Reason.BAD_INPUT,
                () -> MagIndex.builder().threads(4).build(Vectors.of(twoBad), target),
                "row 1499, column 3");
        Data.assertFails(
                Reason.BAD_INPUT, () -> MagIndex.builder().build(Vectors.of(1, 65_537, (_, _) -> {}), target), "65536");
        Data.assertFails(
                Reason.BAD_INPUT,
                () -> MagIndex.builder().build(Vectors.of(Integer.MAX_VALUE, 1, (_, _) -> {}), target),
                "limit");
        assertThat(target).doesNotExist();
    }
}
