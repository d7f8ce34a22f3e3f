package dev.amphib.internal.search.walk;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.math.Keys;

/** Hands a walk's best nodes to the collector: the k best by code, and any within error of them. */
public final class Shortlist {
    private final Graph graph;
    private final NodeTable nodes;
    private final TopK sorter = new TopK();
    private int[] heads = {};

    public Shortlist(Graph graph) {
        this.graph = graph;
        this.nodes = graph.nodes();
    }

    /** Takes a margin in standard errors. Returns false if the collector's allowance left some out. */
    public boolean submit(Anms walk, double margin, Collector collector) {
        BeamSearch search = walk.search();
        Candidates candidates = search.candidates();
        int k = collector.query().k();
        nodes.require(search.beam().nodes(), search.beam().size());
        int kth = nodes.anyCopies()
                ? boundOfRows(search.beam(), k, collector.filter())
                : search.beam().bound(k);
        double error = search.error();
        int bound = kth == Keys.NONE + 1 ? kth : Math.min(kth, Keys.of((float) (Keys.score(kth) - margin * error)));
        if (collector.hasMinScore() && !walk.isRefined()) {
            bound = Math.max(
                    bound, Keys.of((float) (collector.minScoreIn(graph.space()) - StopRule.WIDE_MARGIN * error)));
        }
        int count = candidates.list(0, bound);
        boolean fits = count <= collector.allowance();
        if (!fits) {
            count = candidates.list(
                    0, Math.max(bound, search.beam().bound(Math.clamp(collector.allowance(), 1, Integer.MAX_VALUE))));
        }
        if (heads.length < count) {
            heads = new int[2 * count];
        }
        for (int i = 0; i < count; i++) {
            heads[i] = candidates.node(candidates.listed(i));
        }
        nodes.require(heads, count);
        // A loop of its own, so that the cache misses overlap.
        for (int i = 0; i < count; i++) {
            heads[i] = nodes.loneRow(heads[i]);
        }
        boolean acceptsAll = collector.filter().acceptsAll();
        for (int i = 0; i < count && collector.allowance() > 0; i++) {
            if (acceptsAll && heads[i] >= 0) {
                collector.collect(heads[i]);
                collector.charge(1);
            } else {
                collector.charge(collector.collectNode(
                        candidates.node(candidates.listed(i)), (int) Math.min(k, collector.allowance())));
            }
        }
        return fits && (collector.allowance() > 0 || !nodes.anyCopies());
    }

    /** A node with copies fills several places, so fewer than k nodes may be needed. */
    private int boundOfRows(Beam beam, int k, RowFilter filter) {
        boolean anyCopies = false;
        for (int i = 0; i < beam.size(); i++) {
            anyCopies |= nodes.hasCopies(beam.node(i));
        }
        if (!anyCopies) {
            return beam.bound(k);
        }
        sorter.reset(k);
        for (int i = 0; i < beam.size(); i++) {
            sorter.offer(beam.node(i), beam.key(i));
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
