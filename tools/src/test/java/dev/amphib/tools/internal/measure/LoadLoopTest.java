package dev.amphib.tools.internal.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class LoadLoopTest {
    private static final class FakeClock implements LoadLoop.Clock {
        long time;
        int queries;

        @Override
        public long now() {
            return time;
        }

        @Override
        public void waitUntil(long due) {
            time = Math.max(time, due);
        }

        /** Queries take 1, but the eleventh stalls for 91. */
        void query() {
            time += queries++ == 10 ? 91 : 1;
        }
    }

    private final FakeClock clock = new FakeClock();

    @Test
    void atAFixedRateAStallCountsAgainstEveryQueryThatItDelays() {
        Histogram nanos = LoadLoop.run(clock, clock::query, 1000, 10, 0).nanos();
        assertThat(nanos.getTotalCount()).isEqualTo(100);
        // The backlog shrinks by 9 with each query: 91, 82, ..., 10.
        assertThat(IntStream.iterate(91, wait -> wait - 9).limit(10))
                .allMatch(wait -> nanos.getCountAtValue(wait) == 1);
        assertThat(nanos.getCountAtValue(1)).isEqualTo(90);
    }

    @Test
    void backToBackItCountsOnce() {
        Histogram nanos = LoadLoop.run(clock, clock::query, 1000, 0, 0).nanos();
        assertThat(nanos.getCountBetweenValues(2, 1000)).isOne();
    }

    @Test
    void queriesStillWaitingAtTheEndAreCounted() {
        LoadLoop.Result result = LoadLoop.run(clock, clock::query, 150, 10, 0);
        assertThat(result.served()).isEqualTo(11);
        assertThat(result.unserved()).isEqualTo(4);
        assertThat(result.nanos().getCountBetweenValues(51, 91)).isEqualTo(5);
    }
}
