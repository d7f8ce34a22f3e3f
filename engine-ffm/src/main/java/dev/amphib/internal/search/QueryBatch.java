package dev.amphib.internal.search;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.NodeTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Answers many queries on one thread. Scans become one matrix product, and walks share their waits for memory. */
public final class QueryBatch {
    private static final int MOST_QUERIES = 512;

    /** The queries of a block, and their results, should stay in the cache. */
    private static final int MOST_VALUES = 1 << 18;

    /** Fewer scans than this do not repay turning every vector into float32. */
    private static final int FEWEST_FOR_PRODUCT = 24;

    private static final int WALKS_AT_ONCE = 4;
    private static final int IDLE = -1;

    /** Takes each query's answer, in any order. */
    public interface Sink {
        void accept(int query, Answer answer);
    }

    private final Graph graph;
    private final Planner planner;
    private final RowFilter filter;
    private final QueryRunner[] runners = new QueryRunner[WALKS_AT_ONCE];

    /** Takes a runner with the same planner and filter, to use as one of its own. */
    public QueryBatch(Graph graph, Planner planner, RowFilter filter, QueryRunner first) {
        this.graph = graph;
        this.planner = planner;
        this.filter = filter;
        Arrays.setAll(runners, i -> i == 0 ? first : new QueryRunner(graph, planner, filter));
    }

    /** The most queries that one call should take. */
    public static int mostQueries(int dimension, int k) {
        return Math.clamp(MOST_VALUES / Math.max(dimension, 2L * k), 1, MOST_QUERIES);
    }

    /** How many of some queries each call should take, so that every worker makes as many calls. */
    public static int blockSize(int queries, int workers, int dimension, int k) {
        return Math.ceilDiv(queries, Math.ceilDiv(queries, mostQueries(dimension, k) * workers) * workers);
    }

    public void run(float[][] queries, int k, Request request, Sink sink) {
        planner.plan(request, k);
        if (planner.prefersScan()
                && queries.length >= FEWEST_FOR_PRODUCT
                && filter.isOnlyExclusions()
                && request.maxScored() >= graph.vectors().rows()) {
            multiply(queries, k, request, sink);
        } else {
            interleave(queries, k, request, sink);
        }
    }

    private void multiply(float[][] queries, int k, Request request, Sink sink) {
        List<double[]> points = new ArrayList<>();
        int[] places = new int[queries.length];
        for (int query = 0; query < queries.length; query++) {
            double[] point = graph.vectors().newPoint();
            if (QueryRunner.toQuery(queries[query], graph.metric(), point)) {
                sink.accept(query, runners[0].run(queries[query], k, request));
            } else {
                places[points.size()] = query;
                points.add(point);
            }
        }
        int rows = graph.vectors().rows();
        List<RowScorer> scorers = new BatchScan(graph.vectors(), graph.metric(), graph.space())
                .run(points, k, rows, row -> filter.accepts(row) ? row : NodeTable.NO_ROW);
        Answer answer = new Answer();
        for (int i = 0; i < scorers.size(); i++) {
            sink.accept(places[i], answer.set(scorers.get(i).finish(request.worstScore()), rows, 0, false));
        }
    }

    private void interleave(float[][] queries, int k, Request request, Sink sink) {
        int[] running = new int[runners.length];
        Arrays.fill(running, IDLE);
        GraphWalk[] walks = new GraphWalk[runners.length];
        for (int next = 0, count = 1; count > 0; ) {
            count = 0;
            for (int i = 0; i < runners.length; i++) {
                while (running[i] == IDLE ? next < queries.length : !runners[i].chooseHop()) {
                    if (running[i] == IDLE) {
                        running[i] = next;
                        runners[i].begin(queries[next++], k, request);
                    } else {
                        sink.accept(running[i], runners[i].finish());
                        running[i] = IDLE;
                    }
                }
                if (running[i] != IDLE) {
                    walks[count++] = runners[i].walk();
                }
            }
            advanceTogether(walks, count);
        }
    }

    private static void advanceTogether(GraphWalk[] walks, int count) {
        for (int i = 0; i < count; i++) {
            walks[i].fetchEdges();
        }
        for (int i = 0; i < count; i++) {
            walks[i].gather();
        }
        for (int i = 0; i < count; i++) {
            walks[i].fetchCodes();
        }
        for (int i = 0; i < count; i++) {
            walks[i].score();
        }
    }
}
