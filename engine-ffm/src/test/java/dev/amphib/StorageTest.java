package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StorageTest {
    @TempDir
    Path folder;

    private static float nearestBfloat16(float value) {
        double step = Math.scalb(1.0, Math.getExponent(value) - 7);
        return (float) (Math.rint(value / step) * step);
    }

    @ParameterizedTest
    @CsvSource({"FLOAT16, DOT", "BFLOAT16, DOT", "FLOAT16, COSINE", "BFLOAT16, EUCLIDEAN"})
    @Tag("every-width")
    void everyScoreIsThatOfTheRoundedVectors(Storage storage, Metric metric) {
        float[][] given = Data.map(Data.varied(500, 37, 1), (_, column, value) -> column == 3 ? 1e-6 * value : value);
        float[][] kept = Data.map(
                given,
                (_, _, value) -> storage == Storage.FLOAT16
                        ? Float.float16ToFloat(Float.floatToFloat16((float) value))
                        : nearestBfloat16((float) value));
        try (MagIndex index = MagIndex.open(
                Data.build(folder, MagIndex.builder().metric(metric).store(storage), given))) {
            index.verify();
            assertThat(index.info().storage()).isEqualTo(storage);
            assertThat(IntStream.range(0, given.length).mapToObj(index::vector).toArray(float[][]::new))
                    .isDeepEqualTo(kept);
            Oracle oracle = new Oracle(kept, metric);
            float[][] queries = Data.gaussian(50, 37, 2);
            assertThat(oracle.recall(queries, 10, query -> index.search(query, 10, SearchOptions.exact())))
                    .isOne();
            assertThat(oracle.recall(queries, 10, query -> index.search(query, 10, SearchOptions.ef(64))))
                    .isGreaterThan(0.97);
        }
    }

    @ParameterizedTest
    @CsvSource({"255, FLOAT16", "2047, FLOAT16", "1e30, FLOAT32", "1048576, BFLOAT16", "0.1, FLOAT32"})
    void theDefaultIsTheSmallestThatLosesNothing(float last, Storage expected) {
        float[][] vectors = Data.map(Data.gaussian(100, 5, 1), (_, _, value) -> Math.rint(10 * value));
        vectors[99][4] = last;
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            assertThat(index.info().storage()).isEqualTo(expected);
            assertThat(index.vector(99)).isEqualTo(vectors[99]);
        }
    }

    @Test
    void warmingUpAFewHalvedRowsChangesNoResult() {
        float[][] given = Data.varied(3, 37, 1);
        try (MagIndex index = MagIndex.open(
                Data.build(folder, MagIndex.builder().metric(Metric.COSINE).store(Storage.FLOAT16), given))) {
            String before = index.search(given[0], 3).toString();
            index.warmUp();
            assertThat(index.search(given[0], 3)).hasToString(before);
        }
    }

    @Test
    void valuesThatDoNotFitAreRefused() {
        float[][] large = {{1, 2}, {3, 70_000}};
        Data.assertFails(
                AmphibException.Reason.BAD_INPUT,
                () -> Data.build(folder, MagIndex.builder().store(Storage.FLOAT16), large),
                "row 1, column 1",
                "too large for float16");
        float[][] small = Data.map(Data.gaussian(20, 4, 1), (_, _, value) -> 1e-9 * value);
        Data.assertFails(
                AmphibException.Reason.BAD_INPUT,
                () -> Data.build(folder, MagIndex.builder().store(Storage.FLOAT16), small),
                "too small for float16");
        assertThat(Data.filesIn(folder)).isEmpty();
    }
}
