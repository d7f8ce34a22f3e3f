package dev.amphib.internal.build.reuse;

import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An {@link Ancestor}'s frame and code. They are kept unchanged, so each merge is held against the rows that they were fitted on. */
public record InheritedCode(Space space, Quantiser quantiser) {
    /** How far the centre may have moved and the unit changed, in units, and by what share the code's noise may have grown. */
    private static final double MOST_DRIFT = 0.1;

    /**
     * Returns null unless the code suits the new nodes about as well as it did its own.
     *
     * @param centred finds the new nodes' own centre and unit
     */
    public static @Nullable InheritedCode of(
            Ancestor ancestor, Supplier<Space> centred, VectorTable vectors, NodeTable nodes) {
        Codes codes = ancestor.graph().codes();
        if (codes == null || !ancestor.isSizedLike(nodes.size())) {
            return null;
        }
        Space space = ancestor.graph().space();
        Space own = centred.get();
        if (!(Math.max(Points.distance(own.centre(), space.centre()), Math.abs(own.unit() - space.unit()))
                <= MOST_DRIFT * space.unit())) {
            return null;
        }
        Codebook book = codes.book();
        CoordinateSample sample = Graph.sample(vectors, nodes, space, book.basis());
        Quantiser quantiser = Quantiser.of(book, sample);
        return quantiser.measured(sample).book().totalNoise() <= (1 + MOST_DRIFT) * book.totalNoise()
                ? new InheritedCode(space, quantiser)
                : null;
    }
}
