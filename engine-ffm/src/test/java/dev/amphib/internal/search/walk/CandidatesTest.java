package dev.amphib.internal.search.walk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.util.math.Keys;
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
    void theBeamHoldsTheBestAndNoNodeIsTakenTwice(int width, int distinctScores) {
        SplittableRandom random = new SplittableRandom(width);
        Candidates candidates = new Candidates();
        Beam beam = new Beam(candidates);
        beam.start(width);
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
            beam.catchUp();
            List<Float> best = IntStream.range(0, all.size())
                    .mapToObj(all::get)
                    .sorted(Comparator.reverseOrder())
                    .limit(width)
                    .toList();
            assertThat(IntStream.range(0, beam.size())
                            .mapToObj(i -> all.get(beam.node(i)))
                            .sorted(Comparator.reverseOrder())
                            .limit(width)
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
