package dev.amphib.internal.search;

import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.kernel.Keys;

/** Hands a walk's best rows to be scored from their vectors: the k best by code, and any within error of them. */
final class Shortlist {
    private final NodeTable nodes;
    private final TopRows sorter = new TopRows();
    private int[] heads = {};

    Shortlist(NodeTable nodes) {
        this.nodes = nodes;
    }

    /**
     * Skips keys below the lowest. Returns false if the scorer's budget left some out.
     *
     * @param due how many of the leaders it takes to have k that qualify
     */
    boolean submit(GraphWalk walk, int k, int due, double margin, int lowest, RowFilter filter, RowScorer scorer) {
        int kth = nodes.anyCopies()
                ? boundOfRows(walk.leaders(), k, due, filter)
                : walk.leaders().bound(due);
        int bound = Math.max(
                lowest,
                kth == Keys.NONE + 1 ? kth : Math.min(kth, Keys.of((float) (Keys.score(kth) - margin * walk.error()))));
        Candidates candidates = walk.candidates();
        int count = candidates.list(0, bound);
        boolean fits = count <= scorer.allowance();
        if (!fits) {
            Leaders leaders = walk.leaders();
            count = candidates.list(
                    0, Math.max(bound, leaders.bound(Math.clamp(scorer.allowance(), 1, Integer.MAX_VALUE))));
        }
        if (heads.length < count) {
            heads = new int[2 * count];
        }
        // A loop of its own, so that the cache misses overlap.
        for (int i = 0; i < count; i++) {
            heads[i] = nodes.loneRow(candidates.node(candidates.listed(i)));
        }
        boolean acceptsAll = filter.acceptsAll();
        for (int i = 0; i < count; i++) {
            fits &= (acceptsAll && heads[i] >= 0)
                    ? scorer.add(heads[i])
                    : filter.submit(candidates.node(candidates.listed(i)), k, scorer);
        }
        return fits;
    }

    /** A node with copies fills several places, so fewer than k nodes may be needed. */
    private int boundOfRows(Leaders leaders, int k, int due, RowFilter filter) {
        boolean anyCopies = false;
        for (int i = 0; i < leaders.size(); i++) {
            anyCopies |= nodes.hasCopies(leaders.node(i));
        }
        if (!anyCopies) {
            return leaders.bound(due);
        }
        sorter.reset(due);
        for (int i = 0; i < leaders.size(); i++) {
            sorter.offer(leaders.node(i), leaders.key(i));
        }
        sorter.keepBest();
        for (int rank = 0, rows = 0; rank < sorter.size(); rank++) {
            rows += filter.countRows(sorter.row(rank), k - rows);
            if (rows == k) {
                return (int) sorter.score(rank);
            }
        }
        return Keys.NONE + 1;
    }
}
