package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.kernel.Keys;
import dev.amphib.internal.rules.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Answers one query at a time: walks the graph and re-scores its candidates, or scans, whichever costs less. A caller
 * begins a query, takes its hops and finishes it, and so can interleave several runners' hops.
 *
 * <p>A walk ignores the filter and judges only the rows that qualify. If those prove to lie too deep, it gives way to a
 * {@link SteppingWalk} or a scan, so a filter costs time and not recall.
 */
final class QueryRunner {
    /** A walk may always spend this many times what it is expected to, as its slowest queries do. */
    private static final double SLOW_WALK = 2;
    /** A walk's work grows about as this power of the rank at which its k-th answer lies. */
    private static final double DEPTH_POWER = 0.75;

    /** Under a cap, the part kept back for re-scoring is this many rows for each result, up to half of the cap. */
    private static final double RESCORED_PER_RESULT = 2;
    /** Below the very top, scores lie closer together, and so the codes' errors reorder more of them. */
    private static final double FILTERED_MARGIN = 1;

    private final IndexFile file;
    private final Graph graph;
    private final Planner planner;
    private final Anms anms;

    private final Shortlist shortlist;
    private final RowScorer rowScorer;
    private final ScanCosts costs;
    private final RowScan rowScan;
    private final FloorMap floors;
    private final double[] query;
    private final Answer answer = new Answer();
    private @Nullable CodeScan codeScan;
    private @Nullable SteppingWalk stepping;
    private RowFilter filter;
    private Request request = Request.of(Request.UNSET, 1);
    private Plan plan;
    private int k;
    private Floor floor = Floor.NONE;
    private boolean allTie;
    private boolean walks;
    private boolean scansIfSpent;
    private boolean givesUp;
    private double nextReview;

    QueryRunner(IndexFile file, Planner planner) {
        this.file = file;
        this.graph = file.graph();
        this.planner = planner;
        this.filter = new RowFilter(file);

        this.anms = new Anms(graph);
        this.shortlist = new Shortlist(graph.nodes());
        this.rowScorer = new RowScorer(graph.vectors(), graph.metric());
        this.costs = new ScanCosts(graph);
        this.rowScan = new RowScan(graph.vectors().rows(), file.attributes(), rowScorer);
        this.floors = new FloorMap(graph.metric(), graph.space());
        this.query = graph.vectors().newPoint();
        this.plan = planner.plan(request, 1);
    }

    void begin(float[] vector, int k, Request request, RowFilter filter, Floor floor) {
        this.request = request;
        this.k = k;
        this.filter = filter;
        this.floor = floor;
        allTie = RowScorer.toQuery(vector, graph.metric(), query);
        if (floor.isSet()) {
            floors.aim(query);
        }
        plan = planner.plan(request, k);
        costs.set(filter, k, isCertain());
        double patience = patience();
        long cap = request.maxScored();
        walks = !allTie && (patience > 0 || (costs.rows() > cap && graph.hasEdges()));
        givesUp = false;
        if (walks) {
            long capped = cap - (long) Math.min(cap / 2.0, RESCORED_PER_RESULT * k);
            scansIfSpent = patience + costs.rows() <= cap && patience < Double.POSITIVE_INFINITY;
            nextReview = scansIfSpent && !filter.acceptsAll() ? plan.rule().work() : Double.POSITIVE_INFINITY;
            beginWalk(scansIfSpent ? (long) patience : capped);
        }
    }

    private void beginWalk(long budget) {
        boolean defers = filter.isOnlyDeletions() && plan.rule().weighsDoubt() && StopCheck.canDefer(k, costs.share());
        anms.begin(query, k, plan, defers || filter.acceptsAll() ? null : filter, budget);
        anms.expectShare(costs.share());
        if (defers) {
            anms.stop().defer(filter, costs.share());
        }
        if (floor.isSet() && filter.isOnlyExclusions()) {
            StopRule lenient = planner.lenientRule();
            if (lenient != null) {
                anms.stop().setFloor(Keys.of(floors.toFrame(floor.score())), floor.lenience(), lenient);
            }
        }
    }

    /** Whether a scan must find the very best. Only a recall target that a filter or the lack of a graph sends there need not. */
    private boolean isCertain() {
        return CodeScan.isAlwaysCertain(request) || (filter.isOnlyExclusions() && graph.hasEdges());
    }

    /** How many nodes a walk may score before another way would have been the better bet; 0 if it is so already. */
    private double patience() {
        double expected = plan.rule().work();
        if (planner.prefersScan()) {
            return 0;
        }
        if (filter.acceptsAll()) {
            return request.ef() == Request.UNSET ? mostWork(costs.work(), expected) : Double.POSITIVE_INFINITY;
        }
        double filtered = workAtDepth(1 / costs.share());
        return filtered < otherWork() ? mostWork(otherWork(), filtered) : 0;
    }

    private static double mostWork(double otherWay, double expected) {
        return Math.max(Math.min(otherWay, Planner.LONGEST_WALK), SLOW_WALK * expected);
    }

    private double workAtDepth(double timesK) {
        return plan.rule().work() * (request.ef() == Request.UNSET ? Math.pow(timesK, DEPTH_POWER) : timesK);
    }

    private double steppingWork() {
        return (SteppingWalk.ENTRIES + SLOW_WALK * plan.rule().work()) * SteppingWalk.workPerScore(costs.share());
    }

    /** A stepping walk may fail too, so it must promise to cost well under a scan. */
    private boolean mayStep() {
        return !isCertain()
                && !planner.prefersScan()
                && !plan.hasChosenEdges()
                && request.maxScored() == Long.MAX_VALUE
                && SLOW_WALK * steppingWork() < costs.work();
    }

    private double otherWork() {
        return mayStep() ? SLOW_WALK * steppingWork() : costs.work();
    }

    /** Chooses the next hop, which {@link #walk} must then take. Returns false once none is left. */
    boolean chooseHop() {
        return walks && (anms.walk().scored() < nextReview || isWorthGoingOn()) && anms.chooseHop();
    }

    private boolean isWorthGoingOn() {
        nextReview *= 2;
        givesUp = workAtDepth(anms.stop().depthOverK()) - anms.walk().scored() > otherWork();
        return !givesUp;
    }

    /** Begins a query and takes all its hops. */
    Answer run(float[] vector, int k, Request request, RowFilter filter, Floor floor) {
        begin(vector, k, request, filter, floor);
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
        boolean tooFew = walks && anms.stop().leadersDue() > walk.leaders().size();
        if (!walks || givesUp || (spent && scansIfSpent) || (tooFew && costs.rows() <= request.maxScored() - walked)) {
            return !allTie && mayStep() ? step(walked) : scan(walked);
        }
        return rescore(anms, walked, !spent && !tooFew);
    }

    private Answer rescore(Anms ended, long walked, boolean isWhole) {
        GraphWalk walk = ended.walk();
        rowScorer.start(query, k, request.maxScored() - walked, floor.score());
        int poolSize = request.ef() == Request.UNSET
                ? Math.max(plan.rule().ef(), Math.max(1, walk.expansions()))
                : plan.rule().ef();
        // Where few of the best rows are left out, the answers lie as they do with no filter.
        double margin = filter.acceptsAll() || (ended == anms && anms.stop().depthOverK() < SLOW_WALK)
                ? plan.rule().margin()
                : Math.max(StopRule.WIDE_MARGIN, plan.rule().margin() + FILTERED_MARGIN);
        int lowest = Keys.NONE + 1;
        if (floor.isSet() && !ended.isRefined()) {
            lowest = Keys.of((float) (floors.toFrame(floor.score()) - StopRule.WIDE_MARGIN * walk.error()));
        }
        boolean fits = shortlist.submit(walk, k, ended.stop().leadersDue(), margin, lowest, filter, rowScorer);
        return answer.set(
                rowScorer.finish(request.worstScore()), walked + rowScorer.scored(), poolSize, !(fits && isWhole));
    }

    private Answer step(long walked) {
        if (stepping == null) {
            stepping = new SteppingWalk(graph, file.calibration(), filter);
        }
        Anms ended = stepping.run(query, k, request, filter, (long)
                Math.min(Planner.LONGEST_WALK, costs.work() / SLOW_WALK / SteppingWalk.workPerScore(costs.share())));
        if (ended == null) {
            return scan(walked);
        }
        GraphWalk walk = ended.walk();
        return walk.allowance() > 0 && walk.leaders().size() >= k
                ? rescore(ended, walked + walk.scored(), true)
                : scan(walked + walk.scored());
    }

    private Answer scan(long walked) {
        long allowance = request.maxScored() - walked;
        if (!allTie && costs.readsCodes() && costs.rows() <= allowance && anms.scorer() instanceof CodeScorer codes) {
            if (codeScan == null) {
                codeScan = new CodeScan(file, codes, rowScorer);
            }
            anms.aim(codes, query);
            // A row scored by its code and then by its vector counts once.
            rowScorer.start(query, k, Long.MAX_VALUE, floor.score());
            double margin = isCertain()
                    ? CodeScan.CERTAIN
                    : Math.max(graph.hasEdges() ? plan.rule().margin() : 0, CodeScan.marginFor(request));
            boolean whole = codeScan.run(query, k, margin, filter, allowance);
            long scored = whole && filter.acceptsAll()
                    ? Math.min(allowance, graph.vectors().rows())
                    : codeScan.scored();
            return answer.set(
                    rowScorer.finish(request.worstScore()),
                    walked + scored,
                    whole && isCertain() ? 0 : (int) Math.max(1, rowScorer.scored()),
                    !whole);
        }
        rowScorer.start(query, k, allowance, floor.score());
        boolean whole = rowScan.run(filter, allTie ? k : Integer.MAX_VALUE);
        return answer.set(rowScorer.finish(request.worstScore()), walked + rowScorer.scored(), whole ? 0 : 1, !whole);
    }
}
