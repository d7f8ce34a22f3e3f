package dev.amphib.internal.search.collect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TopKTest {
    @Test
    void matchesAFullSortWithTiesToTheLowerRow() {
        Random random = new Random(1);
        TopK top = new TopK();
        for (int trial = 0; trial < 200; trial++) {
            int k = 1 + random.nextInt(150);
            int[] scores = random.ints(random.nextInt(1000), -20, 20).toArray();
            List<Integer> rows =
                    new ArrayList<>(IntStream.range(0, scores.length).boxed().toList());
            List<Integer> expected = rows.stream()
                    .sorted(Comparator.comparingInt(row -> -scores[row]))
                    .limit(k)
                    .toList();
            Collections.shuffle(rows, random);
            top.reset(k);
            rows.forEach(row -> top.offer(row, scores[row]));
            top.keepBest();
            assertThat(IntStream.range(0, top.size()).mapToObj(top::row)).isEqualTo(expected);
        }
    }
}
