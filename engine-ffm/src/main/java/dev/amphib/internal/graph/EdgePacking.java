package dev.amphib.internal.graph;

import dev.amphib.internal.format.IndexWriter;
import dev.amphib.internal.format.Section;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.paging.Paging;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.Edges;
import dev.amphib.internal.table.PackedEdges;
import dev.amphib.internal.table.SlotEdges;
import java.util.stream.IntStream;

/** Copies a finished graph's edges from working memory into the file. */
final class EdgePacking {
    private final Edges.Lister lister;
    private final SlotEdges edges;
    private final int nodes;
    private final int[] targets = new int[2 * Limits.MAX_SLOTS + Kernels.SLACK];

    EdgePacking(Workspace workspace) {
        this.edges = workspace.edges();
        this.lister = edges.newLister();
        this.nodes = workspace.size();
    }

    /** How many edges all nodes have, among their best of each kind. */
    long count(int dominators, int euclidean) {
        return IntStream.range(0, nodes)
                .mapToLong(node -> lister.list(node, dominators, euclidean, targets))
                .sum();
    }

    PackedEdges write(long total, IndexWriter writer, Workers workers) {
        PackedEdges packed = new PackedEdges(
                writer.add(Section.EDGE_STARTS, PackedEdges.startBytes(nodes)),
                writer.add(Section.EDGES, PackedEdges.bytes(nodes, total)),
                edges.euclideanSlots(),
                edges.dominatorSlots(),
                Paging.NONE);
        long[] place = {0};
        workers.inOrder(nodes, node -> {
            int dominators = lister.list(node, edges.dominatorSlots(), 0, targets);
            int count = lister.list(node, edges.dominatorSlots(), edges.euclideanSlots(), targets);
            place[0] = packed.write(node, place[0], targets, dominators, count);
        });
        return packed;
    }
}
