package dev.amphib.internal.reuse;

import dev.amphib.internal.codes.BitFieldCodes;
import dev.amphib.internal.codes.Codebook;
import dev.amphib.internal.codes.CoordinateSample;
import dev.amphib.internal.codes.Quantiser;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.table.NodeTable;
import dev.amphib.internal.table.VectorTable;
import org.jspecify.annotations.Nullable;

/** An {@link Ancestor}'s frame and code. They are kept unchanged, so each merge is held against the rows that they were fitted on. */
public record InheritedCode(Space space, Quantiser quantiser) {
    /** How far the centre may have moved and the unit changed, in units, and by what share the code's noise may have grown. */
    private static final double MOST_DRIFT = 0.1;

    /**
     * Returns null unless the code suits the new nodes about as well as it did its own.
     *
     * @param centred the new nodes' own centre and unit
     */
    public static @Nullable InheritedCode of(Ancestor ancestor, Space centred, VectorTable vectors, NodeTable nodes) {
        Space space = ancestor.graph().space();
        double drift =
                Math.max(Points.distance(centred.centre(), space.centre()), Math.abs(centred.unit() - space.unit()));
        if (!(ancestor.graph().codes() instanceof BitFieldCodes codes
                && ancestor.isSizedLike(nodes.size())
                && drift <= MOST_DRIFT * space.unit())) {
            return null;
        }
        Codebook book = codes.book();
        int count = Math.min(nodes.size(), CoordinateSample.mostPoints(vectors.dimension()));
        double[] point = vectors.newPoint();
        CoordinateSample sample = new CoordinateSample(
                book.basis(),
                count,
                i -> {
                    vectors.readPoint(nodes.row(nodes.spread(i)), point);
                    space.frameStored(point);
                    return point;
                },
                space.wideAxes());
        Quantiser quantiser = Quantiser.of(book, sample);
        return quantiser.measured(sample).book().totalNoise() <= (1 + MOST_DRIFT) * book.totalNoise()
                ? new InheritedCode(space, quantiser)
                : null;
    }
}
