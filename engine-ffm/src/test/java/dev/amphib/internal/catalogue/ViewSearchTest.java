package dev.amphib.internal.catalogue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.Oracle;
import dev.amphib.Vectors;
import dev.amphib.internal.catalogue.View.Slice;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.graph.Settings;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.Deletions;
import dev.amphib.internal.search.Floor;
import dev.amphib.internal.search.IndexSearch;
import dev.amphib.internal.search.Request;
import dev.amphib.internal.tune.IndexMaker;
import dev.amphib.internal.tune.Scope;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Searches over three graphs, each too large for outlines. The last holds a kind of item that the others lack. */
class ViewSearchTest {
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
            new IndexMaker(2, _ -> {}, () -> false, null, Scope.MINOR_PART)
                    .build(
                            Settings.DEFAULTS,
                            Vectors.of(rows),
                            Ids.of(rows.length, row -> Integer.toString(first + row)),
                            null,
                            path);
            SEGMENTS.add(new Segment(i, path));
        }
    }

    @AfterAll
    static void close() {
        RANKINGS.clear();
        SEGMENTS.forEach(segment -> segment.holders().release());
    }

    private static View without(BitSet deleted) {
        List<Slice> slices = new ArrayList<>();
        for (int i = 0; i < SEGMENTS.size(); i++) {
            Deletions.Editor editor = Deletions.NONE.edit();
            deleted.get(STARTS[i], STARTS[i + 1]).stream().forEach(editor::add);
            slices.add(new Slice(SEGMENTS.get(i), SEGMENTS.get(i).rows(), editor.finish()));
        }
        return View.withEmptyBuffer(folder, new Schema(Settings.DEFAULTS, DIMENSION, Map.of(), 16), null, slices);
    }

    private static IntStream best(float[] query) {
        return Arrays.stream(RANKINGS.computeIfAbsent(query, _ -> ORACLE.top(query, 2_000, _ -> true)));
    }

    private static Criteria target(double recall) {
        return Criteria.of(Request.of(Request.UNSET, recall));
    }

    private static void assertRecall(BitSet deleted, float[][] queries, int k, double recall) {
        ViewSearch search = new ViewSearch();
        Criteria criteria = target(recall);
        List<List<String>> together = new ArrayList<>(Collections.nCopies(queries.length, List.of()));
        long found = 0;
        try (View view = without(deleted)) {
            search.searchAll(
                    view,
                    queries,
                    k,
                    Collections.nCopies(queries.length, criteria),
                    (answer, query) -> together.set(query, answer.ids()));
            for (int query = 0; query < queries.length; query++) {
                List<String> ids =
                        search.search(view, queries[query], k, criteria, null).ids();
                assertThat(ids).hasSize(k).isEqualTo(together.get(query));
                assertThat(ids).noneMatch(id -> deleted.get(Integer.parseInt(id)));
                found += best(queries[query])
                        .filter(row -> !deleted.get(row))
                        .limit(k)
                        .filter(row -> ids.contains(Integer.toString(row)))
                        .count();
            }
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
        Criteria capped = Criteria.of(new Request(Request.UNSET, 0.99, Request.UNSET, Request.UNSET, Float.NaN, 150));
        try (View view = without(deleted)) {
            IndexSearch search = SEGMENTS.getFirst().searches.borrow();
            for (float[] query : USUAL) {
                var answer =
                        search.run(query, 10, capped, view.slices().getFirst().deleted(), NodeTable.NO_ROW, Floor.NONE);
                assertThat(answer.scored()).isLessThanOrEqualTo(150);
                assertThat(IntStream.range(0, answer.rows().size()).map(answer.rows()::row))
                        .hasSize(10)
                        .noneMatch(deleted::get);
            }
        }
    }

    private static long work(Floor floor) {
        IndexSearch search = SEGMENTS.get(1).searches.borrow();
        return Arrays.stream(USUAL)
                .mapToLong(query -> search.run(query, 10, target(0.99), Deletions.NONE, NodeTable.NO_ROW, floor)
                        .scored())
                .sum();
    }

    @Test
    void aWalkIsShortenedOnlyWhereFewOfItsLeadersReachTheFloor() {
        assertThat(work(new Floor(1e6, 4))).isLessThan(work(new Floor(1e6, 1)) * 9 / 10);
        assertThat(work(new Floor(-1e6, 4))).isEqualTo(work(new Floor(-1e6, 1)));
    }
}
