package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.table.SlotEdges;
import dev.amphib.internal.store.table.VectorTable;
import org.jspecify.annotations.Nullable;

/**
 * A graph under construction, in working memory.
 *
 * @param points each node's point, in the frame and in node order, so that neighbours share pages
 * @param codes absent where no code can tell neighbours apart
 * @param hasWideAxes whether the frame has shrunk any axes
 */
record Workspace(VectorTable points, @Nullable Codes codes, SlotEdges edges, boolean hasWideAxes) {
    int size() {
        return points.rows();
    }

    /** The fastest scorer there is. It takes targets that are in the frame already. */
    Scorer newScorer() {
        return codes == null ? new PointScorer(points) : codes.newScorer(Space.identity(points.dimension()));
    }

    BeamSearch newWalk(Scorer scorer) {
        return new BeamSearch(edges, size(), scorer);
    }

    /** Starts a walk on the Euclidean edges that will exhaust a pool. */
    void start(BeamSearch walk, Scorer scorer, int poolSize) {
        walk.start(
                scorer, new Route(0, edges.euclideanSlots()), poolSize, (double) poolSize * edges.euclideanSlots() / 2);
    }
}
