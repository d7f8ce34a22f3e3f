package dev.amphib.internal.store.table;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.store.calibration.Route;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a search reads, whether from a finished file or one being built.
 *
 * @param codes absent where no code can tell neighbours apart
 */
public record Graph(
        Metric metric,
        VectorTable vectors,
        NodeTable nodes,
        Space space,
        @Nullable Codes codes,
        Edges edges,
        EntryPoints entries) {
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

    public Graph withHubs(@Nullable HubLists hubs) {
        return new Graph(metric, vectors, nodes, space, codes, edges, entries.withHubs(hubs));
    }

    /** Whether it has the entry points and hubs that a route starts from. */
    public boolean offers(Route route) {
        return route.entries() <= entries.size() && (!route.readsHubs() || entries.hubs() != null);
    }

    /** An index without them is always scanned. */
    public boolean hasEdges() {
        return edges.euclideanSlots() > 0;
    }
}
