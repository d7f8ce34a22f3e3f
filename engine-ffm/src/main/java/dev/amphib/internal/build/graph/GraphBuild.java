package dev.amphib.internal.build.graph;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.Vectors;
import dev.amphib.internal.build.ingest.AttributeImport;
import dev.amphib.internal.build.ingest.IdImport;
import dev.amphib.internal.build.ingest.NodeImport;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.ingest.VectorImport;
import dev.amphib.internal.build.partition.CellClustering;
import dev.amphib.internal.build.partition.Cells;
import dev.amphib.internal.build.partition.Partitioning;
import dev.amphib.internal.build.reuse.Ancestor;
import dev.amphib.internal.build.reuse.InheritedCode;
import dev.amphib.internal.build.reuse.InheritedEdges;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.IdTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.PackedEdges;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Half;
import dev.amphib.internal.util.math.Points;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The steps of a build, in order, from the user's vectors to a searchable graph in a staged file. */
public final class GraphBuild {
    /** An upper bound on the scratch columns that exist at once. */
    private static final int SCRATCH_BYTES_PER_ROW = 48;

    private static final int BUILD_ENTRIES = 16;
    private static final int CHUNK = 1024;

    /** Length decides so much of an inner product that cells must part rows by it. */
    private static final double LENGTH_WEIGHT = 2;

    /** A graph, with the header's description of it. */
    public record Result(Graph graph, Shape shape) {}

    private final Settings settings;
    private final @Nullable Ancestor ancestor;
    private final IndexWriter writer;
    private final Workers workers;

    public GraphBuild(Settings settings, @Nullable Ancestor ancestor, IndexWriter writer, Workers workers) {
        this.ancestor = ancestor;
        this.settings = settings;
        this.writer = writer;
        this.workers = workers;
    }

    public Result run(Vectors source, @Nullable Ids ids, @Nullable Attributes attributes) {
        VectorImport vectorImport = new VectorImport(source, settings.metric(), workers);
        writer.requireSpace(diskBytes(source.size(), source.dimension(), ids));
        boolean integerIds = ids == null || IdImport.write(ids, source.size(), writer, workers);
        AttributeImport attributeImport =
                attributes == null || attributes.types().isEmpty()
                        ? null
                        : new AttributeImport(attributes, source.size(), workers);
        Half half = vectorImport.choose(settings.storage());
        VectorTable vectors = vectorImport.write(half, writer);
        NodeTable nodes = new NodeImport(writer, workers).run(vectors);

        try (Scratch scratch = new Scratch(writer.folder())) {
            workers.stage("axes", nodes.size());
            InheritedCode code = ancestor == null
                    ? null
                    : InheritedCode.of(ancestor, () -> SpaceFit.centred(vectors, nodes), vectors, nodes);
            Encoding encoding = encode(code, vectors, nodes, scratch);
            if (attributeImport != null) {
                attributeImport.write(nodes, writer);
            }
            InheritedEdges inherited = ancestor == null ? null : new InheritedEdges(ancestor, nodes, scratch, workers);
            Workspace workspace = encoding.toWorkspace(noEdges(nodes.size(), scratch));
            Strays strays = settings.hasEdges() ? link(workspace, inherited, scratch) : null;

            EdgePacking packing = new EdgePacking(workspace, workers);
            Edges edges = packing.write(writer);
            Graph graph = new Graph(
                    settings.metric(),
                    vectors,
                    nodes,
                    encoding.space(),
                    encoding.codes(),
                    edges,
                    encoding.cells(),
                    encoding.sketches());
            if (strays != null && settings.metric() != Metric.EUCLIDEAN) {
                strays.list(graph);
            }
            return new Result(
                    graph,
                    new Shape(
                            settings.metric(),
                            vectors.dimension(),
                            vectors.rows(),
                            nodes.size(),
                            settings.euclideanSlots(),
                            settings.dominatorSlots(),
                            settings.pool(),
                            integerIds,
                            half,
                            packing.euclidean(),
                            packing.dominators()));
        }
    }

    /** Chooses a frame and a code, unless they are inherited, numbers the nodes by their cells, and encodes them. */
    private Encoding encode(@Nullable InheritedCode code, VectorTable vectors, NodeTable nodes, Scratch scratch) {
        SpaceFit.Result fit = code == null ? SpaceFit.of(settings, vectors, nodes, scratch, workers) : null;
        Space space = fit == null ? Objects.requireNonNull(code).space() : fit.space();
        Cells cells;
        try (Scratch working = new Scratch(writer.folder())) {
            cells = CellClustering.of(
                    frame(vectors, nodes, space, settings.metric() != Metric.EUCLIDEAN, working), scratch, workers);
        }
        NodeImport.renumber(nodes, cells.order());
        workers.stage("codes", 3L * nodes.size());
        VectorTable framed = frame(vectors, nodes, space, false, scratch);
        Quantiser quantiser = fit == null
                ? Objects.requireNonNull(code).quantiser()
                : CodeTrial.choose(settings, fit, framed, writer.folder(), workers);
        return Encoding.of(settings.metric(), space, quantiser, framed, cells, writer, scratch, workers);
    }

    /** Adds both kinds of edge, and returns what that showed of the strays. */
    private Strays link(Workspace workspace, @Nullable InheritedEdges inherited, Scratch scratch) {
        IntColumn squaredNorms = NdgRule.squaredNorms(workspace.points(), scratch, workers);
        InsertionOrder order = InsertionOrder.of(squaredNorms, scratch);
        int[] longest = order.first(BUILD_ENTRIES);
        new EuclideanStage(workspace, inherited, settings, order, scratch).run(workers);
        workers.stage("repair", workspace.size());
        new Repair(workspace, longest[0], scratch).run(order, settings.pool(), workers);
        Strays strays = new Strays(workspace, squaredNorms, scratch);
        if (settings.dominatorSlots() > 0) {
            new DominatorStage(workspace, inherited, longest, settings.dominatorPool(), squaredNorms, strays, scratch)
                    .run(workers);
        }
        return strays;
    }

    /** The most that the file and the working memory can need. */
    private long diskBytes(int rows, int dimension, @Nullable Ids ids) {
        int slots = settings.euclideanSlots() + settings.dominatorSlots();
        boolean isHalf = settings.storage() == Storage.FLOAT16 || settings.storage() == Storage.BFLOAT16;
        long bytes = VectorTable.bytes(rows, dimension, isHalf ? Half.FLOAT16 : null)
                + VectorTable.inverseNormBytes(rows)
                + 2 * NodeTable.bytes(rows)
                // Sketches and the cells' centres together take less than the codes.
                + 2 * Codes.bytes(rows, CodeTrial.longestRow(dimension))
                + Codes.factorBytes(rows)
                + PackedEdges.startBytes(rows)
                + PackedEdges.bytes(rows, (long) rows * slots)
                + VectorTable.bytes(rows, dimension, null)
                + VectorTable.bytes(rows, Encoding.mostProjected(dimension), null)
                + SlotEdges.bytes(rows, slots)
                + Partitioning.scratchBytes(rows, settings.pool())
                + (long) rows * SCRATCH_BYTES_PER_ROW;
        return ids == null ? bytes : bytes + IdTable.endBytes(rows) + IdTable.tableBytes(rows);
    }

    /** The nodes' points in the frame, perhaps with their lengths as one more coordinate. */
    private VectorTable frame(VectorTable vectors, NodeTable nodes, Space space, boolean withLength, Scratch scratch) {
        int dimension = vectors.dimension();
        VectorTable points = VectorTable.in(scratch, nodes.size(), dimension + (withLength ? 1 : 0));
        workers.forEachCounted(nodes.size(), CHUNK, (_, from, to) -> {
            double[] point = vectors.newPoint();
            float[] narrowed = new float[dimension + 1];
            for (int node = from; node < to; node++) {
                vectors.readPoint(nodes.row(node), point);
                space.frameStored(point);
                Points.narrow(point, narrowed, dimension);
                narrowed[dimension] = (float) (LENGTH_WEIGHT * Points.norm(point));
                points.write(node, narrowed);
            }
        });
        return points;
    }

    private SlotEdges noEdges(int nodes, Scratch scratch) {
        SlotEdges edges = new SlotEdges(
                scratch.bytes(SlotEdges.bytes(nodes, settings.euclideanSlots() + settings.dominatorSlots())),
                settings.euclideanSlots(),
                settings.dominatorSlots());
        int[] none = {};
        workers.forEachCounted(nodes, CHUNK, (_, from, to) -> {
            for (int node = from; node < to; node++) {
                edges.writeEuclidean(node, 0, none, 0);
                edges.writeDominators(node, none, 0);
            }
        });
        return edges;
    }
}
