package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.BitFieldCodes;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.CodebookSection;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.SpaceSection;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The frame and codes of a build, and the points that its edges are chosen on. Walks see only what the codes hold, so where those drop most
 * axes, the points do too.
 *
 * @param codes absent where no code can tell neighbours apart
 * @param isProjected whether the points are coordinates in the codes' basis
 */
record Encoding(Space space, @Nullable BitFieldCodes codes, VectorTable points, boolean isProjected) {
    private static final int CHUNK = 1024;

    /** Writes the frame, and each framed point in a code if there is one. */
    static Encoding of(
            Space space,
            @Nullable Quantiser quantiser,
            VectorTable framed,
            IndexWriter writer,
            Scratch scratch,
            Workers workers) {

        int dimension = framed.dimension();
        SpaceSection.write(
                space,
                dimension,
                writer.add(
                        Section.SPACE,
                        SpaceSection.bytes(dimension, space.wideAxes().size())));
        if (quantiser == null) {
            return new Encoding(space, null, framed, false);
        }
        Codebook book = quantiser.book();
        Basis basis = book.basis();
        int nodes = framed.rows();
        writer.add(Section.CODEBOOK, CodebookSection.encode(book));
        if (basis.isLong()) {
            writer.add(Section.HAS_LONG_HEAD, 1);
        }
        BitFieldCodes codes = new BitFieldCodes(
                book,
                writer.add(Section.CODES, BitFieldCodes.bytes(nodes, book.rowBytes())),
                writer.add(Section.CODE_FACTORS, BitFieldCodes.factorBytes(nodes)));
        boolean isProjected = basis.dropsAxes() && basis.axes().length <= mostProjected(dimension);
        VectorTable points = isProjected ? VectorTable.in(scratch, nodes, basis.axes().length) : framed;
        List<Quantiser> quantisers = workers.perWorker(quantiser::copy);
        workers.forEachCounted(nodes, CHUNK, (worker, from, to) -> {
            Basis.Projector projector = basis.newProjector();
            double[] point = framed.newPoint();
            float[] coordinates = new float[basis.coordinates()];
            for (int node = from; node < to; node++) {
                framed.readPoint(node, point);
                projector.project(point, coordinates);
                quantisers.get(worker).encode(coordinates, Points.dot(point, point), codes, node);
                if (isProjected) {
                    points.write(node, coordinates);
                }
            }
        });
        return new Encoding(space, codes, points, isProjected);
    }

    /** With more axes than this, projections would not repay their scratch. */
    static int mostProjected(int dimension) {
        return Math.min(dimension / 2, Basis.mostAxes(dimension));
    }

    Workspace toWorkspace(SlotEdges edges) {
        return new Workspace(
                points,
                codes != null && isProjected ? codes.byCoordinates() : codes,
                edges,
                !space.wideAxes().isEmpty());
    }
}
