package dev.amphib.internal.search;

/** Offers a run of consecutive nodes to a pool. */
public final class NodeScan {
    private final int[] nodes = new int[Scorer.MAX_BATCH];
    private final float[] scores = Scorer.newScores();

    public void run(Scorer scorer, int from, int to, Pool pool) {
        for (int start = from; start < to; start += nodes.length) {
            int count = Math.min(nodes.length, to - start);
            for (int i = 0; i < count; i++) {
                nodes[i] = start + i;
            }
            scorer.score(nodes, count, scores);
            pool.admit(nodes, scores, count);
        }
    }
}
