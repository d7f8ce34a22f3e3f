package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VisitedSetTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 100, 70_000, 10_000_000, 2_000_000_000})
    void neverHidesANewNodeAndRemembersTheLatest(int nodes) {
        SplittableRandom random = new SplittableRandom(1);
        VisitedSet visited = new VisitedSet(nodes);
        int[] few = random.ints(8, 0, nodes).toArray();
        // Enough walks for their numbers to wrap around.
        for (int walk = 0; walk < (nodes < 1e8 ? 70_000 : 500); walk++) {
            visited.reset(walk % 20_000 < 3 ? 500 : 10);
            int[] batch = {few[walk % 65_535 == 0 ? 0 : random.nextInt(1, 8)]};
            assertThat(visited.keepUnseen(batch, 1)).isOne();
            assertThat(visited.keepUnseen(batch, 1)).isZero();
        }
    }
}
