package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.format.Calibration;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.rules.Route;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Turns a request into a route and a pool size, and prices a walk against a scan. It remembers its last plan. */
public final class Planner {
    /** Overheads beside the arithmetic, as the bytes that could be scored in the same time. */
    private static final int WALK_OVERHEAD_BYTES = 200;

    private static final int SCAN_OVERHEAD_BYTES = 64;

    private static final double UNFAMILIAR_SHORTFALL = 0.35;
    private static final int CAUTIOUS_EF = 400;

    private final Graph graph;
    private final Calibration calibration;
    private final @Nullable Route chosenEdges;
    private @Nullable Request request;
    private int k;
    private Curve curve;
    private int entries;
    private int euclideanSteps;
    private int ef;
    private boolean isCalibrated;
    private boolean scansWithoutFilter;

    /** Takes the edge counts that the user chose when opening the index, if any. */
    public Planner(Graph graph, Calibration calibration, @Nullable Route chosenEdges) {
        this.graph = graph;
        this.calibration = calibration;
        this.chosenEdges = chosenEdges;
        this.curve = calibration.standard();
    }

    /** The cost of scanning rows, in the unit of {@link Curve#work}. */
    public static double scanWork(Graph graph, double rows) {
        int rowBytes = graph.vectors().rowBytes();
        CodeTable codes = graph.codes();
        return rows
                * (rowBytes + SCAN_OVERHEAD_BYTES)
                / ((codes == null ? rowBytes : codes.rowBytes()) + WALK_OVERHEAD_BYTES);
    }

    public void plan(Request request, int k) {
        if (k == this.k && request.equals(this.request)) {
            return;
        }
        this.request = request;
        this.k = k;
        curve = calibration.standard();
        isCalibrated = request.ef() == Request.UNSET
                && chosenEdges == null
                && request.euclideanSteps() == Request.UNSET
                && request.entries() == Request.UNSET;
        if (request.ef() != Request.UNSET) {
            ef = Math.max(k, request.ef());
            entries = Math.max(curve.route().entries(), ef);
            scansWithoutFilter = ef >= graph.nodes().size() / 2;
        } else {
            chooseCurve(request.recall(), isCalibrated ? calibration.curves().size() : 1);
            entries = curve.route().entries();
            scansWithoutFilter = request.recall() >= 1
                    || work(ef) >= scanWork(graph, graph.vectors().rows());
        }
        entries = Math.min(
                request.entries() == Request.UNSET ? entries : request.entries(),
                graph.entries().size());
        euclideanSteps =
                request.euclideanSteps() == Request.UNSET ? curve.route().euclideanSteps() : request.euclideanSteps();
    }

    private void chooseCurve(double recall, int candidates) {
        ef = curve.efFor(k, recall);
        for (int i = 1; i < candidates; i++) {
            Curve other = calibration.curves().get(i);
            int otherEf = other.efFor(k, recall);
            if (otherEf != Curve.UNREACHED && other.work(otherEf) < work(ef)) {
                curve = other;
                ef = otherEf;
            }
        }
    }

    public boolean scansWithoutFilter() {
        return scansWithoutFilter;
    }

    /**
     * Walks by the plan, with a pool that a filter may have enlarged. Where stored vectors stood in for queries, one whose
     * best find is far weaker than any of theirs is unlike them, and their lean settings are not trusted with it.
     */
    public Pool walk(Anms anms, double[] query, int poolSize) {
        Pool pool = anms.search(
                query, chosenEdges == null ? curve.route() : chosenEdges, entries, euclideanSteps, poolSize);
        float weakest = calibration.weakestBest();
        if (isCalibrated
                && !calibration.fromSample()
                && pool.score(0) < weakest - UNFAMILIAR_SHORTFALL * Math.abs(weakest)) {
            int cautious = Math.max(poolSize, Math.max(CAUTIOUS_EF, 2 * k));
            return anms.search(
                    query, calibration.standard().route(), graph.entries().size(), 0, cautious);
        }
        return pool;
    }

    public int ef() {
        return ef;
    }

    double work(int poolSize) {
        return poolSize == Curve.UNREACHED ? Double.POSITIVE_INFINITY : curve.work(poolSize);
    }

    @Override
    public String toString() {
        int degree = curve.route().dominators() + curve.route().euclidean();
        return scansWithoutFilter
                ? "scan"
                : String.format(
                        Locale.ROOT,
                        "ef %d, R %d, alpha %.2f, m %d, %d entry points",
                        ef,
                        degree,
                        (double) curve.route().dominators() / degree,
                        euclideanSteps,
                        entries);
    }
}
