package dev.amphib.internal.search;

import dev.amphib.internal.codes.Codes;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.Calibration;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.rules.StopCurves;
import dev.amphib.internal.rules.StopRule;
import org.jspecify.annotations.Nullable;

/** Turns a request into a plan, and prices a walk against a scan. It remembers its last plan. */
public final class Planner {
    /** What a walk spends on a node beside its arithmetic, as the bytes that could be scored in the same time. */
    private static final int WALK_OVERHEAD_BYTES = 200;

    /** The same for a scan, which has no edges to follow and no misses to wait for. */
    private static final int SCAN_OVERHEAD_BYTES = 64;

    /** A scan of the codes, with the vectors that it cannot rule out, costs this share of walking to every node. */
    static final double CODE_SCAN_SHARE = 0.6;

    /** A walk's memory grows with what it scores, so past this it gives way to a scan, however large the index. */
    public static final double LONGEST_WALK = 1 << 20;

    /** Rules for more misses than this stop walks that have not yet come near the answers. */
    private static final double MOST_LENIENT_MISS = 0.25;

    private final Graph graph;
    private final Calibration calibration;
    private final Plan plan;
    private @Nullable Request request;
    private int k;
    private boolean prefersScan;
    private final StopRule lenient;
    private boolean isLenientChosen;
    private boolean hasLenient;

    /** Takes the edge counts that the user chose when opening the index, if any. */
    public Planner(Graph graph, Calibration calibration, @Nullable Route chosenEdges) {
        this.graph = graph;
        this.calibration = calibration;
        this.plan = new Plan(calibration.standard(), chosenEdges);
        this.lenient = new StopRule(calibration.standard());
    }

    /** The cost of scoring rows from their vectors, in the unit of {@link Calibration#work}. */
    static double rowScanWork(Graph graph, double rows) {
        int rowBytes = Points.padded(graph.vectors().dimension()) * Float.BYTES;
        Codes codes = graph.codes();
        return rows
                * (rowBytes + SCAN_OVERHEAD_BYTES)
                / ((codes == null ? rowBytes : codes.rowBytes()) + WALK_OVERHEAD_BYTES);
    }

    /** The cost of an exact search with no filter, in the same unit. */
    public static double scanWork(Graph graph) {
        return graph.codes() == null
                ? rowScanWork(graph, graph.vectors().rows())
                : CODE_SCAN_SHARE * graph.nodes().size();
    }

    public Plan plan(Request request, int k) {
        if (k == this.k && request.equals(this.request)) {
            return plan;
        }
        this.request = request;
        this.k = k;
        isLenientChosen = false;
        StopRule rule = plan.rule();
        int entries;
        if (request.ef() != Request.UNSET) {
            int ef = Math.max(k, request.ef());
            rule.setPool(
                    calibration.standard(),
                    Math.min(ef, graph.nodes().size()),
                    calibration.margin(k, ef),
                    calibration.work(ef));
            entries = Math.max(rule.route().entries(), ef);
            prefersScan = !graph.hasEdges() || ef >= graph.nodes().size() / 2;
        } else {
            boolean standardOnly = plan.hasChosenEdges()
                    || request.euclideanSteps() != Request.UNSET
                    || request.entries() != Request.UNSET;
            if (request.recall() >= 1 || !calibration.choose(k, request.recall(), standardOnly, rule)) {
                rule.setEndless(calibration.standard());
            }
            entries = rule.route().entries();
            prefersScan = !(rule.work() < scanWork(graph));
        }
        plan.start(
                Math.min(
                        request.entries() == Request.UNSET ? entries : request.entries(),
                        graph.entries().size()),
                request.euclideanSteps() == Request.UNSET ? rule.route().euclideanSteps() : request.euclideanSteps());
        return plan;
    }

    /** The last plan's rule for {@link StopCheck#MOST_LENIENCE} times the misses, if it walks to a recall by its evidence. */
    @Nullable
    StopRule lenientRule() {
        if (!isLenientChosen && request != null) {
            isLenientChosen = true;
            double miss = Math.min(MOST_LENIENT_MISS, StopCheck.MOST_LENIENCE * (1 - request.recall()));
            hasLenient = !prefersScan
                    && plan.rule().weighsDoubt()
                    && miss > 1 - request.recall()
                    && calibration instanceof StopCurves curves
                    && curves.chooseOn(plan.rule().route(), k, 1 - miss, lenient);
        }
        return hasLenient ? lenient : null;
    }

    /** Whether the last plan costs more than a scan, or cannot be trusted to meet its target. */
    public boolean prefersScan() {
        return prefersScan;
    }

    double usualWork() {
        return prefersScan ? Double.POSITIVE_INFINITY : plan.rule().work();
    }

    @Override
    public String toString() {
        return prefersScan ? "scan" : plan.toString();
    }
}
