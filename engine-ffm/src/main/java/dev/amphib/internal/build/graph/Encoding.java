package dev.amphib.internal.build.graph;

import dev.amphib.Metric;
import dev.amphib.internal.build.partition.Cells;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.store.CodebookSection;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.SpaceSection;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Objects;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * What a build derives from the framed points: their cells, codes and sketches, and the points that its edges are chosen on. Walks see
 * only what the codes hold, so where those drop most axes, the points do too.
 *
 * @param codes absent where no code can tell neighbours apart
 * @param isProjected whether the points are coordinates in the codes' basis
 */
record Encoding(
        Space space,
        @Nullable Codes codes,
        CellTable cells,
        @Nullable Sketches sketches,
        VectorTable points,
        boolean isProjected) {
    /** A sketch takes this share of the bytes of a code. */
    private static final double SKETCH_SHARE = 0.375;

    /** Takes the points in the order of their cells, and writes all but the edges. */
    static Encoding of(
            Metric metric,
            Space space,
            @Nullable Quantiser quantiser,
            VectorTable framed,
            Cells cells,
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
            Encoding plain = new Encoding(
                    space, null, cells.newTable(new Spread(new float[0], 1f / dimension), writer), null, framed, false);
            workers.forEach(
                    cells.groups(),
                    1,
                    (_, group, _) -> cells.describe(group, framed, plain.cells, (_, _, _, _) -> Cells.NO_CODE));
            return plain;
        }
        Codebook book = quantiser.book();
        Basis basis = book.basis();
        CoordinateSample residuals = cells.residuals(framed, basis, space);
        int sketchBytes = BitUtil.align((int) (SKETCH_SHARE * book.rowBytes()), Integer.BYTES) + Float.BYTES;
        // A distance would need one more number for each node.
        Quantiser sketcher = metric == Metric.EUCLIDEAN
                ? null
                : Quantiser.fit(residuals, 1, Math.min(sketchBytes, CodebookSection.MOST_SKETCH_BYTES))
                        .measured(residuals);
        writer.add(Section.CODEBOOK, CodebookSection.encode(book, sketcher == null ? null : sketcher.book()));
        int coded = framed.rows() + cells.entries();
        boolean isProjected = basis.dropsAxes() && basis.axes().length <= mostProjected(dimension);
        Encoding encoding = new Encoding(
                space,
                new Codes(
                        book,
                        writer.add(Section.CODES, Codes.bytes(coded, book.rowBytes())),
                        writer.add(Section.CODE_FACTORS, Codes.factorBytes(coded))),
                cells.newTable(residuals.spread(), writer),
                sketcher == null
                        ? null
                        : new Sketches(
                                sketcher.book(),
                                writer.add(
                                        Section.SKETCHES, (long) cells.blocks() * Sketches.blockBytes(sketcher.book())),
                                Paging.NONE.pagesOf(MemorySegment.NULL)),
                isProjected ? VectorTable.in(scratch, framed.rows(), basis.axes().length) : framed,
                isProjected);
        List<Encoder> encoders = workers.perWorker(() ->
                encoding.new Encoder(framed, quantiser.copy(), sketcher == null ? null : sketcher.copy(), workers));
        workers.forEach(
                cells.groups(),
                1,
                (worker, group, _) -> cells.describe(group, framed, encoding.cells, encoders.get(worker)));
        return encoding;
    }

    /** Encodes centres, and the nodes around them. For one thread. */
    private final class Encoder implements Cells.Encoder {
        private final VectorTable framed;
        private final Quantiser quantiser;
        private final @Nullable Quantiser sketcher;
        private final Workers workers;
        private final Basis.Projector projector;
        private final float[] centre;
        private final float[] coordinates;

        Encoder(VectorTable framed, Quantiser quantiser, @Nullable Quantiser sketcher, Workers workers) {
            this.framed = framed;
            this.quantiser = quantiser;
            this.sketcher = sketcher;
            this.workers = workers;
            this.projector = quantiser.book().basis().newProjector();
            this.centre = new float[quantiser.book().basis().coordinates()];
            this.coordinates = centre.clone();
        }

        @Override
        public int encode(int entry, double[] mean, int from, int to) {
            Codes written = Objects.requireNonNull(codes);
            projector.project(mean, centre);
            quantiser.encode(centre, Points.dot(mean, mean), written, framed.rows() + entry);
            double[] point = framed.newPoint();
            for (int node = from; node < to; node++) {
                framed.readPoint(node, point);
                projector.project(point, coordinates);
                quantiser.encode(coordinates, Points.dot(point, point), written, node);
                if (isProjected) {
                    points.write(node, coordinates);
                }
                if (sketcher != null && sketches != null) {
                    for (int j = 0; j < centre.length; j++) {
                        coordinates[j] -= centre[j];
                    }
                    sketcher.encode(coordinates, sketches, cells.firstBlock(entry), node - from);
                }
            }
            workers.advance(to - from);
            return framed.rows() + entry;
        }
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
