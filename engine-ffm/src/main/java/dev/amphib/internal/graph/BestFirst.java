package dev.amphib.internal.graph;

import dev.amphib.internal.collect.TopK;

/** Sorts a batch of nodes with their scores, best first; a tie goes to the lower node. */
final class BestFirst {
    private final TopK sorter = new TopK();

    void sort(int[] nodes, float[] scores, int count) {
        sorter.reset(Math.max(1, count));
        for (int i = 0; i < count; i++) {
            sorter.offer(nodes[i], scores[i]);
        }
        sorter.keepBestRounded(false);
        for (int i = 0; i < count; i++) {
            nodes[i] = sorter.row(i);
            scores[i] = (float) sorter.score(i);
        }
    }
}
