package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Points;

/** Scores from the stored vectors. */
public final class ExactScorer implements Scorer {
    private final Graph graph;
    private final double[] target;
    private final int[] rows = new int[MAX_BATCH];
    private final double[] raw = new double[MAX_BATCH + Kernels.SLACK];
    private boolean euclidean;
    private double offset;
    private double factor;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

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
        euclidean = true;
        offset = 0;
        factor = -0.5 / (graph.space().unit() * graph.space().unit());
    }

    /** A scorer of a graph's codes, or else of its vectors. */
    public static Scorer fastestOf(Graph graph) {
        Codes codes = graph.codes();
        return codes == null ? new ExactScorer(graph) : codes.newScorer(graph.space());
    }

    @Override
    public void fetch(int[] nodes, int count) {
        graph.nodes().require(nodes, count);
        for (int i = 0; i < count; i++) {
            rows[i] = graph.nodes().row(nodes[i]);
        }
        touched += graph.vectors().touch(rows, count);
    }

    @Override
    public void scoreFetched(int[] nodes, int count, float[] scores) {
        measure(count);
        for (int i = 0; i < count; i++) {
            scores[i] = (float) ((raw[i] - offset) * factor);
        }
    }

    private void measure(int count) {
        if (euclidean) {
            graph.vectors().squaredDistances(target, rows, count, raw);
        } else {
            graph.vectors().dots(target, rows, count, raw);
        }
    }

    @Override
    public double error(int node, float score) {
        return Math.ulp(score);
    }
}
