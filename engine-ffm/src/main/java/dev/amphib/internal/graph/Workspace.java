package dev.amphib.internal.graph;

import dev.amphib.internal.codes.Codes;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.format.SlotEdges;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.search.GraphWalk;
import org.jspecify.annotations.Nullable;

/**
 * A graph under construction, in working memory.
 *
 * @param points each node's point, in the frame and in node order, so that neighbours share pages
 * @param codes absent where no code can tell neighbours apart
 */
record Workspace(VectorTable points, @Nullable Codes codes, SlotEdges edges) {
    int size() {
        return points.rows();
    }

    /** The fastest scorer there is. It takes targets that are in the frame already. */
    Scorer newScorer() {
        return codes == null ? new PointScorer(points) : codes.newScorer(Space.identity(points.dimension()));
    }

    GraphWalk newWalk(Scorer scorer) {
        return new GraphWalk(edges, size(), scorer);
    }

    /** Starts a walk on the Euclidean edges that will exhaust a pool. */
    void start(GraphWalk walk, Scorer scorer, int poolSize) {
        walk.start(scorer, 0, edges.euclideanSlots(), (double) poolSize * edges.euclideanSlots() / 2);
        walk.lead(poolSize, null);
    }
}
