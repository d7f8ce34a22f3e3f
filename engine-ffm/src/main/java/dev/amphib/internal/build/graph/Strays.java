package dev.amphib.internal.build.graph;

import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.Beam;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.math.Keys;
import dev.amphib.internal.util.math.Points;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Finds the nodes that stand for small clusters which no search would come to. Such a cluster is the best answer in a direction of its
 * own, but is too small to move the centre of its cell, and the answers that a walk does find have no edge to it.
 */
final class Strays {
    private static final int MOST_TRIED = 2048;

    /** The last of a beam must score less than this share of what the node does. */
    private static final float BACKGROUND = 2f / 3;

    private static final int BEAM = StopRule.LEAST_BEAM;

    private final Workspace workspace;
    private final IntColumn squaredNorms;

    /** For each node that may be one, the bits of its own score's lead over the last of a beam, as a share of that score. */
    private final IntColumn isolations;

    Strays(Workspace workspace, IntColumn squaredNorms, Scratch scratch) {
        this.workspace = workspace;
        this.squaredNorms = squaredNorms;
        this.isolations = scratch.ints(workspace.size());
    }

    /** Takes the answers to a node's direction, best first, and the beam that holds them. Threads may check different nodes together. */
    void check(int node, int[] answers, int count, Beam beam) {
        boolean isAnswer = false;
        for (int i = 0; count >= BEAM && i < BEAM; i++) {
            isAnswer |= answers[i] == node;
        }
        if (isAnswer) {
            float own = (float) Math.sqrt(Float.intBitsToFloat(squaredNorms.get(node)));
            isolations.set(node, Float.floatToRawIntBits(1 - Keys.score(beam.bound(BEAM)) / own));
        }
    }

    /** Lists the most isolated among those that a search for their own direction does not start from. */
    void list(Graph graph) {
        TopK isolated = new TopK();
        isolated.reset(MOST_TRIED);
        IntStream.range(0, workspace.size())
                .filter(node -> Float.intBitsToFloat(isolations.get(node)) > 1 - BACKGROUND)
                .forEach(node -> isolated.offer(node, Float.intBitsToFloat(isolations.get(node))));
        isolated.keepBest();
        CellTable cells = Objects.requireNonNull(graph.cells());
        Anms anms = new Anms(graph);
        double[] direction = graph.vectors().newPoint();
        for (int rank = 0; rank < isolated.size() && cells.strays() < CellTable.MOST_STRAYS; rank++) {
            int node = isolated.row(rank);
            graph.readPoint(node, direction);
            Points.addScaled(direction, graph.space().centre(), -1);
            anms.start(
                            Query.of(direction, graph.metric(), BEAM),
                            Effort.EXACT,
                            Route.all(graph.edges()),
                            BEAM,
                            0,
                            Long.MAX_VALUE,
                            new int[0])
                    .feed();
            if (!anms.search().hasMet(node)) {
                cells.addStray(node);
            }
        }
    }
}
