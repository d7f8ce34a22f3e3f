package dev.amphib.internal.store.table;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Space;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a search reads, whether from a finished file or one being built.
 *
 * @param codes absent where no code can tell neighbours apart
 * @param cells absent from rows that are only ever scanned whole
 */
public record Graph(
        Metric metric,
        VectorTable vectors,
        NodeTable nodes,
        Space space,
        @Nullable Codes codes,
        Edges edges,
        @Nullable CellTable cells,
        @Nullable Sketches sketches) {
    public void readPoint(int node, double[] into) {
        vectors.readPoint(nodes.row(node), into);
    }

    /** An even sample of some nodes, in a frame and a basis. */
    public static CoordinateSample sample(VectorTable vectors, NodeTable nodes, Space space, Basis basis) {
        double[] point = vectors.newPoint();
        return new CoordinateSample(
                basis,
                Math.min(nodes.size(), CoordinateSample.mostPoints(vectors.dimension())),
                i -> {
                    vectors.readPoint(nodes.row(nodes.spread(i)), point);
                    space.frameStored(point);
                    return point;
                },
                space.wideAxes());
    }

    /** An index without them is always scanned. */
    public boolean hasEdges() {
        return edges.euclideanSlots() > 0;
    }
}
