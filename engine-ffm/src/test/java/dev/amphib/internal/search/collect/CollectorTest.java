package dev.amphib.internal.search.collect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.Data;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.Oracle;
import dev.amphib.PlanKind;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CollectorTest {
    private static final int ROWS = 200;
    private static final int K = 5;
    private static final float[] QUERY = Data.gaussian(1, 8, 2)[0];

    /** Rows 100 and up are copies of those below. */
    private static final float[][] VECTORS = Stream.of(Data.varied(ROWS / 2, 8, 1), Data.varied(ROWS / 2, 8, 1))
            .flatMap(Arrays::stream)
            .toArray(float[][]::new);

    private static IndexFile file;

    private final Results results =
            new Results().start(QUERY, Metric.DOT, K, K, Request.of(Effort.EXACT), NodeTable.NO_ROW, Ties.BY_ROW);

    @BeforeAll
    static void build(@TempDir Path folder) {
        file = IndexFile.open(Data.build(folder, MagIndex.builder(), VECTORS));
    }

    @AfterAll
    static void close() {
        file.close();
    }

    private Collector start(int firstRow, Bitmap deleted, long cap) {
        return new Collector(file).start(results, firstRow, ROWS, deleted, Columns.NONE, cap);
    }

    private static void collectEveryNode(Collector collector) {
        IntStream.range(0, ROWS / 2).forEach(node -> collector.collectNode(node, K));
    }

    private int[] finish(Collector collector) {
        collector.finish(PlanKind.SCAN, 0, false);
        results.finish(Long.MAX_VALUE);
        return IntStream.range(0, results.top().size()).map(results.top()::row).toArray();
    }

    private static int[] best(IntPredicate qualifies) {
        return new Oracle(VECTORS, Metric.DOT).top(QUERY, K, qualifies);
    }

    @Test
    void aNodeBringsItsLiveCopiesUnderTheNumbersOfAllSegments() {
        Bitmap.Editor deleted = Bitmap.NONE.edit();
        IntStream.range(0, ROWS).filter(row -> row % 3 == 0).forEach(deleted::add);
        Collector collector = start(1000, deleted.finish(), Long.MAX_VALUE);
        collectEveryNode(collector);
        assertThat(finish(collector))
                .isEqualTo(Arrays.stream(best(row -> row % 3 != 0))
                        .map(row -> 1000 + row)
                        .toArray());
    }

    @Test
    void thereIsAScoreToBeatOnceItHasKRows() {
        Collector collector = start(0, Bitmap.NONE, Long.MAX_VALUE);
        IntStream.range(0, K - 1).forEach(collector::collect);
        assertThat(collector.hasMinScore()).isFalse();
        collector.collect(K - 1);
        float[] last = VECTORS[best(row -> row < K)[K - 1]];
        assertThat(collector.minScore())
                .isCloseTo(
                        IntStream.range(0, last.length)
                                .mapToDouble(j -> (double) last[j] * QUERY[j])
                                .sum(),
                        within(1e-5));
    }

    @Test
    void aScanAfterAWalkRepeatsNoRow() {
        Collector collector = start(0, Bitmap.NONE, Long.MAX_VALUE);
        collectEveryNode(collector);
        collector.skipRepeats();
        collectEveryNode(collector);
        assertThat(finish(collector)).isEqualTo(best(_ -> true));
    }

    @Test
    void workIsCountedAgainstTheCapAndReported() {
        Collector collector = start(0, Bitmap.NONE, 100);
        collector.charge(30);
        assertThat(collector.allowance()).isEqualTo(70);
        collector.finish(PlanKind.WALK, 7, true);
        assertThat(List.of(results.scored(), results.poolSize(), results.cutShort(), results.planKind()))
                .containsExactly(30L, 7, true, PlanKind.WALK);
    }
}
