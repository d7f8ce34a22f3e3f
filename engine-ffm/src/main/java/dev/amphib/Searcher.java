package dev.amphib;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.Shape;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.search.Answer;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.Deletions;
import dev.amphib.internal.search.Floor;
import dev.amphib.internal.search.IndexSearch;
import dev.amphib.internal.search.QueryBatch;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Searches one index for one thread at a time, and allocates nothing once its buffers have grown to the k and pool size
 * in use. Its memory follows those, plus at most 4 MB that follow the size of the index. It needs no closing, and fails
 * once its index is closed.
 *
 * {@snippet class=dev.amphib.examples.Examples region=searcher}
 */
public final class Searcher {
    private final IndexFile file;
    private final Shape shape;
    private final IndexSearch search;
    private final Hits hits;
    private final float[] stored;
    private SearchOptions lastOptions = SearchOptions.defaults();
    private Criteria checked = lastOptions.criteria;

    Searcher(IndexFile file, @Nullable Route chosenEdges) {
        this.file = file;
        this.shape = file.header().shape();
        this.search = new IndexSearch(file, chosenEdges, null);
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
     * @throws AmphibException if the query has the wrong dimension or a value that is not finite, the options do not fit
     *     the attributes, the index is closed or damaged, or the thread is interrupted
     */
    public Hits search(float[] query, int k, SearchOptions options) {
        Limits.checkQuery(query, shape.dimension(), file.path());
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
            throw Faults.unknownId(file.path(), id);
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
        return searchAll(queries, k, _ -> options);
    }

    /** The same, where each query has its own options, such as its user's exclusions. */
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery) {
        return searchRange(queries, 0, queries.size(), k, optionsOfQuery);
    }

    List<Hits> searchRange(Vectors queries, int from, int to, int k, IntFunction<SearchOptions> options) {
        if (from == to) {
            return List.of();
        }
        Limits.checkQueries(queries, shape.dimension());
        Hits[] results = new Hits[to - from];
        for (int first = from; first < to; ) {
            float[][] block = QueryBatch.read(queries, first, to, k);
            List<Criteria> criteria = IntStream.range(first, first + block.length)
                    .mapToObj(query -> check(options.apply(query)))
                    .toList();
            int at = first - from;
            search.runAll(
                    block,
                    k,
                    criteria,
                    Deletions.NONE,
                    _ -> Floor.NONE,
                    (query, answer) -> results[at + query] =
                            fill(answer, criteria.get(query)).copy());
            first += block.length;
        }
        return List.of(results);
    }

    private Hits run(float[] query, int k, SearchOptions options, int skippedRow) {
        Criteria criteria = check(options);
        return fill(search.run(query, k, criteria, Deletions.NONE, skippedRow, Floor.NONE), criteria);
    }

    private Criteria check(SearchOptions options) {
        if (!options.equals(lastOptions)) {
            checked = options.criteria.check(file.attributeTypes());
            lastOptions = options;
        }
        return checked;
    }

    private Hits fill(Answer answer, Criteria criteria) {
        hits.fill(answer, shape.metric() == Metric.EUCLIDEAN);
        if (criteria.showsAny() || criteria.showsVectors()) {
            hits.show(
                    criteria.shown(),
                    IntStream.range(0, hits.size())
                            .mapToObj(rank -> file.attributesOf(hits.row(rank), criteria.shown()))
                            .toList(),
                    IntStream.range(0, criteria.showsVectors() ? hits.size() : 0)
                            .mapToObj(rank -> file.readVector(hits.row(rank), new float[stored.length]))
                            .toList());
        }
        return hits;
    }
}
