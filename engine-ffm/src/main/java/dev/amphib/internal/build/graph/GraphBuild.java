package dev.amphib.internal.build.graph;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Storage;
import dev.amphib.Vectors;
import dev.amphib.internal.build.ingest.AttributeImport;
import dev.amphib.internal.build.ingest.IdImport;
import dev.amphib.internal.build.ingest.NodeImport;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.ingest.VectorImport;
import dev.amphib.internal.build.partition.Partitioning;
import dev.amphib.internal.build.reuse.Ancestor;
import dev.amphib.internal.build.reuse.InheritedCode;
import dev.amphib.internal.build.reuse.InheritedEdges;
import dev.amphib.internal.codec.BitFieldCodes;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.EntryPoints;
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
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps of a build, in order, from the user's vectors to a searchable graph in a staged file. */
public final class GraphBuild {
    /** An upper bound on the scratch columns that exist at once. */
    private static final int SCRATCH_BYTES_PER_ROW = 48;

    private static final int BUILD_ENTRIES = 16;
    private static final int CHUNK = 1024;

    /**
     * A graph, with the header's description of it.
     *
     * @param routes those of an ancestor whose rows are like these, or else none
     */
    public record Result(Graph graph, Shape shape, List<Route> routes) {}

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
        if (attributeImport != null) {
            attributeImport.write(nodes, writer);
        }
        try (Scratch scratch = new Scratch(writer.folder())) {
            workers.stage("codes", 4L * nodes.size());
            InheritedCode code = ancestor == null
                    ? null
                    : InheritedCode.of(ancestor, () -> SpaceFit.centred(vectors, nodes), vectors, nodes);
            Encoding encoding = encode(code, vectors, nodes, scratch);
            InheritedEdges inherited = ancestor == null ? null : new InheritedEdges(ancestor, nodes, scratch, workers);
            Workspace workspace = encoding.toWorkspace(noEdges(nodes.size(), scratch));
            EntryPoints entries =
                    settings.hasEdges() ? link(workspace, inherited, scratch) : new EntryPoints(new int[1]);
            entries = write(entries, settings.hasEdges() ? encoding.codes() : null);

            EdgePacking packing = new EdgePacking(workspace, workers);
            Edges edges = packing.write(writer);
            return new Result(
                    new Graph(settings.metric(), vectors, nodes, encoding.space(), encoding.codes(), edges, entries),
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
                            packing.dominators()),
                    ancestor == null || code == null ? List.of() : ancestor.routes());
        }
    }

    /** Chooses a frame and a code, unless they are inherited, and puts every node in them. */
    private Encoding encode(@Nullable InheritedCode code, VectorTable vectors, NodeTable nodes, Scratch scratch) {
        if (code != null) {
            return Encoding.of(
                    code.space(),
                    code.quantiser(),
                    frame(vectors, nodes, code.space(), scratch),
                    writer,
                    scratch,
                    workers);
        }
        SpaceFit.Result fit = SpaceFit.of(settings, vectors, nodes, scratch, workers);
        VectorTable framed = frame(vectors, nodes, fit.space(), scratch);
        Quantiser quantiser = CodeTrial.choose(settings, fit, framed, writer.folder(), workers);
        return Encoding.of(fit.space(), quantiser, framed, writer, scratch, workers);
    }

    /** Adds both kinds of edge, and returns where searches should start. */
    private EntryPoints link(Workspace workspace, @Nullable InheritedEdges inherited, Scratch scratch) {
        IntColumn squaredNorms = NdgRule.squaredNorms(workspace.points(), scratch, workers);
        InsertionOrder order = InsertionOrder.of(squaredNorms, scratch);
        int[] longest = order.first(BUILD_ENTRIES);
        new EuclideanStage(workspace, inherited, settings, order, scratch).run(workers);
        workers.stage("repair", workspace.size());
        new Repair(workspace, longest[0], scratch).run(order, settings.pool(), workers);
        if (settings.dominatorSlots() > 0) {
            new DominatorStage(workspace, inherited, longest, settings.dominatorPool(), squaredNorms, scratch)
                    .run(workers);
        }
        return EntrySampler.pick(settings.metric(), workspace, inherited, order, workers);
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
