package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlannerTest {
    private static final int ROWS = 20_000;
    private static IndexFile file;

    @BeforeAll
    static void build(@TempDir Path folder) {
        file = IndexFile.open(Data.build(folder, MagIndex.builder(), Data.clusters(ROWS, 48, 100, 0.5, 1)));
    }

    @AfterAll
    static void close() {
        file.close();
    }

    private static RowFilter keepingOneIn(int step) {
        Bitmap.Editor deleted = Bitmap.NONE.edit();
        IntStream.range(0, ROWS).filter(row -> row % step != 0).forEach(deleted::add);
        return new RowFilter(file).set(Filter.NONE, ROWS, deleted.finish(), Columns.NONE, NodeTable.NO_ROW);
    }

    private static Plan plan(Effort effort, int k, RowFilter filter) {
        return new Planner(file).plan(effort, k, filter, 1, false);
    }

    @Test
    void aPlainQueryWalks() {
        assertThat(plan(Effort.ofRecall(0.95), 10, keepingOneIn(1))).isEqualTo(Plan.WALK);
        assertThat(plan(Effort.ofPool(40), 10, keepingOneIn(1))).isEqualTo(Plan.WALK);
    }

    @Test
    void whatNoWalkCanPromiseOrAffordIsScannedExactly() {
        assertThat(List.of(
                        plan(Effort.EXACT, 10, keepingOneIn(1)),
                        plan(Effort.ofRecall(0.99999), 10, keepingOneIn(1)),
                        plan(Effort.ofPool(ROWS), 10, keepingOneIn(1))))
                .allMatch(Plan::isExact);
    }

    @Test
    void aFewAllowedRowsAreScoredFromTheirVectors() {
        RowFilter few = new RowFilter(file)
                .set(Filter.NONE.allowing(Ids.of(7, 8), null), ROWS, Bitmap.NONE, Columns.NONE, NodeTable.NO_ROW);
        assertThat(plan(Effort.ofRecall(0.95), 10, few)).isEqualTo(Plan.VECTOR_SCAN);
    }

    @Test
    void rowsThatAreLeftOutDeepenTheWalkUntilAScanIsCheaper() {
        Planner planner = new Planner(file);
        assertThat(planner.plan(Effort.ofRecall(0.95), 10, keepingOneIn(2), 1, false))
                .isEqualTo(Plan.WALK);
        assertThat(planner.depth()).isEqualTo(20);
        assertThat(plan(Effort.ofRecall(0.95), 10, keepingOneIn(1000))).isNotEqualTo(Plan.WALK);
    }

    @Test
    void aLaterSegmentIsSearchedForItsShareOfTheAnswers() {
        Planner planner = new Planner(file);
        planner.plan(Effort.ofRecall(0.95), 100, keepingOneIn(1), 0.1, false);
        assertThat(planner.depth()).isEqualTo(10);
    }
}
