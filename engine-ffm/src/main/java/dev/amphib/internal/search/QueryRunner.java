package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.runtime.Faults;

/** Answers one query at a time: walks the graph and re-scores its candidates, or scans, whichever costs less. */
public final class QueryRunner {
    /** Candidates this many standard errors below the k-th may still belong above it. */
    private static final double RESCORE_MARGIN = 3;

    /** What filtered walks may spend, as a share of the scan that follows if they all fail. */
    private static final double WALK_BUDGET = 0.25;

    /** Above 1, as the candidates at the end of a pool are the least reliable. */
    private static final double POOL_PER_EXCLUSION = 1.5;

    private final Graph graph;
    private final Planner planner;
    private final Anms anms;
    private final RowScorer rowScorer;
    private final double[] query;
    private int poolSize;
    private long scored;

    public QueryRunner(Graph graph, Planner planner) {
        this.graph = graph;
        this.planner = planner;
        this.anms = new Anms(graph);
        this.rowScorer = new RowScorer(graph);
        this.query = graph.vectors().newPoint();
    }

    /** Returns the best rows, valid until the next query. A distance is scored as its negative. */
    public TopRows run(float[] vector, int k, Request request, RowFilter filter) {
        Points.widen(vector, query);
        double norm = Points.norm(query);
        if (!Double.isFinite(norm)) {
            throw Faults.badInput("the query holds NaN or infinity; every value must be finite");
        }
        if (graph.metric() == Metric.COSINE) {
            Points.normalise(query);
        }
        boolean distances = graph.metric() == Metric.EUCLIDEAN;
        boolean allTie = norm == 0 && !distances;
        long scoredBefore = totalScored();
        planner.plan(request, k);
        rowScorer.start(query, k);
        boolean scanned = allTie
                || planner.scansWithoutFilter()
                || !(filter.acceptsAll() ? walk(planner.ef(), 0, k, filter) : walkFiltered(k, filter));
        if (scanned) {
            poolSize = 0;
            rowScorer.start(query, k);
            filter.scan(rowScorer, allTie ? k : Integer.MAX_VALUE);
        }
        TopRows top = rowScorer.finish();
        top.roundScores(distances);
        top.dropBelow(distances ? -request.worstScore() : request.worstScore());
        scored = totalScored() - scoredBefore;
        return top;
    }

    /**
     * The walk itself ignores the filter, and its pool grows until it holds about as many qualifying candidates as an
     * unfiltered one would. A filter that removes the best rows therefore costs time, never recall.
     */
    private boolean walkFiltered(int k, RowFilter filter) {
        double share = filter.share();
        double budget =
                WALK_BUDGET * Planner.scanWork(graph, share * graph.vectors().rows());
        int wanted = planner.ef();
        double slack = share > 0.99 ? 0 : 2 * Math.sqrt(wanted);
        double ef = (wanted + slack) / share + Math.min(POOL_PER_EXCLUSION * filter.namedExclusions(), 16.0 * wanted);
        while (ef < graph.nodes().size() && (budget -= planner.work((int) ef)) > 0) {
            if (walk((int) ef, wanted - wanted / 4, k, filter)) {
                return true;
            }
            int found = Math.max(1, countQualifying(anms.walk().pool(), filter, wanted));
            ef *= Math.clamp(1.25 * wanted / found, 2, 8);
        }
        return false;
    }

    private boolean walk(int ef, int leastQualifying, int k, RowFilter filter) {
        Pool pool = planner.walk(anms, query, ef);
        poolSize = pool.capacity();
        return countQualifying(pool, filter, leastQualifying) == leastQualifying && rescore(pool, k, filter);
    }

    private int countQualifying(Pool pool, RowFilter filter, int enough) {
        NodeTable nodes = graph.nodes();
        int count = 0;
        for (int rank = 0; rank < pool.size() && count < enough; rank++) {
            int row = nodes.row(pool.node(rank));
            for (; row != NodeTable.NO_ROW && count < enough; row = nodes.nextCopy(row)) {
                count += filter.accepts(row) ? 1 : 0;
            }
        }
        return count;
    }

    /** Re-scores the k best rows and those within error of them. Returns false if the pool has fewer than k. */
    private boolean rescore(Pool pool, int k, RowFilter filter) {
        int rank = 0;
        int rows = 0;
        while (rank < pool.size() && rows < k) {
            rows += addRows(pool.node(rank++), k, filter);
        }
        if (rows < k) {
            return false;
        }
        Scorer scorer = anms.walk().scorer();
        float kthScore = pool.score(rank - 1);
        double kthError = scorer.error(pool.node(rank - 1), kthScore);
        for (; rank < pool.size(); rank++) {
            double error = Math.max(kthError, scorer.error(pool.node(rank), pool.score(rank)));
            if (pool.score(rank) + RESCORE_MARGIN * error < kthScore) {
                break;
            }
            addRows(pool.node(rank), k, filter);
        }
        return true;
    }

    private int addRows(int node, int most, RowFilter filter) {
        NodeTable nodes = graph.nodes();
        boolean hasCopies = nodes.hasCopies(node);
        int added = 0;
        for (int row = nodes.row(node);
                row != NodeTable.NO_ROW && added < most;
                row = hasCopies ? nodes.nextCopy(row) : NodeTable.NO_ROW) {
            if (filter.accepts(row)) {
                rowScorer.add(row);
                added++;
            }
        }
        return added;
    }

    private long totalScored() {
        return anms.walk().scored() + rowScorer.scored();
    }

    /** The last query's ef, or 0 if a scan answered it. */
    public int poolSize() {
        return poolSize;
    }

    /** How many codes and vectors the last query scored. */
    public long scored() {
        return scored;
    }
}
