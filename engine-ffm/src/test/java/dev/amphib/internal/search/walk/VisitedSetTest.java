package dev.amphib.internal.search.walk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.Planner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VisitedSetTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 100, 70_000, 10_000_000, 2_000_000_000})
    void countsSightingsAsAMapDoes(int nodes) {
        SplittableRandom random = new SplittableRandom(1);
        VisitedSet visited = VisitedSet.of(nodes);
        // Enough walks for the numbers of a hashed set's walks to wrap around.
        for (int walk = 0; walk < 70_000; walk++) {
            visited.reset(10);
            Map<Integer, Integer> expected = new HashMap<>();
            int[] few = new SplittableRandom(walk % 3)
                    .ints(walk % 5000 == 0 ? 4000 : 4, 0, nodes)
                    .toArray();
            for (int hop = 0; hop < few.length / 2; hop++) {
                int[] batch = random.ints(3, 0, few.length).map(i -> few[i]).toArray();
                int[] fresh = Arrays.stream(batch)
                        .filter(node -> expected.merge(node, 1, Integer::sum) == 1)
                        .toArray();
                int[] padded = Arrays.copyOf(batch, batch.length + Kernels.SLACK);
                assertThat(Arrays.copyOf(padded, visited.keepUnseen(padded, batch.length)))
                        .isEqualTo(fresh);
            }
            for (int node : few) {
                assertThat(Math.min(64, visited.sightings(node)))
                        .isEqualTo(Math.min(64, expected.getOrDefault(node, 0)));
            }
        }
    }

    @Test
    void theLongestWalkKeepsEverySighting() {
        VisitedSet visits = new HashedVisits();
        visits.reset(100);
        for (int round = 1; round <= 2; round++) {
            int unseen = 0;
            for (int first = 0; first < Planner.LONGEST_WALK; first += 256) {
                unseen += visits.keepUnseen(
                        IntStream.range(first, first + 256).map(i -> 7 * i).toArray(), 256);
            }
            assertThat(unseen).isEqualTo(round == 1 ? (int) Planner.LONGEST_WALK : 0);
        }
        assertThat(visits.sightings(7_000)).isEqualTo(2);
        assertThat(visits.sightings(7_001)).isZero();
    }
}
