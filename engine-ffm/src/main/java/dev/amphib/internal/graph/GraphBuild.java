package dev.amphib.internal.graph;

import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.EdgeTable;
import dev.amphib.internal.format.EntryPoints;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IdTable;
import dev.amphib.internal.format.IndexWriter;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.Section;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The steps of a build, in order, from the user's vectors to a searchable graph in a staged file. */
public final class GraphBuild {
    /** An upper bound on the scratch columns that exist at once. */
    private static final int SCRATCH_BYTES_PER_ROW = 32;

    private static final int BUILD_ENTRIES = 16;

    /** A graph, with the header's description of it. */
    public record Result(Graph graph, Shape shape) {}

    private final Settings settings;
    private final IndexWriter writer;
    private final Workers workers;

    public GraphBuild(Settings settings, IndexWriter writer, Workers workers) {
        this.settings = settings;
        this.writer = writer;
        this.workers = workers;
    }

    public Result run(Vectors source, @Nullable Ids ids) {
        writer.requireSpace(diskBytes(source.size(), source.dimension(), ids));
        boolean integerIds = ids == null || IdImport.write(ids, source.size(), writer, workers);
        VectorTable vectors = importVectors(source);
        NodeTable nodes = groupAndOrder(vectors);
        try (Scratch scratch = new Scratch(writer.folder())) {
            workers.stage("codes", 4L * nodes.size());
            Graph graph = withCodes(withoutEdges(vectors, nodes));
            InsertionOrder order = InsertionOrder.of(graph, scratch, workers);
            IntColumn squaredNorms = NdgRule.squaredNorms(graph, scratch, workers);
            graph = graph.withEntries(new EntryPoints(order.first(BUILD_ENTRIES)));
            new EuclideanStage(graph, settings, order, scratch).run(workers);
            workers.stage("repair", nodes.size());
            new Repair(graph, scratch).run(order, settings.pool(), workers);
            if (settings.dominatorSlots() > 0) {
                DominatorStage.run(graph, settings.dominatorPool(), squaredNorms, workers);
            }
            graph = graph.withEntries(EntrySampler.pick(graph, order, workers));
            graph.entries().write(writer.add(Section.ENTRIES, graph.entries().bytes()));
            return new Result(graph, shapeOf(graph, integerIds));
        }
    }

    private long diskBytes(int rows, int dimension, @Nullable Ids ids) {
        long bytes = VectorTable.bytes(rows, dimension)
                + VectorTable.inverseNormBytes(rows)
                + 2 * NodeTable.bytes(rows)
                + CodeTable.bytes(rows, dimension)
                + EdgeTable.bytes(rows, settings.euclideanSlots() + settings.dominatorSlots())
                + (long) rows * SCRATCH_BYTES_PER_ROW;
        return ids == null ? bytes : bytes + IdTable.endBytes(rows) + IdTable.tableBytes(rows);
    }

    private VectorTable importVectors(Vectors source) {
        int rows = source.size();
        int dimension = source.dimension();
        workers.stage("reading", rows);
        VectorTable vectors = new VectorTable(
                writer.add(Section.VECTORS, VectorTable.bytes(rows, dimension)),
                settings.metric() == Metric.COSINE
                        ? writer.add(Section.INVERSE_NORMS, VectorTable.inverseNormBytes(rows))
                        : null,
                dimension);
        workers.forEachCounted(rows, 1024, (_, from, to) -> {
            float[] vector = new float[dimension];
            for (int row = from; row < to; row++) {
                Limits.readFinite(source, row, vector);
                vectors.write(row, vector);
            }
        });
        return vectors;
    }

    /** Makes one node of each group of copies, which would otherwise fill each other's edges. */
    private NodeTable groupAndOrder(VectorTable vectors) {
        int rows = vectors.rows();
        workers.stage("copies", rows);
        try (Scratch scratch = new Scratch(writer.folder())) {
            double[] point = vectors.newPoint();
            CopyFinder finder = new CopyFinder(
                    Vectors.of(rows, vectors.dimension(), (row, into) -> {
                        vectors.readPoint(row, point);
                        Points.narrow(point, into);
                    }),
                    scratch);
            IntColumn firstRows = scratch.ints(rows);
            IntColumn nextCopies = scratch.ints(rows);
            AtomicInteger distinct = new AtomicInteger();
            workers.inOrder(rows, row -> {
                int latest = finder.add(row);
                if (latest == NodeTable.NO_ROW) {
                    firstRows.set(distinct.getAndIncrement(), row);
                } else {
                    nextCopies.set(latest, row);
                }
            });
            int count = distinct.get();
            workers.stage("ordering", count);
            StorageOrder.arrange(vectors, firstRows, count, scratch, workers);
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

    private Graph withoutEdges(VectorTable vectors, NodeTable nodes) {
        Space space = SpaceFit.of(vectors, nodes, workers);
        space.write(writer.add(Section.SPACE, Space.bytes(vectors.dimension())), vectors.dimension());
        EdgeTable edges = new EdgeTable(
                writer.add(
                        Section.EDGES,
                        EdgeTable.bytes(nodes.size(), settings.euclideanSlots() + settings.dominatorSlots())),
                settings.euclideanSlots(),
                settings.dominatorSlots());
        int[] none = {};
        workers.forEach(nodes.size(), 4096, (_, from, to) -> {
            for (int node = from; node < to; node++) {
                edges.writeEuclidean(node, 0, none, 0);
                edges.writeDominators(node, none, 0);
            }
        });
        return new Graph(settings.metric(), vectors, nodes, space, null, edges, new EntryPoints(none));
    }

    private Graph withCodes(Graph graph) {
        if (!CodeTrial.passes(graph)) {
            return graph;
        }
        int nodes = graph.nodes().size();
        int dimension = graph.vectors().dimension();
        CodeTable codes = new CodeTable(writer.add(Section.CODES, CodeTable.bytes(nodes, dimension)), nodes, dimension);
        workers.forEachCounted(nodes, 4096, (_, from, to) -> {
            double[] point = graph.vectors().newPoint();
            for (int node = from; node < to; node++) {
                graph.readPoint(node, point);
                graph.space().toFrame(point, point);
                codes.write(node, point, graph.space().axisScales());
            }
        });
        return graph.withCodes(codes);
    }

    private Shape shapeOf(Graph graph, boolean integerIds) {
        int nodes = graph.nodes().size();
        return new Shape(
                settings.metric(),
                graph.vectors().dimension(),
                graph.vectors().rows(),
                nodes,
                settings.euclideanSlots(),
                settings.dominatorSlots(),
                settings.pool(),
                integerIds,
                graph.edges().count(nodes, 0, settings.euclideanSlots()),
                graph.edges().count(nodes, settings.dominatorSlots(), 0));
    }
}
