package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.PackedEdges;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Assembles a graph and its calibration from the sections of a file. Of format 1 it reads only the vectors, so such a file is scanned. */
final class GraphReader {
    private static final int MOST_ENTRY_POINTS = 4096;

    final Graph graph;
    final Calibration calibration;

    private final Sections sections;
    private final Shape shape;
    private final Paging paging;

    GraphReader(Sections sections, Paging paging) {
        this.paging = paging;
        this.sections = sections;
        this.shape = sections.header().shape();
        int version = sections.header().version();
        CellTable cells = sections.has(Section.CELLS)
                ? new CellTable(sections.get(Section.CELLS, 0, Long.MAX_VALUE), true)
                : null;
        int coded = shape.nodes() + (cells == null ? 0 : cells.entries());
        MemorySegment rules = sections.checked(Section.CALIBRATION, 0, CalibrationSection.MAX_BYTES);
        if (version == 2 && shape.euclideanSlots() > 0) {
            MemorySegment entries = sections.checked(Section.ENTRIES, Integer.BYTES, MOST_ENTRY_POINTS * Integer.BYTES);
            FormatTwo converted = FormatTwo.read(
                    rules,
                    entries.asSlice(0, entries.byteSize() & -Integer.BYTES).toArray(INT));
            cells = converted.cells();
            this.calibration = converted.calibration();
        } else {
            this.calibration = version > 2 ? CalibrationSection.decode(rules) : Calibration.NONE;
        }
        List<Codebook> books = version > 1 && sections.has(Section.CODES)
                ? CodebookSection.decode(
                        sections.checked(Section.CODEBOOK, 0, CodebookSection.MAX_BYTES), shape.dimension())
                : List.of();
        this.graph = new Graph(
                shape.metric(),
                vectors(),
                new NodeTable(
                        sections.get(Section.NODE_ROWS, NodeTable.bytes(shape.nodes())),
                        shape.nodes() < shape.rows()
                                ? sections.get(Section.COPIES, NodeTable.bytes(shape.rows()))
                                : null,
                        paging),
                space(),
                books.isEmpty() ? null : codes(books.getFirst(), coded),
                version == 1 || cells == null ? SlotEdges.NONE : edges(),
                cells,
                books.size() < 2 ? null : sketches(books.getLast()));
    }

    private VectorTable vectors() {
        return new VectorTable(
                sections.get(Section.VECTORS, VectorTable.bytes(shape.rows(), shape.dimension(), shape.half())),
                shape.metric() == Metric.COSINE
                        ? sections.get(Section.INVERSE_NORMS, VectorTable.inverseNormBytes(shape.rows()))
                        : null,
                shape.dimension(),
                shape.half(),
                paging);
    }

    private Space space() {
        int dimension = shape.dimension();
        return SpaceSection.read(
                sections.checked(
                        Section.SPACE,
                        SpaceSection.bytes(dimension, 0),
                        SpaceSection.bytes(dimension, Basis.mostShortAxes(dimension))),
                dimension);
    }

    private Codes codes(Codebook book, int coded) {
        return new Codes(
                book,
                sections.get(Section.CODES, Codes.bytes(coded, book.rowBytes())),
                sections.get(Section.CODE_FACTORS, Codes.factorBytes(coded)),
                paging);
    }

    private Sketches sketches(Codebook book) {
        MemorySegment blocks = sections.get(Section.SKETCHES, 0, Long.MAX_VALUE);
        return new Sketches(book, blocks, paging.pagesOf(blocks));
    }

    private Edges edges() {
        return new PackedEdges(
                sections.get(Section.EDGE_STARTS, PackedEdges.startBytes(shape.nodes())),
                sections.get(
                        Section.EDGES,
                        PackedEdges.bytes(shape.nodes(), shape.euclideanEdges() + shape.dominatorEdges())),
                shape.euclideanSlots(),
                shape.dominatorSlots(),
                paging);
    }
}
