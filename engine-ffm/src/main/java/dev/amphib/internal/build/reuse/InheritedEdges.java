package dev.amphib.internal.build.reuse;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;

/** An {@link Ancestor}'s edges between the nodes that have survived, under their new numbers. A new node has none. */
public final class InheritedEdges implements Edges {
    private static final int CHUNK = 4096;

    private final Edges edges;

    /** Each new node's old number + 1, or 0. */
    private final IntColumn olds;

    /** Each old node's new number + 1, or 0. */
    private final IntColumn news;

    /** They last as long as the scratch. */
    public InheritedEdges(Ancestor ancestor, NodeTable nodes, Scratch scratch, Workers workers) {
        NodeTable oldNodes = ancestor.graph().nodes();
        this.edges = ancestor.graph().edges();

        this.olds = scratch.ints(nodes.size());
        this.news = scratch.ints(oldNodes.size());
        IntColumn nodeOfOldRow = scratch.ints(ancestor.graph().vectors().rows());
        workers.forEach(oldNodes.size(), CHUNK, (_, from, to) -> {
            for (int old = from; old < to; old++) {
                for (int row = oldNodes.row(old); row != NodeTable.NO_ROW; row = oldNodes.nextCopy(row)) {
                    nodeOfOldRow.set(row, old);
                }
            }
        });
        workers.forEach(nodes.size(), CHUNK, (_, from, to) -> {
            for (int node = from; node < to; node++) {
                int oldRow = oldRowOf(ancestor, nodes, node);
                if (oldRow != NodeTable.NO_ROW) {
                    olds.set(node, nodeOfOldRow.get(oldRow) + 1);
                    news.set(nodeOfOldRow.get(oldRow), node + 1);
                }
            }
        });
    }

    /** The old row of any of a node's copies. */
    private static int oldRowOf(Ancestor ancestor, NodeTable nodes, int node) {
        int oldRow = NodeTable.NO_ROW;
        for (int row = nodes.row(node);
                row != NodeTable.NO_ROW && oldRow == NodeTable.NO_ROW;
                row = nodes.nextCopy(row)) {
            oldRow = ancestor.oldRowOf().applyAsInt(row);
        }
        return oldRow;
    }

    @Override
    public int euclideanSlots() {
        return edges.euclideanSlots();
    }

    @Override
    public int dominatorSlots() {
        return edges.dominatorSlots();
    }

    @Override
    public Lister newLister() {
        return new Renumbering();
    }

    private final class Renumbering implements Lister {
        private final Lister lister = edges.newLister();
        private final int[] oldNodes = new int[MAX_NODES + Kernels.SLACK];

        @Override
        public void fetch(int[] nodes, int count, int dominators, int euclidean) {
            lister.fetch(oldNodes, renumber(nodes, count, olds, oldNodes), dominators, euclidean);
        }

        @Override
        public int listFetched(int[] out) {
            return renumber(out, lister.listFetched(out), news, out);
        }

        /** Leaves out the nodes that have no number, and returns how many are left. */
        private static int renumber(int[] nodes, int count, IntColumn numbers, int[] into) {
            int kept = 0;
            for (int i = 0; i < count; i++) {
                int number = numbers.get(nodes[i]);
                into[kept] = number - 1;
                kept += number == 0 ? 0 : 1;
            }
            return kept;
        }
    }
}
