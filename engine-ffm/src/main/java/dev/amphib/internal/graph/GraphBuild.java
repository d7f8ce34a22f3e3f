package dev.amphib.internal.graph;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Storage;
import dev.amphib.Vectors;
import dev.amphib.internal.codes.BitFieldCodes;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.IndexWriter;
import dev.amphib.internal.format.Section;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.format.SpaceSection;
import dev.amphib.internal.ingest.AttributeImport;
import dev.amphib.internal.ingest.CopyFinder;
import dev.amphib.internal.ingest.IdImport;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.ingest.VectorImport;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.math.Half;
import dev.amphib.internal.partition.Partitioning;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.table.Edges;
import dev.amphib.internal.table.EntryPoints;
import dev.amphib.internal.table.Graph;
import dev.amphib.internal.table.IdTable;
import dev.amphib.internal.table.NodeTable;
import dev.amphib.internal.table.PackedEdges;
import dev.amphib.internal.table.SlotEdges;
import dev.amphib.internal.table.VectorTable;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The steps of a build, in order, from the user's vectors to a searchable graph in a staged file. */
public final class GraphBuild {
    /** An upper bound on the scratch columns that exist at once. */
    private static final int SCRATCH_BYTES_PER_ROW = 32;

    private static final int BUILD_ENTRIES = 16;
    private static final int CHUNK = 1024;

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
        NodeTable nodes = groupAndOrder(vectors);
        if (attributeImport != null) {
            attributeImport.write(nodes, writer);
        }
        try (Scratch scratch = new Scratch(writer.folder())) {
            workers.stage("codes", 4L * nodes.size());
            SpaceFit.Result fit = SpaceFit.of(settings, vectors, nodes, scratch, workers);
            Space space = fit.space();
            int dimension = vectors.dimension();
            SpaceSection.write(
                    space,
                    dimension,
                    writer.add(
                            Section.SPACE,
                            SpaceSection.bytes(dimension, space.wideAxes().size())));
            Encoding encoding =
                    Encoding.of(settings, fit, frame(vectors, nodes, space, scratch), writer, scratch, workers);
            Workspace workspace = encoding.toWorkspace(noEdges(nodes.size(), scratch));
            EntryPoints entries = settings.hasEdges() ? link(workspace, scratch) : new EntryPoints(new int[1]);
            entries = write(entries, settings.hasEdges() ? encoding.codes() : null);

            workers.stage("packing", nodes.size());
            EdgePacking packing = new EdgePacking(workspace);
            long euclidean = packing.count(0, settings.euclideanSlots());
            long dominators = packing.count(settings.dominatorSlots(), 0);
            Edges edges = packing.write(euclidean + dominators, writer, workers);
            return new Result(
                    new Graph(settings.metric(), vectors, nodes, space, encoding.codes(), edges, entries),
                    new Shape(
                            settings.metric(),
                            dimension,
                            vectors.rows(),
                            nodes.size(),
                            settings.euclideanSlots(),
                            settings.dominatorSlots(),
                            settings.pool(),
                            integerIds,
                            half,
                            euclidean,
                            dominators));
        }
    }

    /** Adds both kinds of edge, and returns where searches should start. */
    private EntryPoints link(Workspace workspace, Scratch scratch) {
        IntColumn squaredNorms = NdgRule.squaredNorms(workspace.points(), scratch, workers);
        InsertionOrder order = InsertionOrder.of(squaredNorms, scratch);
        int[] longest = order.first(BUILD_ENTRIES);
        new EuclideanStage(workspace, settings, order, scratch).run(workers);
        workers.stage("repair", workspace.size());
        new Repair(workspace, longest[0], scratch).run(order, settings.pool(), workers);
        if (settings.dominatorSlots() > 0) {
            DominatorStage.run(workspace, longest, settings.dominatorPool(), squaredNorms, workers);
        }
        return EntrySampler.pick(settings.metric(), workspace, order, workers);
    }

    private EntryPoints write(EntryPoints entries, @Nullable BitFieldCodes codes) {
        entries.write(writer.add(Section.ENTRIES, entries.bytes()));
        if (codes == null) {
            return entries;
        }
        BitFieldCodes copies =
                codes.packed(writer.add(Section.ENTRY_CODES, codes.packedBytes(entries.size())), entries.size());
        codes.copyTo(copies, entries.nodes());
        return entries.with(copies);
    }

    /** The most that the file and the working memory can need. */
    private long diskBytes(int rows, int dimension, @Nullable Ids ids) {
        int slots = settings.euclideanSlots() + settings.dominatorSlots();
        boolean isHalf = settings.storage() == Storage.FLOAT16 || settings.storage() == Storage.BFLOAT16;
        long bytes = VectorTable.bytes(rows, dimension, isHalf ? Half.FLOAT16 : null)
                + VectorTable.inverseNormBytes(rows)
                + 2 * NodeTable.bytes(rows)
                + BitFieldCodes.bytes(rows, CodeTrial.longestRow(dimension))
                + BitFieldCodes.factorBytes(rows)
                + PackedEdges.startBytes(rows)
                + PackedEdges.bytes(rows, (long) rows * slots)
                + VectorTable.bytes(rows, dimension, null)
                + VectorTable.bytes(rows, Encoding.mostProjected(dimension), null)
                + SlotEdges.bytes(rows, slots)
                + Partitioning.scratchBytes(rows, settings.pool())
                + (long) rows * SCRATCH_BYTES_PER_ROW;
        return ids == null ? bytes : bytes + IdTable.endBytes(rows) + IdTable.tableBytes(rows);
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

    private VectorTable frame(VectorTable vectors, NodeTable nodes, Space space, Scratch scratch) {
        VectorTable points = VectorTable.in(scratch, nodes.size(), vectors.dimension());
        workers.forEachCounted(nodes.size(), CHUNK, (_, from, to) -> {
            double[] point = vectors.newPoint();
            float[] narrowed = new float[vectors.dimension()];
            for (int node = from; node < to; node++) {
                vectors.readPoint(nodes.row(node), point);
                space.frameStored(point);
                Points.narrow(point, narrowed);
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
