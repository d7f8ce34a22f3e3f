package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.PackedEdges;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.paging.Paging;
import java.util.concurrent.atomic.LongAdder;

/** Copies a finished graph's edges from working memory into the file. */
final class EdgePacking {
    private static final int CHUNK = 4096;

    private final SlotEdges edges;
    private final int nodes;
    private final Workers workers;

    /** How many edges come before each chunk of nodes, and last how many there are in all. */
    private final long[] places;

    private final LongAdder dominators = new LongAdder();

    /** Counts the edges. */
    EdgePacking(Workspace workspace, Workers workers) {
        this.edges = workspace.edges();
        this.nodes = workspace.size();
        this.workers = workers;
        this.places = new long[Math.ceilDiv(nodes, CHUNK) + 1];
        workers.stage("packing", nodes);
        workers.forEach(nodes, CHUNK, (_, from, to) -> {
            Edges.Lister lister = edges.newLister();
            int[] targets = newTargets();
            int leading = 0;
            int all = 0;
            for (int node = from; node < to; node++) {
                leading += lister.list(node, edges.dominatorSlots(), 0, targets);
                all += lister.list(node, edges.dominatorSlots(), edges.euclideanSlots(), targets);
            }
            dominators.add(leading);
            places[from / CHUNK + 1] = all;
        });
        for (int chunk = 1; chunk < places.length; chunk++) {
            places[chunk] += places[chunk - 1];
        }
    }

    private static int[] newTargets() {
        return new int[2 * Limits.MAX_SLOTS + Kernels.SLACK];
    }

    long dominators() {
        return dominators.sum();
    }

    long euclidean() {
        return places[places.length - 1] - dominators();
    }

    PackedEdges write(IndexWriter writer) {
        PackedEdges packed = new PackedEdges(
                writer.add(Section.EDGE_STARTS, PackedEdges.startBytes(nodes)),
                writer.add(Section.EDGES, PackedEdges.bytes(nodes, dominators() + euclidean())),
                edges.euclideanSlots(),
                edges.dominatorSlots(),
                Paging.NONE);
        // Chunks that meet share a few bytes, so the even ones go first and then the odd.
        for (int parity : new int[] {0, 1}) {
            workers.forEach(nodes, CHUNK, (_, from, to) -> {
                if (from / CHUNK % 2 == parity) {
                    write(from, to, packed);
                }
            });
        }
        return packed;
    }

    private void write(int from, int to, PackedEdges packed) {
        Edges.Lister lister = edges.newLister();
        int[] targets = newTargets();
        long place = places[from / CHUNK];
        for (int node = from; node < to; node++) {
            int leading = lister.list(node, edges.dominatorSlots(), 0, targets);
            int count = lister.list(node, edges.dominatorSlots(), edges.euclideanSlots(), targets);
            place = packed.write(node, place, targets, leading, count);
        }
        workers.advance(to - from);
    }
}
