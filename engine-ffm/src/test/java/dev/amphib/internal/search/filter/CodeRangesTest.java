package dev.amphib.internal.search.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodeRangesTest {
    @ParameterizedTest
    @CsvSource({"0, 10", "1, 10", "4, 100", "300, 500", "300, 20000", "20, 100000"})
    void holdsItsCodesAndNoOthersHoweverDenseTheyAre(int count, int end) {
        int[] codes = new SplittableRandom(1).ints(count, 0, end).sorted().toArray();
        CodeRanges ranges = CodeRanges.ofCodes(codes);

        assertThat(IntStream.range(0, end + 100).filter(ranges).toArray())
                .isEqualTo(IntStream.of(codes).distinct().toArray());
        assertThat(IntStream.range(0, end)
                        .filter(CodeRanges.of(0, end).without(ranges).negate())
                        .toArray())
                .isEqualTo(IntStream.of(codes).distinct().toArray());
    }
}
