package dev.amphib.internal.build.ingest;

import dev.amphib.Vectors;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes one node of each group of copies, which would otherwise fill each other's edges. */
public record NodeImport(IndexWriter writer, Workers workers) {
    private static final int CHUNK = 1024;

    /** Writes the nodes in the order of their rows, until they are {@link #renumber}ed. */
    public NodeTable run(VectorTable vectors) {
        int rows = vectors.rows();
        workers.stage("copies", 2L * rows);
        try (Scratch scratch = new Scratch(writer.folder())) {
            MemorySegment hashes = hash(vectors, scratch);
            CopyFinder finder = new CopyFinder(pointsOf(vectors), scratch);
            IntColumn firstRows = scratch.ints(rows);
            IntColumn nextCopies = scratch.ints(rows);
            AtomicInteger distinct = new AtomicInteger();
            workers.inOrder(rows, row -> {
                int latest = finder.add(row, hashes.getAtIndex(ValueLayout.JAVA_LONG, row));
                if (latest == NodeTable.NO_ROW) {
                    firstRows.set(distinct.getAndIncrement(), row);
                } else {
                    nextCopies.set(latest, row);
                }
            });
            int count = distinct.get();
            NodeTable nodes = new NodeTable(
                    writer.add(Section.NODE_ROWS, NodeTable.bytes(count)),
                    count < rows
                            ? writer.add(Section.COPIES, NodeTable.bytes(rows)).copyFrom(nextCopies.segment())
                            : null);
            for (int node = 0; node < count; node++) {
                nodes.setRow(node, firstRows.get(node));
            }
            return nodes;
        }
    }

    /** Takes the old number of each new one, and overwrites that. */
    public static void renumber(NodeTable nodes, IntColumn order) {
        for (int node = 0; node < nodes.size(); node++) {
            order.set(node, nodes.row(order.get(node)));
        }
        for (int node = 0; node < nodes.size(); node++) {
            nodes.setRow(node, order.get(node));
        }
    }

    /** The rows' points in float32, for one thread. */
    private static Vectors pointsOf(VectorTable vectors) {
        double[] point = vectors.newPoint();
        return Vectors.of(vectors.rows(), vectors.dimension(), (row, into) -> {
            vectors.readPoint(row, point);
            Points.narrow(point, into);
        });
    }

    private MemorySegment hash(VectorTable vectors, Scratch scratch) {
        MemorySegment hashes = scratch.bytes((long) vectors.rows() * Long.BYTES);
        workers.forEachCounted(vectors.rows(), CHUNK, (_, from, to) -> {
            Vectors points = pointsOf(vectors);
            float[] narrowed = new float[vectors.dimension()];
            for (int row = from; row < to; row++) {
                points.read(row, narrowed);
                hashes.setAtIndex(ValueLayout.JAVA_LONG, row, CopyFinder.hash(narrowed));
            }
        });
        return hashes;
    }
}
