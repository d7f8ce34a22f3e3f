package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("every-width")
class PoolTest {
    @Test
    void behavesAsABoundedSortedSet() {
        SplittableRandom random = new SplittableRandom(1);
        Pool pool = new Pool();
        for (int trial = 0; trial < 300; trial++) {
            int capacity = random.nextInt(1, 200);
            int universe = random.nextInt(1, 5000);
            IntToDoubleFunction scoreOf = node -> node * 7919 % 1001 - 500;
            TreeSet<Integer> expected = new TreeSet<>(Comparator.<Integer>comparingDouble(scoreOf::applyAsDouble)
                    .thenComparing(node -> node)
                    .reversed());
            Set<Integer> expanded = new HashSet<>();
            pool.reset(capacity);
            for (int hop = 0; hop < 20; hop++) {
                int[] nodes = random.ints(random.nextInt(60), 0, universe).toArray();
                float[] scores = Scorer.newScores();
                IntStream.range(0, nodes.length).forEach(i -> scores[i] = (float) scoreOf.applyAsDouble(nodes[i]));
                pool.admit(nodes, scores, nodes.length);
                Arrays.stream(nodes).forEach(expected::add);
                while (expected.size() > capacity) {
                    expected.pollLast();
                }
                assertThat(IntStream.range(0, pool.size()).mapToObj(pool::node)).isEqualTo(List.copyOf(expected));
                int[] taken = new int[3];
                assertThat(Arrays.stream(taken, 0, pool.takeUnexpanded(taken, 3)))
                        .isEqualTo(
                                expected.stream().filter(expanded::add).limit(3).toList());
            }
            assertThat((double) pool.score(0)).isCloseTo(scoreOf.applyAsDouble(pool.node(0)), within(1e-4));
        }
    }
}
