package dev.amphib.internal.build.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.store.calibration.StopRule;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleFitTest {
    private static final int SHORT_WALK = 1000;
    private static final int LONG_WALK = 50_000;

    /** Five lost queries still leave a recall of 0.995, so only their number can lengthen the walks. */
    @ParameterizedTest
    @CsvSource({"0, false", "1, false", "5, true"})
    void aFewLostQueriesDoNotLengthenEveryWalk(int lost, boolean goesOn) {
        float[] rule = new RuleFit(10, List.of(kind(lost)), 1e6).rule(0.01);
        assertThat(logOdds(rule, hop(SHORT_WALK, 0)) > 0).isEqualTo(goesOn);
    }

    @Test
    void theHardestKindSetsTheThreshold() {
        float[] rule = new RuleFit(10, List.of(kind(0), kind(0), kind(80)), 1e6).rule(0.05);
        assertThat(logOdds(rule, hop(SHORT_WALK, 0))).isPositive();
        assertThat(logOdds(rule, hop(LONG_WALK, 0))).isNegative();
        assertThat(rule[StopRule.Field.WORK.place]).isEqualTo(LONG_WALK);
    }

    /** A lost walk is as sure as any other after the short way, and finds its answers only after the long one. */
    private static List<Trace> kind(int lost) {
        return IntStream.range(0, 1000)
                .mapToObj(query -> new Trace(
                        List.of(hop(10, 10), hop(SHORT_WALK, query < lost ? 10 : 0), hop(LONG_WALK, 0)),
                        new float[10],
                        new float[10],
                        new float[1]))
                .toList();
    }

    private static Trace.Hop hop(int work, int missing) {
        float[] inputs = new float[StopRule.INPUTS];
        inputs[StopRule.Input.WORK.place] = (float) Math.log(work);
        return new Trace.Hop(inputs, work, work, missing);
    }

    private static float logOdds(float[] rule, Trace.Hop hop) {
        return StopRule.logOdds(rule, hop.inputs(), new float[StopRule.TERMS]);
    }
}
