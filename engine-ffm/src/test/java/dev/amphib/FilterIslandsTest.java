package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A filter that keeps the far half of the rows, and a few groups of 80 in the near half, as a category with strays does. */
@Tag("slow")
class FilterIslandsTest {
    private static final int GROUPS = 2500;
    private static final int DIMENSION = 8;

    @Test
    void aSearchFindsAnswersThatNoPassingRowLeadsTo(@TempDir Path folder) {
        float[][] centres = Data.gaussian(GROUPS, DIMENSION, GROUPS);
        float[][] vectors = Data.clusters(80 * GROUPS, DIMENSION, GROUPS, 0.05, 1);
        float[][] queries =
                Data.map(Data.gaussian(200, DIMENSION, 2), (_, column, value) -> column == 0 ? 1 : 0.1 * value);
        IntPredicate passes =
                row -> centres[row % GROUPS][0] < 0 || (row % GROUPS % 200 == 0 && centres[row % GROUPS][0] < 1.2);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        SearchOptions options = SearchOptions.recall(0.95).whereRow(passes);

        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            assertThat(Arrays.stream(queries)
                            .parallel()
                            .mapToDouble(query -> oracle.recall(query, 10, passes, index.search(query, 10, options)))
                            .average()
                            .orElseThrow())
                    .isGreaterThan(0.94);
        }
    }
}
