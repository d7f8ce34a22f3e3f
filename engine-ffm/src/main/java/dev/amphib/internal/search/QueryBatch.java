package dev.amphib.internal.search;

import dev.amphib.Vectors;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.runtime.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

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
    private final QueryRunner[] runners = new QueryRunner[WALKS_AT_ONCE];

    /** Takes a runner with the same planner, to use as one of its own. */
    QueryBatch(IndexFile file, Planner planner, QueryRunner first) {
        this.graph = file.graph();
        this.planner = planner;
        Arrays.setAll(runners, i -> i == 0 ? first : new QueryRunner(file, planner));
    }

    /** Copies as many queries of a range as one call should take. */
    public static float[][] read(Vectors queries, int from, int to, int k) {
        float[][] block = new float[Math.min(to - from, mostQueries(queries.dimension(), k))][queries.dimension()];
        for (int i = 0; i < block.length; i++) {
            Limits.readFinite(queries, from + i, block[i]);
        }
        return block;
    }

    /** The most queries that one call should take. */
    public static int mostQueries(int dimension, int k) {
        return Math.clamp(MOST_VALUES / Math.max(dimension, 2L * k), 1, MOST_QUERIES);
    }

    /** How many of some queries each call should take, so that every worker makes as many calls. */
    public static int blockSize(int queries, int workers, int dimension, int k) {
        return Math.ceilDiv(queries, Math.ceilDiv(queries, mostQueries(dimension, k) * workers) * workers);
    }

    /** Takes the filter of all the queries, or else makes each one's own. */
    void run(
            float[][] queries,
            int k,
            Request request,
            @Nullable RowFilter shared,
            IntFunction<RowFilter> own,
            IntFunction<Floor> floors,
            Sink sink) {
        planner.plan(request, k);
        IntFunction<RowFilter> filters = shared == null ? own : _ -> shared;
        if (planner.prefersScan()
                && queries.length >= FEWEST_FOR_PRODUCT
                && request.maxScored() >= graph.vectors().rows()) {
            multiply(queries, k, request, shared, filters, sink);
        } else {
            interleave(queries, k, request, filters, floors, sink);
        }
    }

    /** A query whose own filter is narrow is better served alone. */
    private void multiply(
            float[][] queries,
            int k,
            Request request,
            @Nullable RowFilter shared,
            IntFunction<RowFilter> filters,
            Sink sink) {
        int rows = graph.vectors().rows();
        List<double[]> points = new ArrayList<>();
        List<IntPredicate> tests = new ArrayList<>();
        int[] places = new int[queries.length];
        for (int query = 0; query < queries.length; query++) {
            double[] point = graph.vectors().newPoint();
            RowFilter filter = filters.apply(query);
            boolean isBroad =
                    shared == null ? filter.isOnlyExclusions() : RowScan.reach(filter, rows) * queries.length >= rows;
            if (RowScorer.toQuery(queries[query], graph.metric(), point) || !isBroad) {
                sink.accept(query, runners[0].run(queries[query], k, request, filter, Floor.NONE));
            } else {
                places[points.size()] = query;
                points.add(point);
                tests.add(shared == null ? filter::accepts : _ -> true);
            }
        }
        List<RowScorer> scorers = points.isEmpty()
                ? List.of()
                : new BatchScan(graph.vectors(), graph.metric(), graph.space())
                        .run(
                                points,
                                k,
                                rows,
                                row -> shared == null || shared.accepts(row) ? row : NodeTable.NO_ROW,
                                tests);
        Answer answer = new Answer();
        for (int i = 0; i < scorers.size(); i++) {
            sink.accept(places[i], answer.set(scorers.get(i).finish(request.worstScore()), rows, 0, false));
        }
    }

    private void interleave(
            float[][] queries,
            int k,
            Request request,
            IntFunction<RowFilter> filters,
            IntFunction<Floor> floors,
            Sink sink) {
        int[] running = new int[runners.length];
        Arrays.fill(running, IDLE);
        GraphWalk[] walks = new GraphWalk[runners.length];
        for (int next = 0, count = 1; count > 0; ) {
            count = 0;
            for (int i = 0; i < runners.length; i++) {
                while (running[i] == IDLE ? next < queries.length : !runners[i].chooseHop()) {
                    if (running[i] == IDLE) {
                        running[i] = next;
                        runners[i].begin(queries[next], k, request, filters.apply(next), floors.apply(next));
                        next++;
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
