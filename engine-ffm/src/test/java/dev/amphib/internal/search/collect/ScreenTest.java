package dev.amphib.internal.search.collect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.Metric;
import dev.amphib.Oracle;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Half;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("every-width")
class ScreenTest {
    private static final int ROWS = 101;
    private static final int K = 10;

    @ParameterizedTest
    @CsvSource({"FLOAT16, DOT", "FLOAT16, COSINE", "BFLOAT16, DOT", "BFLOAT16, COSINE"})
    void itRulesOutNearlyAllOrdinaryRowsThatAreNotAnswers(Half half, Metric metric) {
        for (int dimension : new int[] {7, 100, 1536}) {
            float[][] vectors = Data.varied(ROWS, dimension, 1);
            for (float[] query : Data.gaussian(5, dimension, 2)) {
                assertThat(survivors(half, metric, vectors, query)).hasSizeLessThan(2 * K);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"FLOAT16, DOT", "FLOAT16, COSINE", "BFLOAT16, DOT", "BFLOAT16, COSINE"})
    void itKeepsTheAnswersWhereFloat32CannotFindThem(Half half, Metric metric) {
        double largest = half == Half.FLOAT16 ? 65_504 : 3e38;
        double leastNormal = half.factor() * Float.MIN_NORMAL;
        List<Data.Change> changes = List.of(
                (_, column, value) -> column % 16 == 0 ? 30_000 : column % 16 == 1 ? -30_000 : value / 100,
                (_, _, value) -> value * leastNormal / 4,
                (row, _, value) -> row % 3 == 0 ? 0 : -Math.abs(value) * leastNormal,
                (row, _, value) -> row % 2 == 0 ? Math.signum(value) * largest : value);
        float[][] queries = Data.map(Data.gaussian(10, 48, 2), (_, column, value) -> column % 16 < 2 ? 1 : value);
        for (Data.Change change : changes) {
            float[][] vectors = Data.map(Data.gaussian(ROWS, 48, 1), change);
            for (float[] query : queries) {
                assertThat(survivors(half, metric, vectors, query)).doesNotHaveDuplicates();
            }
        }
    }

    /** Such a query adds up the most that the kernel can misread. */
    @Test
    void zeroRowsStillTieForAQueryOfEqualValues() {
        for (int dimension = 1; dimension < 64; dimension++) {
            float[] query = new float[dimension];
            Arrays.fill(query, 1);
            assertThat(survivors(Half.FLOAT16, Metric.DOT, new float[ROWS][dimension], query))
                    .hasSize(ROWS);
        }
    }

    /** Checks that they hold the answers, and that the score to beat lets those in. */
    private static int[] survivors(Half half, Metric metric, float[][] unrounded, float[] vector) {
        float[][] vectors = Data.map(unrounded, (_, _, value) -> half.round((float) value));
        Arena arena = Arena.ofAuto();
        VectorTable table = new VectorTable(
                arena.allocate(VectorTable.bytes(ROWS, vector.length, half), Long.BYTES),
                metric == Metric.COSINE ? arena.allocate(VectorTable.inverseNormBytes(ROWS), Long.BYTES) : null,
                vector.length,
                half);
        int[] rows = IntStream.range(0, ROWS).toArray();
        Arrays.stream(rows).forEach(row -> table.write(row, vectors[row]));
        Query query = new Query().set(vector, metric, K);
        TopK top = new TopK();
        top.reset(K);
        Screen screen = new Screen(table);

        assertThat(screen.pays(query, top, ROWS, true)).isTrue();
        int[] kept = Arrays.copyOf(rows, screen.keepCompetitive(query, top, rows, ROWS));
        assertThat(kept).contains(new Oracle(vectors, metric).top(vector, K, _ -> true));
        Rescorer rescorer = new Rescorer(table, null).start(query, top);
        Arrays.stream(kept).forEach(row -> rescorer.add(row, row));
        rescorer.flush();
        assertThat(top.size()).isGreaterThanOrEqualTo(K);
        return kept;
    }
}
