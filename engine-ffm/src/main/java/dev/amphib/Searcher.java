package dev.amphib;

import static dev.amphib.ImmutableSearchOptions.requestOf;

import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.monitor.MonitoredSearcher;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.NodeTable;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Searches one index for one thread at a time, and allocates nothing once its buffers have grown to the k and pool size
 * in use, unless a search has a cap on groups, boosts, interests or a cursor. Its memory follows those, plus at most 4 MB that follow the size of the index, and up to 10 MB once it has searched for many queries at once. It needs no closing, and fails
 * once its index is closed.
 *
 * {@snippet class=dev.amphib.examples.Examples region=searcher}
 */
public final class Searcher {
    private final Snapshot snapshot;
    private final MonitoredSearcher searcher;
    private final Hits hits;
    private final float[] stored;

    Searcher(IndexFile file, @Nullable Route chosenEdges, Monitor monitor) {
        this.searcher = new MonitoredSearcher(monitor);
        this.snapshot = Snapshot.of(file, chosenEdges);
        this.hits = new Hits(file.ids() == null ? null : file);
        this.stored = new float[snapshot.dimension()];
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
        return hits.fill(searcher.search(snapshot, query, k, requestOf(options), NodeTable.NO_ROW), snapshot);
    }

    /**
     * Searches with a stored vector as the query, and leaves that item out.
     *
     * @throws AmphibException if no row has the id, and as {@link #search(float[], int, SearchOptions)} does
     */
    public Hits searchLike(String id, int k, SearchOptions options) {
        int row = SharedSearcher.requireRow(snapshot, id);
        return hits.fill(searcher.search(snapshot, snapshot.vector(row, stored), k, requestOf(options), row), snapshot);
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
        if (queries.size() == 0) {
            return List.of();
        }
        SearchOptions first = optionsOfQuery.apply(0);
        Vectors joined = SharedSearcher.asQueries(snapshot, queries, first);
        return SharedSearcher.searchRange(
                searcher,
                snapshot,
                joined,
                0,
                joined.size(),
                k,
                query -> query == 0 ? first : optionsOfQuery.apply(query));
    }
}
