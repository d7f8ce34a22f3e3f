package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.Oracle;
import dev.amphib.Vectors;
import dev.amphib.internal.build.IndexMaker;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.collect.ScoreLimit;
import dev.amphib.internal.search.collect.Ties;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Searches over three graphs. The last holds a kind of item that the others lack. */
@Tag("slow")
class IndexSearcherTest {
    private static final int DIMENSION = 32;
    private static final int[] STARTS = {0, 30_000, 39_000, 47_500};
    private static final float[][] ROWS =
            shifted(Data.clusters(STARTS[3] + 300, DIMENSION, 60, 0.8, 1), STARTS[2], STARTS[3]);
    private static final float[][] USUAL = Arrays.copyOfRange(ROWS, STARTS[3], ROWS.length);
    private static final float[][] FOR_NEWCOMERS = shifted(USUAL, 0, USUAL.length);
    private static final IdentityHashMap<float[], int[]> RANKINGS = new IdentityHashMap<>();
    private static final Oracle ORACLE = new Oracle(Arrays.copyOf(ROWS, STARTS[3]), Metric.DOT);
    private static final List<Segment> SEGMENTS = new ArrayList<>();

    @TempDir
    static Path folder;

    private static float[][] shifted(float[][] vectors, int from, int to) {
        return Data.map(vectors, (row, j, value) -> j == 0 && row >= from && row < to ? value + 5 : value);
    }

    @BeforeAll
    static void build() {
        for (int i = 0; i < 3; i++) {
            int first = STARTS[i];
            float[][] rows = Arrays.copyOfRange(ROWS, first, STARTS[i + 1]);
            Path path = folder.resolve(i + ".mag");
            new IndexMaker(2, _ -> {}, () -> false, null)
                    .build(
                            Settings.DEFAULTS,
                            Vectors.of(rows),
                            Ids.of(rows.length, row -> Integer.toString(first + row)),
                            null,
                            path);
            SEGMENTS.add(Segment.open(i, path));
        }
    }

    @AfterAll
    static void close() {
        RANKINGS.clear();
        SEGMENTS.forEach(segment -> segment.refCount().release());
    }

    private static List<LeafReader> without(BitSet deleted) {
        List<LeafReader> readers = new ArrayList<>();
        for (int i = 0; i < SEGMENTS.size(); i++) {
            Bitmap.Editor editor = Bitmap.NONE.edit();
            deleted.get(STARTS[i], STARTS[i + 1]).stream().forEach(editor::add);
            readers.add(new LeafReader(SEGMENTS.get(i), SEGMENTS.get(i).rows(), editor.finish()));
        }
        return readers;
    }

    private static Snapshot snapshotOf(List<LeafReader> readers) {
        return new Snapshot(folder, Metric.DOT, DIMENSION, Map.of(), readers, 0);
    }

    private static List<Integer> rowsOf(Results results) {
        TopK top = results.top();
        return IntStream.range(0, top.size()).mapToObj(top::row).toList();
    }

    private static IntStream best(float[] query) {
        return Arrays.stream(RANKINGS.computeIfAbsent(query, _ -> ORACLE.top(query, 2_000, _ -> true)));
    }

    private static Request target(double recall) {
        return Request.of(Effort.ofRecall(recall));
    }

    private static void assertRecall(BitSet deleted, float[][] queries, int k, double recall) {
        IndexSearcher searcher = new IndexSearcher();
        Request request = target(recall);
        Snapshot snapshot = snapshotOf(without(deleted));
        List<List<Integer>> together = searcher.searchAll(snapshot, queries, k, _ -> request).stream()
                .map(IndexSearcherTest::rowsOf)
                .toList();
        long found = 0;
        for (int query = 0; query < queries.length; query++) {
            List<Integer> rows = rowsOf(searcher.search(snapshot, queries[query], k, request, NodeTable.NO_ROW));
            assertThat(rows).hasSize(k).isEqualTo(together.get(query)).noneMatch(deleted::get);
            found += best(queries[query])
                    .filter(row -> !deleted.get(row))
                    .limit(k)
                    .filter(rows::contains)
                    .count();
        }
        assertThat((double) found / k / queries.length).isGreaterThan(recall - 0.01);
    }

    @ParameterizedTest
    @CsvSource({"10, 0.95, 0", "10, 0.95, 0.3", "10, 0.99, 0.15", "2, 0.95, 0.45", "20, 0.95, 0.1", "100, 0.95, 0.2"})
    void theRecallHoldsWhereverTheAnswersLie(int k, double recall, double deletedShare) {
        SplittableRandom random = new SplittableRandom(k);
        BitSet deleted = new BitSet();
        IntStream.range(0, STARTS[3])
                .filter(_ -> random.nextDouble() < deletedShare)
                .forEach(deleted::set);
        assertRecall(deleted, USUAL, k, recall);
        assertRecall(deleted, FOR_NEWCOMERS, k, recall);
    }

    @ParameterizedTest
    @CsvSource({"5", "15", "60"})
    void theRecallHoldsWhenTheFewDeletesAreTheAnswers(int depth) {
        float[][] queries = Arrays.copyOf(USUAL, 150);
        BitSet deleted = new BitSet();
        for (float[] query : queries) {
            best(query).limit(depth).forEach(deleted::set);
        }
        assertRecall(deleted, queries, 10, 0.95);
    }

    @Test
    void aCapThatEndsAWalkEarlyStillGivesKLiveRows() {
        BitSet deleted = new BitSet();
        IntStream.range(0, STARTS[3]).filter(row -> row % 3 == 0).forEach(deleted::set);
        Snapshot first = snapshotOf(without(deleted).subList(0, 1));
        IndexSearcher searcher = new IndexSearcher();
        for (float[] query : USUAL) {
            Results results =
                    searcher.search(first, query, 10, target(0.99).within(ScoreLimit.NONE, 150), NodeTable.NO_ROW);
            assertThat(results.scored()).isLessThanOrEqualTo(150);
            assertThat(rowsOf(results)).hasSize(10).noneMatch(deleted::get);
        }
    }

    /** The work on the second segment once ten rows have a score. */
    private static long work(double earlierScore) {
        Snapshot snapshot = snapshotOf(without(new BitSet()).subList(0, 2));
        LeafSearch search = new LeafSearch(SEGMENTS.get(1));
        long work = 0;
        for (float[] query : USUAL) {
            Results results =
                    new Results().start(query, Metric.DOT, 10, 10, target(0.99), NodeTable.NO_ROW, Ties.BY_ROW);
            IntStream.range(0, 10).forEach(row -> results.top().offer(row, earlierScore));
            search.start(results, snapshot, 1).run();
            work += results.scored();
        }
        return work;
    }

    @Test
    void aSearchIsShorterWhereFewOfItsBestNodesAreCompetitive() {
        assertThat(work(1e6)).isLessThan(work(-1e6));
    }
}
