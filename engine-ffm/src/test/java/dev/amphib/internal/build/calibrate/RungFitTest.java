package dev.amphib.internal.build.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.store.calibration.StopCurve;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RungFitTest {
    private static final int SHORT_WALK = 1000;
    private static final int LONG_WALK = 50_000;

    /** Five lost queries still leave a recall of 0.995, so only their number can lengthen the walks. */
    @ParameterizedTest
    @CsvSource({"0, " + SHORT_WALK, "1, " + SHORT_WALK, "3, " + SHORT_WALK, "5, " + LONG_WALK})
    void aFewLostQueriesDoNotLengthenEveryWalk(int lost, float work) {
        List<Trace> traces =
                IntStream.range(0, 1000).mapToObj(query -> trace(query < lost)).toList();
        List<StopCurve.Rung> rungs = new RungFit(StopCurve.DEPTHS.indexOf(10), traces, List.of()).rungs();
        assertThat(rungs.get(StopCurve.MISSES.indexOf(0.01)).work()).isEqualTo(work);
    }

    /** A lost walk is as sure as any other after the short way, and finds its answers only after the long one. */
    private static Trace trace(boolean isLost) {
        return new Trace(
                List.of(hop(SHORT_WALK, -1, isLost), hop(LONG_WALK, -4, false)), new float[Tracer.DEPTHS.length][0]);
    }

    private static Trace.Hop hop(int scored, float logDoubt, boolean missesAll) {
        float[] logDoubts = new float[Tracer.DEPTHS.length];
        Arrays.fill(logDoubts, logDoubt);
        byte[] missing = new byte[logDoubts.length];
        for (int depth = 0; missesAll && depth < missing.length; depth++) {
            missing[depth] = (byte) Tracer.DEPTHS[depth];
        }
        return new Trace.Hop(0, scored, 0, logDoubts, new float[logDoubts.length], missing);
    }
}
