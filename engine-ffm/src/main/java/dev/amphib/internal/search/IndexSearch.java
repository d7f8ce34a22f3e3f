package dev.amphib.internal.search;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Searches one file, for one thread at a time. It takes only criteria that have been checked. */
public final class IndexSearch {
    /** The queries that leave many rows to score are those that take a walk this many times its usual work. */
    private static final double SLOW_WALK = 3;

    private final IndexFile file;
    private final int rows;
    private final Planner planner;
    private final QueryRunner runner;
    private final RowFilter filter;
    private final @Nullable OutlineScan outlineScan;
    private @Nullable QueryBatch batch;

    /** Takes the edge counts that the user chose when opening the index, and the outlines of its rows, if any. */
    public IndexSearch(IndexFile file, @Nullable Route chosenEdges, @Nullable Outlines outlines) {
        this.file = file;
        this.rows = file.header().shape().rows();
        this.planner = new Planner(file.graph(), file.calibration(), chosenEdges);
        this.runner = new QueryRunner(file, planner);
        this.filter = new RowFilter(file);
        this.outlineScan = outlines == null ? null : new OutlineScan(file, outlines);
    }

    /** Checks k, and returns how many results are due. */
    public static int resultsDue(int k, long rows) {
        return Limits.inRange(
                "k",
                (int) Math.min(Limits.inRange("k", k, 1, Integer.MAX_VALUE), Math.max(1, rows)),
                1,
                Limits.MAX_RESULTS);
    }

    /** Returns an answer that is valid until the next search. */
    public Answer run(float[] query, int k, Criteria criteria, Deletions deleted, int skippedRow, Floor floor) {
        int count = resultsDue(k, rows);
        Faults.checkInterrupt();
        try {
            file.checkUnchanged();
            filter.set(criteria, deleted, skippedRow);
            Answer answer = byOutlines(query, count, criteria.request(), floor);
            answer = answer != null ? answer : runner.run(query, count, criteria.request(), filter, floor);
            file.checkUnchanged();
            return answer;
        } catch (RowFilter.UserFailure e) {
            throw e.failure;
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw file.explain(e);
        }
    }

    private @Nullable Answer byOutlines(float[] query, int k, Request request, Floor floor) {
        if (outlineScan == null || !floor.isSet() || request.maxScored() != Long.MAX_VALUE) {
            return null;
        }
        planner.plan(request, k);
        return outlineScan.run(
                query,
                k,
                request,
                filter,
                floor.score(),
                Math.min(SLOW_WALK * planner.usualWork(), Planner.scanWork(file.graph())));
    }

    /** The work that the last search would usually take with no filter; infinite for a scan. */
    public double usualWork() {
        return planner.usualWork();
    }

    /** Answers up to {@link QueryBatch#mostQueries}, each by its own criteria and floor. Neighbours with the same effort share their work. */
    @SuppressWarnings("ReferenceEquality") // Criteria that are one object need only one filter.
    public void runAll(
            float[][] queries,
            int k,
            List<Criteria> criteria,
            Deletions deleted,
            IntFunction<Floor> floors,
            QueryBatch.Sink sink) {
        int count = resultsDue(k, rows);
        Faults.checkInterrupt();
        if (batch == null) {
            batch = new QueryBatch(file, planner, runner);
        }
        try {
            for (int from = 0, to = 1; from < queries.length; from = to++) {
                Criteria first = criteria.get(from);
                boolean isShared = true;
                for (; to < queries.length && criteria.get(to).request().equals(first.request()); to++) {
                    isShared &= criteria.get(to) == first;
                }
                file.checkUnchanged();
                int offset = from;
                RowFilter shared = isShared ? filter.set(first, deleted, NodeTable.NO_ROW) : null;
                batch.run(
                        Arrays.copyOfRange(queries, from, to),
                        count,
                        first.request(),
                        shared,
                        query -> new RowFilter(file).set(criteria.get(offset + query), deleted, NodeTable.NO_ROW),
                        query -> floors.apply(offset + query),
                        (query, answer) -> {
                            file.checkUnchanged();
                            sink.accept(offset + query, answer);
                        });
            }
        } catch (RowFilter.UserFailure e) {
            throw e.failure;
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw file.explain(e);
        }
    }
}
