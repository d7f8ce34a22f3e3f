package dev.amphib;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.search.Answer;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.QueryBatch;
import dev.amphib.internal.search.QueryRunner;
import dev.amphib.internal.search.RowFilter;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Searches one index for one thread at a time, and allocates nothing once its buffers have grown to the k and pool size
 * in use. Its memory follows those, plus at most 2 MB that follow the size of the index. It needs no closing, and fails once its index is closed.
 *
 * {@snippet class=dev.amphib.examples.Examples region=searcher}
 */
public final class Searcher {
    private final IndexFile file;
    private final Shape shape;
    private final Planner planner;
    private final QueryRunner runner;
    private final RowFilter filter;
    private final Hits hits;
    private final IntPredicate conditionsHold = this::conditionsHold;
    private final float[] stored;
    private List<SearchOptions.Condition> conditions = List.of();
    private @Nullable QueryBatch batch;
    private boolean inUserCode;

    Searcher(IndexFile file, @Nullable Route chosenEdges) {
        this.file = file;
        this.shape = file.header().shape();
        this.filter = new RowFilter(shape.rows(), file.graph().nodes());
        this.planner = new Planner(file.graph(), file.calibration(), chosenEdges);
        this.runner = new QueryRunner(file.graph(), planner, filter);
        this.hits = new Hits(file.ids() == null ? null : file);
        this.stored = new float[shape.dimension()];
    }

    /** Searches with {@link SearchOptions#defaults()}. */
    public Hits search(float[] query, int k) {
        return search(query, k, SearchOptions.defaults());
    }

    /**
     * Finds the k best rows for a query, or all that qualify if there are fewer.
     *
     * @return hits that this searcher's next search overwrites
     * @throws AmphibException if the query has the wrong dimension or a value that is not finite, the index is closed
     *     or damaged, or the thread is interrupted
     */
    public Hits search(float[] query, int k, SearchOptions options) {
        if (query.length != shape.dimension()) {
            throw Faults.badInput(
                    "the query has dimension " + query.length + ", but " + file.path() + " has " + shape.dimension());
        }
        return run(query, k, options, NodeTable.NO_ROW);
    }

    /**
     * Searches with a stored vector as the query, and leaves that item out.
     *
     * @throws AmphibException if no row has the id, and as {@link #search(float[], int, SearchOptions)} does
     */
    public Hits searchLike(String id, int k, SearchOptions options) {
        int row = file.rowOf(id);
        if (row < 0) {
            throw Faults.badInput(file.path() + ": no vector has the id \"" + id + "\"");
        }
        return run(file.readVector(row, stored), k, options, row);
    }

    /**
     * Searches for many queries on the calling thread, faster than one at a time and with the same results.
     *
     * @return hits that are the caller's to keep, in the queries' order
     * @throws AmphibException as {@link #search(float[], int, SearchOptions)} does
     */
    public List<Hits> searchAll(Vectors queries, int k, SearchOptions options) {
        return searchRange(queries, 0, queries.size(), k, options);
    }

    List<Hits> searchRange(Vectors queries, int from, int to, int k, SearchOptions options) {
        if (from == to) {
            return List.of();
        }
        Limits.checkQueries(queries, shape.dimension());
        Hits[] results = new Hits[to - from];
        for (int first = from;
                first < to;
                first += Math.min(to - first, QueryBatch.mostQueries(shape.dimension(), k))) {
            float[][] block =
                    new float[Math.min(to - first, QueryBatch.mostQueries(shape.dimension(), k))][shape.dimension()];
            for (int i = 0; i < block.length; i++) {
                Limits.readFinite(queries, first + i, block[i]);
            }
            runBlock(block, prepare(k, options, NodeTable.NO_ROW), options, results, first - from);
        }
        return List.of(results);
    }

    private void runBlock(float[][] block, int k, SearchOptions options, Hits[] results, int at) {
        if (batch == null) {
            batch = new QueryBatch(file.graph(), planner, filter, runner);
        }
        try {
            file.checkUnchanged();
            batch.run(
                    block,
                    k,
                    options.request,
                    (query, answer) -> results[at + query] = fill(answer).copy());
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw explain(e);
        }
    }

    private Hits run(float[] query, int k, SearchOptions options, int skippedRow) {
        int count = prepare(k, options, skippedRow);
        try {
            file.checkUnchanged();
            return fill(runner.run(query, count, options.request));
        } catch (IllegalStateException | IndexOutOfBoundsException | InternalError e) {
            throw explain(e);
        }
    }

    /** Sets the filter, and returns how many results are due. */
    private int prepare(int k, SearchOptions options, int skippedRow) {
        int count = Limits.inRange(
                "k", Math.min(Limits.inRange("k", k, 1, Integer.MAX_VALUE), shape.rows()), 1, Limits.MAX_RESULTS);
        Faults.checkInterrupt();
        conditions = options.conditions;
        inUserCode = false;
        filter.set(
                options.allowed == null ? null : options.allowed.rowsIn(file),
                options.excluded == null ? null : options.excluded.rowsIn(file),
                conditions.isEmpty() ? null : conditionsHold,
                skippedRow);
        return count;
    }

    private Hits fill(Answer answer) {
        file.checkUnchanged();
        hits.fill(answer, shape.metric() == Metric.EUCLIDEAN);
        return hits;
    }

    private RuntimeException explain(Throwable failure) {
        return inUserCode && failure instanceof RuntimeException own ? own : file.explain(failure);
    }

    private boolean conditionsHold(int row) {
        Objects.checkIndex(row, shape.rows());
        inUserCode = true;
        boolean hold = true;
        for (int i = 0; hold && i < conditions.size(); i++) {
            hold = conditions.get(i).holds(file, row);
        }
        inUserCode = false;
        return hold;
    }
}
