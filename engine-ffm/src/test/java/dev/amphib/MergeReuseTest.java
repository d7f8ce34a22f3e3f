package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.store.IndexFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A merge starts from its largest input's edges, code and routes. */
class MergeReuseTest {
    private static final int LIVE = 6000;
    private static final int STEP = 1200;
    private static final int DIMENSION = 24;
    private static final float[][] QUERIES = Data.varied(300, DIMENSION, 2);

    @TempDir
    Path folder;

    private static Ids ids(int from, int to) {
        return Ids.of(IntStream.range(from, to).toArray());
    }

    private static void put(Catalogue catalogue, float[][] vectors, int from, int to) {
        catalogue.putAll(ids(from, to), Vectors.of(Arrays.copyOfRange(vectors, from, to)));
    }

    /** Replaces the oldest rows by the next ones. */
    private static void turnOver(Catalogue catalogue, float[][] vectors, int round) {
        catalogue.delete(ids(round * STEP, (round + 1) * STEP));
        put(catalogue, vectors, LIVE + round * STEP, LIVE + (round + 1) * STEP);
        catalogue.merge();
    }

    static double recall(
            Catalogue catalogue, float[][] vectors, float[][] queries, IntPredicate isLive, double target) {
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        return Arrays.stream(queries)
                .parallel()
                .mapToDouble(query -> {
                    long[] found = catalogue
                            .search(query, 10, SearchOptions.recall(target))
                            .longIds();
                    int[] best = oracle.top(query, 10, isLive);
                    double last = oracle.score(query, best[best.length - 1]);

                    return Arrays.stream(found)
                                    .distinct()
                                    .filter(id -> isLive.test((int) id) && oracle.score(query, (int) id) >= last)
                                    .count()
                            / 10.0;
                })
                .average()
                .orElseThrow();
    }

    private static double work(Catalogue catalogue) {
        return Arrays.stream(QUERIES)
                .mapToLong(query -> catalogue.search(query, 10).vectorsScored())
                .average()
                .orElseThrow();
    }

    private double[] centreOfSegment() {
        try (IndexFile file = IndexFile.open(Data.fileIn(folder, ".mag"))) {
            return file.graph().space().centre();
        }
    }

    @Test
    void aCallerDoesNotWaitForAGraphThatTheNextMergeWouldThrowAway() throws InterruptedException {
        int write = 2100;
        float[][] vectors = Data.varied(5 * write, DIMENSION, 1);
        CompletableFuture<Void> linking = new CompletableFuture<>();
        CompletableFuture<Void> mayGoOn = new CompletableFuture<>();
        CatalogueOptions options = CatalogueOptions.defaults().onProgress(progress -> {
            if (progress.stage().equals("Euclidean edges")) {
                linking.complete(null);
                mayGoOn.join();
            }
        });
        try (Catalogue catalogue = Catalogue.open(folder, options)) {
            put(catalogue, vectors, 0, write);
            put(catalogue, vectors, write, 2 * write);
            linking.join();
            IntStream.range(2, 5).forEach(i -> put(catalogue, vectors, i * write, (i + 1) * write));
            Thread caller = Thread.ofPlatform().start(catalogue::awaitMerges);
            while (caller.isAlive() && caller.getState() != Thread.State.TIMED_WAITING) {
                Thread.sleep(1);
            }
            mayGoOn.complete(null);
            caller.join();

            assertThat(catalogue.statistics().merges()).isEqualTo(1);
            assertThat(catalogue.statistics().mergeFailures()).isZero();
            assertThat(catalogue.info().segments()).singleElement().matches(segment -> segment.euclideanEdges() > 0);
            assertThat(recall(catalogue, vectors, QUERIES, _ -> true, 1)).isEqualTo(1);
        }
    }

    @Test
    @Tag("slow")
    void manyMergesWearNothingDown() {
        int rounds = 10;
        float[][] vectors = Data.varied(LIVE + rounds * STEP, DIMENSION, 1);
        // Copies that outlive their first rows.
        for (int row = 2 * STEP; row < vectors.length; row += 50) {
            vectors[row] = vectors[row - 2 * STEP];
        }
        CatalogueOptions options = CatalogueOptions.defaults().threads(2);
        try (Catalogue merged = Catalogue.open(folder.resolve("merged"), options);
                Catalogue fresh = Catalogue.open(folder.resolve("fresh"), options)) {
            put(merged, vectors, 0, LIVE);
            for (int round = 0; round < rounds; round++) {
                turnOver(merged, vectors, round);
            }
            put(fresh, vectors, rounds * STEP, vectors.length);

            merged.verify();
            for (double target : new double[] {0.95, 0.99}) {
                assertThat(recall(merged, vectors, QUERIES, row -> row >= rounds * STEP, target))
                        .isGreaterThan(target - 0.01);
            }
            assertThat(work(merged)).isLessThan(1.1 * work(fresh));
        }
    }

    @Test
    void theFrameIsKeptUntilTheRowsDrift() {
        int shifted = LIVE + STEP;
        float[][] vectors = Data.map(
                Data.varied(shifted + STEP, DIMENSION, 1), (row, _, value) -> row < shifted ? value : value + 2);
        try (Catalogue catalogue = Catalogue.open(folder)) {
            put(catalogue, vectors, 0, LIVE);
            double[] first = centreOfSegment();

            turnOver(catalogue, vectors, 0);
            assertThat(centreOfSegment()).isEqualTo(first);

            turnOver(catalogue, vectors, 1);
            assertThat(centreOfSegment()[0]).isGreaterThan(first[0] + 0.2);
        }
    }

    @Test
    void aCodeIsDroppedOnceNewRowsUseAxesThatItLeavesOut() {
        int dimension = 160;
        float[][] vectors = Data.map(
                Data.varied(LIVE + STEP, dimension, 1), (row, column, value) -> column / 12 == row / LIVE ? value : 0);
        float[][] queries =
                Data.map(Data.varied(100, dimension, 2), (_, column, value) -> column / 12 == 1 ? value : 0);
        try (Catalogue catalogue = Catalogue.open(folder)) {
            put(catalogue, vectors, 0, LIVE);
            double[] first = centreOfSegment();

            turnOver(catalogue, vectors, 0);

            assertThat(centreOfSegment()).isNotEqualTo(first);
            assertThat(recall(catalogue, vectors, queries, row -> row >= STEP, 0.95))
                    .isGreaterThan(0.94);
        }
    }
}
