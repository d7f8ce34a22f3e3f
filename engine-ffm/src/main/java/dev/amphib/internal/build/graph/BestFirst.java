package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.walk.Beam;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;

/** Sorts a batch of nodes with their scores, best first, by counting those that beat each. Ties keep their order. */
final class BestFirst {
    private final int[] keys = new int[Scorer.MAX_BATCH + 2 * Kernels.SLACK];
    private final int[] ranks = keys.clone();
    private final int[] ties = keys.clone();
    private final int[] unsorted = keys.clone();
    private final float[] scores = Scorer.newScores();

    void sort(int[] nodes, float[] scores, int count) {
        Kernels.WALKS.appendKeys(scores, count, keys, keys, 0);
        Kernels.WALKS.rank(keys, count, ranks);
        System.arraycopy(nodes, 0, unsorted, 0, count);
        Arrays.fill(ties, 0, count, 0);
        for (int i = 0; i < count; i++) {
            int place = ranks[i] + ties[ranks[i]]++;
            nodes[place] = unsorted[i];
            scores[place] = Keys.score(keys[i]);
        }
    }

    /** Lists the best of a beam, and returns how many there are. */
    int list(Beam beam, int most, int[] into) {
        int count = beam.copy(most, into, scores);
        sort(into, scores, count);
        return count;
    }
}
