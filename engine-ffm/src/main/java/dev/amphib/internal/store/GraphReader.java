package dev.amphib.internal.store;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.BitFieldCodes;
import dev.amphib.internal.codec.ByteCodes;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.EntryPoints;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.HubLists;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.PackedEdges;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Assembles a graph and its calibration from the sections of a file, in either format. */
final class GraphReader {
    private final Sections sections;
    private final Shape shape;
    private final int dimension;
    private final int nodes;
    private final boolean formatOne;

    private final Paging paging;

    GraphReader(Sections sections, Paging paging) {
        this.paging = paging;
        this.sections = sections;
        this.shape = sections.header().shape();
        this.dimension = shape.dimension();
        this.nodes = shape.nodes();
        this.formatOne = sections.header().version() == 1;
    }

    Graph graph() {
        VectorTable vectors = new VectorTable(
                sections.get(Section.VECTORS, VectorTable.bytes(shape.rows(), dimension, shape.half())),
                shape.metric() == Metric.COSINE
                        ? sections.get(Section.INVERSE_NORMS, VectorTable.inverseNormBytes(shape.rows()))
                        : null,
                dimension,
                shape.half(),
                paging);
        NodeTable nodeTable = new NodeTable(
                sections.get(Section.NODE_ROWS, NodeTable.bytes(nodes)),
                nodes < shape.rows() ? sections.get(Section.COPIES, NodeTable.bytes(shape.rows())) : null,
                paging);
        MemorySegment space = formatOne
                ? sections.checked(
                        Section.SPACE, SpaceSection.formatOneBytes(dimension), SpaceSection.formatOneBytes(dimension))
                : sections.checked(
                        Section.SPACE,
                        SpaceSection.bytes(dimension, 0),
                        SpaceSection.bytes(dimension, Basis.mostShortAxes(dimension)));
        Codes codes = codes(space);
        return new Graph(
                        shape.metric(),
                        vectors,
                        nodeTable,
                        SpaceSection.read(space, dimension),
                        codes,
                        edges(),
                        entries(codes))
                .withHubs(
                        codes instanceof BitFieldCodes fields && sections.has(Section.HUBS)
                                ? new HubLists(
                                        sections.get(Section.HUBS, Integer.BYTES, Long.MAX_VALUE),
                                        fields.book(),
                                        paging)
                                : null);
    }

    private @Nullable Codes codes(MemorySegment space) {
        if (!sections.has(Section.CODES)) {
            return null;
        }
        if (formatOne) {
            return new ByteCodes(
                    sections.get(Section.CODES, ByteCodes.bytes(nodes, dimension)),
                    nodes,
                    dimension,
                    SpaceSection.readAxisScales(space, dimension));
        }
        Codebook book =
                CodebookSection.decode(sections.checked(Section.CODEBOOK, 0, CodebookSection.MAX_BYTES), dimension);
        return new BitFieldCodes(
                book,
                sections.get(Section.CODES, BitFieldCodes.bytes(nodes, book.rowBytes())),
                sections.get(Section.CODE_FACTORS, BitFieldCodes.factorBytes(nodes)),
                paging);
    }

    private Edges edges() {
        int euclidean = shape.euclideanSlots();
        int dominators = shape.dominatorSlots();
        return formatOne
                ? new SlotEdges(
                        sections.get(Section.EDGES, SlotEdges.bytes(nodes, euclidean + dominators)),
                        euclidean,
                        dominators)
                : new PackedEdges(
                        sections.get(Section.EDGE_STARTS, PackedEdges.startBytes(nodes)),
                        sections.get(
                                Section.EDGES,
                                PackedEdges.bytes(nodes, shape.euclideanEdges() + shape.dominatorEdges())),
                        euclidean,
                        dominators,
                        paging);
    }

    private EntryPoints entries(@Nullable Codes codes) {
        MemorySegment entries =
                sections.checked(Section.ENTRIES, Integer.BYTES, (long) EntryPoints.MAX * Integer.BYTES);
        if (entries.byteSize() % Integer.BYTES != 0) {
            throw Faults.corrupt(sections.path(), "section entries has the wrong length");
        }
        EntryPoints points = EntryPoints.read(entries);
        return codes instanceof BitFieldCodes fields && sections.has(Section.ENTRY_CODES)
                ? points.with(fields.packed(
                        sections.get(Section.ENTRY_CODES, fields.packedBytes(points.size())), points.size()))
                : points;
    }

    Calibration calibration(Graph graph) {
        Section section = Section.stopRulesIn(sections.header().version());
        return formatOne && !sections.has(section)
                ? PoolCurveSection.decode(sections.checked(Section.CALIBRATION, 0, StopCurveSection.MAX_BYTES), graph)
                : StopCurveSection.decode(sections.checked(section, 0, StopCurveSection.MAX_BYTES), graph);
    }
}
