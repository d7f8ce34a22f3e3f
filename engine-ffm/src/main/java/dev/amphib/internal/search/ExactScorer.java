package dev.amphib.internal.search;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;

/** Scores from the float32 vectors. */
public final class ExactScorer implements Scorer {
    private final Graph graph;
    private final double[] target;
    private final int[] rows = new int[MAX_BATCH];
    private final double[] raw = new double[MAX_BATCH + Kernels.SLACK];
    private boolean euclidean;
    private double offset;
    private double factor;

    public ExactScorer(Graph graph) {
        this.graph = graph;
        this.target = graph.vectors().newPoint();
    }

    @Override
    public void aimAlong(double[] direction) {
        System.arraycopy(direction, 0, target, 0, target.length);
        euclidean = false;
        offset = Points.dot(direction, graph.space().centre());
        factor = 1 / graph.space().unit();
    }

    @Override
    public void aimAt(double[] point) {
        System.arraycopy(point, 0, target, 0, target.length);
        useDistances();
    }

    public void aimAtNode(int node) {
        graph.readPoint(node, target);
        useDistances();
    }

    private void useDistances() {
        euclidean = true;
        offset = 0;
        factor = -0.5 / (graph.space().unit() * graph.space().unit());
    }

    @Override
    public void score(int[] nodes, int count, float[] scores) {
        for (int i = 0; i < count; i++) {
            rows[i] = graph.nodes().row(nodes[i]);
        }
        if (euclidean) {
            graph.vectors().squaredDistances(target, rows, count, raw);
        } else {
            graph.vectors().dots(target, rows, count, raw);
        }
        for (int i = 0; i < count; i++) {
            scores[i] = (float) ((raw[i] - offset) * factor);
        }
    }

    @Override
    public double error(int node, float score) {
        return Math.ulp(score);
    }

    @Override
    public boolean blurs(Pool pool) {
        return false;
    }
}
