package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;

/** Scores from the framed points, in float32. Distances between near points stay precise, as they subtract first. */
final class PointScorer implements Scorer {
    private final VectorTable points;
    private final float[] target;
    private boolean euclidean;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    PointScorer(VectorTable points) {
        this.points = points;
        this.target = new float[Points.padded(points.dimension())];
    }

    @Override
    public void aimAlong(double[] direction) {
        Points.narrow(direction, target);
        euclidean = false;
    }

    @Override
    public void aimAt(double[] point) {
        Points.narrow(point, target);
        euclidean = true;
    }

    /** From now on, scores are inner products with a node's point, at its full length. */
    void aimAlongNode(int node) {
        points.read(node, target);
        euclidean = false;
    }

    void aimAtNode(int node) {
        points.read(node, target);
        euclidean = true;
    }

    @Override
    public void fetch(int[] nodes, int count) {
        touched += points.touchWhole(nodes, count);
    }

    @Override
    public void scoreFetched(int[] nodes, int count, float[] scores) {
        points.single(target, euclidean, nodes, count, scores);
    }

    @Override
    public double error(int node, float score) {
        return Math.ulp(score);
    }
}
