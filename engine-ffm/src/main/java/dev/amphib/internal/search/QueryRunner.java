package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.StopRule;
import dev.amphib.internal.runtime.Faults;
import java.util.function.IntPredicate;

/**
 * Answers one query at a time: walks the graph and re-scores its candidates, or scans, whichever costs less. A caller
 * begins a query, takes its hops and finishes it, and so can interleave several runners' hops.
 */
public final class QueryRunner {
    /** What a filtered walk may spend, as a share of the scan that follows if it fails. */
    private static final double FILTERED_WALK_SHARE = 0.25;

    /** A walk may always spend this many times what it is expected to, as its slowest queries do. */
    private static final double SLOW_WALK = 2;

    /** Under a cap, the part kept back for re-scoring is this many rows for each result, up to half of the cap. */
    private static final double RESCORED_PER_RESULT = 2;

    /** Below the very top, scores lie closer together, and so the codes' errors reorder more of them. */
    private static final double FILTERED_MARGIN = 1;

    private final Graph graph;
    private final Planner planner;
    private final Anms anms;
    private final RowFilter filter;
    private final IntPredicate qualifies;
    private final Shortlist shortlist;
    private final CodeScan codeScan;
    private final RowScorer rowScorer;
    private final double[] query;
    private final Answer answer = new Answer();
    private Request request = Request.of(Request.UNSET, 1);
    private Plan plan;
    private int k;
    private boolean allTie;
    private boolean walks;
    private boolean scansIfSpent;
    private double scanRows;

    public QueryRunner(Graph graph, Planner planner, RowFilter filter) {
        this.graph = graph;
        this.planner = planner;
        this.filter = filter;
        this.qualifies = node -> filter.countRows(node, 1) > 0;
        this.anms = new Anms(graph);
        this.shortlist = new Shortlist(graph.nodes());
        this.codeScan = new CodeScan(graph);
        this.rowScorer = new RowScorer(graph.vectors(), graph.metric());
        this.query = graph.vectors().newPoint();
        this.plan = planner.plan(request, 1);
    }

    /** Makes a vector the point that is searched for, and returns whether every row ties for it. */
    static boolean toQuery(float[] vector, Metric metric, double[] into) {
        Points.widen(vector, into);
        double norm = Points.norm(into);
        if (!Double.isFinite(norm)) {
            throw Faults.badInput("the query holds NaN or infinity; every value must be finite");
        }
        if (metric == Metric.COSINE) {
            Points.normalise(into);
        }
        return norm == 0 && metric != Metric.EUCLIDEAN;
    }

    void begin(float[] vector, int k, Request request) {
        this.request = request;
        this.k = k;
        allTie = toQuery(vector, graph.metric(), query);
        plan = planner.plan(request, k);
        double share = filter.acceptsAll() ? 1 : filter.share();
        scanRows = share * graph.vectors().rows();
        double patience = patience(share);
        long cap = request.maxScored();
        walks = !allTie && (patience > 0 || scanRows > cap);
        if (walks) {
            long capped = cap - (long) Math.min(cap / 2.0, RESCORED_PER_RESULT * k);
            scansIfSpent = patience + scanRows <= cap && patience < Double.POSITIVE_INFINITY;
            anms.begin(query, k, plan, filter.acceptsAll() ? null : qualifies, scansIfSpent ? (long) patience : capped);
        }
    }

    /**
     * How many nodes a walk may score before a scan would have been the better bet; 0 if it is so already. The walk
     * ignores the filter and judges only the rows that qualify, so a filter costs it time and never recall.
     */
    private double patience(double share) {
        double expected = plan.rule().work();
        if (planner.prefersScan()) {
            return 0;
        }
        if (filter.acceptsAll()) {
            return request.ef() == Request.UNSET
                    ? Math.max(Planner.scanWork(graph), SLOW_WALK * expected)
                    : Double.POSITIVE_INFINITY;
        }
        double scan = filter.isOnlyExclusions()
                ? Planner.scanWork(graph)
                : FILTERED_WALK_SHARE * Planner.rowScanWork(graph, scanRows);
        return expected / share < scan ? Math.max(scan, SLOW_WALK * expected / share) : 0;
    }

    /** Chooses the next hop, which {@link #walk} must then take. Returns false once none is left. */
    boolean chooseHop() {
        return walks && anms.chooseHop();
    }

    /** Begins a query and takes all its hops. */
    public Answer run(float[] vector, int k, Request request) {
        begin(vector, k, request);
        while (chooseHop()) {
            anms.walk().advance();
        }
        return finish();
    }

    GraphWalk walk() {
        return anms.walk();
    }

    /** Returns the answer, valid until the next query. */
    Answer finish() {
        GraphWalk walk = anms.walk();
        long walked = walks ? walk.scored() : 0;
        boolean spent = walks && walk.allowance() <= 0;
        long allowance = request.maxScored() - walked;
        rowScorer.start(query, k, allowance);
        boolean tooFew = walks && walk.leaders().size() < k;
        if (!walks || (spent && scansIfSpent) || (tooFew && scanRows <= allowance)) {
            return scan(walked, allowance);
        }
        int poolSize = request.ef() == Request.UNSET
                ? Math.max(plan.rule().ef(), Math.max(1, walk.expansions()))
                : plan.rule().ef();
        double margin = filter.acceptsAll()
                ? plan.rule().margin()
                : Math.max(StopRule.WIDE_MARGIN, plan.rule().margin() + FILTERED_MARGIN);
        boolean whole = shortlist.submit(walk, k, margin, filter, rowScorer) && !spent && !tooFew;
        return answer.set(rowScorer.finish(request.worstScore()), walked + rowScorer.scored(), poolSize, !whole);
    }

    private Answer scan(long walked, long allowance) {
        int rows = graph.vectors().rows();
        if (!allTie && filter.isOnlyExclusions() && rows <= allowance && anms.scorer() instanceof CodeScorer codes) {
            codeScan.run(anms.aim(codes, query), query, k, filter, rowScorer);
            // A row scored by its code and then by its vector counts once.
            return answer.set(rowScorer.finish(request.worstScore()), walked + rows, 0, false);
        }
        boolean whole = filter.scan(rowScorer, allTie ? k : Integer.MAX_VALUE);
        return answer.set(rowScorer.finish(request.worstScore()), walked + rowScorer.scored(), whole ? 0 : 1, !whole);
    }
}
