package dev.amphib.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.kernel.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("every-width")
class CandidatesTest {
    @ParameterizedTest
    @CsvSource({"1, 1000000", "10, 1000000", "100, 1000000", "700, 1000000", "10, 5"})
    void leadersHoldTheBestAndNoNodeIsTakenTwice(int depth, int distinctScores) {
        SplittableRandom random = new SplittableRandom(depth);
        Candidates candidates = new Candidates();
        Leaders leaders = new Leaders(candidates);
        leaders.start(depth, (batch, count) -> {
            int[] kept =
                    Arrays.stream(batch, 0, count).filter(node -> node % 3 != 0).toArray();
            System.arraycopy(kept, 0, batch, 0, kept.length);
            return kept.length;
        });
        List<Float> all = new ArrayList<>();
        Set<Integer> taken = new HashSet<>();
        for (int hop = 0; hop < 60; hop++) {
            int[] nodes = IntStream.range(all.size(), all.size() + 1 + random.nextInt(90))
                    .toArray();
            float[] scores = Scorer.newScores();
            for (int i = 0; i < nodes.length; i++) {
                scores[i] = random.nextInt(distinctScores) - distinctScores / 2f;
                all.add(scores[i]);
            }
            candidates.add(nodes, scores, nodes.length);
            leaders.catchUp();
            List<Float> best = IntStream.range(0, all.size())
                    .filter(node -> node % 3 != 0)
                    .mapToObj(all::get)
                    .sorted(Comparator.reverseOrder())
                    .limit(depth)
                    .toList();
            assertThat(IntStream.range(0, leaders.size())
                            .mapToObj(i -> all.get(leaders.node(i)))
                            .sorted(Comparator.reverseOrder())
                            .limit(depth)
                            .toList())
                    .isEqualTo(best);

            int[] chosen = new int[8];
            int count = candidates.take(4, Keys.NONE + 1, chosen);
            assertThat(count).isPositive();
            Arrays.stream(chosen, 0, count)
                    .forEach(node -> assertThat(taken.add(node)).isTrue());
        }
    }
}
