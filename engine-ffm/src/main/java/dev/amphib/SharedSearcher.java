package dev.amphib;

import static dev.amphib.ImmutableSearchOptions.requestOf;

import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.monitor.MonitoredSearcher;
import dev.amphib.internal.search.BatchSearch;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.ObjectPool;
import dev.amphib.internal.util.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Searches snapshots from any thread, for hits that are the caller's to keep. */
final class SharedSearcher {
    /** Starting a thread and waiting for it takes about half as long as a walk takes to score so many nodes. */
    private static final double WORK_PER_THREAD = 20_000;

    private final ObjectPool<MonitoredSearcher> idle = new ObjectPool<>();
    private final Monitor monitor;

    SharedSearcher(Monitor monitor) {
        this.monitor = monitor;
    }

    static int cores() {
        return Math.min(Limits.MAX_THREADS, Runtime.getRuntime().availableProcessors());
    }

    private <T> T with(Function<MonitoredSearcher, T> search) {
        MonitoredSearcher searcher = Objects.requireNonNullElseGet(idle.borrow(), () -> new MonitoredSearcher(monitor));
        T result = search.apply(searcher);
        idle.giveBack(searcher);
        return result;
    }

    Hits search(Snapshot snapshot, float[] query, int k, SearchOptions options, int skippedRow) {
        return with(searcher -> Hits.of(searcher.search(snapshot, query, k, requestOf(options), skippedRow), snapshot));
    }

    Hits searchLike(Snapshot snapshot, String id, int k, SearchOptions options) {
        int row = requireRow(snapshot, id);
        return search(snapshot, snapshot.vector(row, new float[snapshot.dimension()]), k, options, row);
    }

    static int requireRow(Snapshot snapshot, String id) {
        int row = snapshot.rowOf(id);
        if (row < 0) {
            throw Faults.unknownId(snapshot.name(), id);
        }
        return row;
    }

    List<Hits> searchAll(Snapshot snapshot, Vectors rows, int k, IntFunction<SearchOptions> options, int mostThreads) {
        if (rows.size() == 0) {
            return List.of();
        }
        Limits.inRange("the number of threads", mostThreads, 1, Limits.MAX_THREADS);
        SearchOptions first = options.apply(0);
        Vectors queries = asQueries(snapshot, rows, first);
        float[] probe = read(queries, 0, 1)[0];
        double work = Math.min(mostThreads, queries.size()) == 1
                ? 0
                : queries.size() * with(searcher -> searcher.expectedWork(snapshot, probe, k, requestOf(first)));
        int threads = Math.clamp((long) (work / WORK_PER_THREAD), 1, mostThreads);
        IntFunction<SearchOptions> all = query -> query == 0 ? first : options.apply(query);
        if (threads == 1) {
            return with(searcher -> searchRange(searcher, snapshot, queries, 0, queries.size(), k, all));
        }
        Hits[] hits = new Hits[queries.size()];
        try (Workers workers = new Workers(threads, _ -> {}, () -> false)) {
            workers.forEach(
                    hits.length, BatchSearch.blockSize(hits.length, threads, queries.dimension(), k), (_, from, to) -> {
                        List<Hits> found = with(searcher -> searchRange(searcher, snapshot, queries, from, to, k, all));
                        System.arraycopy(found.toArray(), 0, hits, from, to - from);
                    });
        }
        return List.of(hits);
    }

    /** Searches for a range of queries on the calling thread. */
    static List<Hits> searchRange(
            MonitoredSearcher searcher,
            Snapshot snapshot,
            Vectors queries,
            int from,
            int to,
            int k,
            IntFunction<SearchOptions> options) {
        List<Hits> hits = new ArrayList<>(to - from);
        while (from + hits.size() < to) {
            int first = from + hits.size();
            float[][] block =
                    read(queries, first, Math.min(to - first, BatchSearch.mostQueries(queries.dimension(), k)));
            for (Results results :
                    searcher.searchAll(snapshot, block, k, query -> requestOf(options.apply(first + query)))) {
                hits.add(Hits.of(results, snapshot));
            }
        }
        return List.copyOf(hits);
    }

    /** Checks the dimension, and joins the rows that are the interests of one query. Takes the options of the first. */
    static Vectors asQueries(Snapshot snapshot, Vectors rows, SearchOptions first) {
        int interests = requestOf(first).ranking().interests();
        int dimension = snapshot.dimension() == 0 ? rows.dimension() : snapshot.dimension();
        if (rows.dimension() == (long) interests * dimension) {
            return rows;
        }
        Limits.checkQueries(rows, dimension);
        return joined(rows, interests);
    }

    static Vectors joined(Vectors rows, int count) {
        if (rows.size() % count != 0) {
            throw Faults.badInput(
                    rows.name() + ": its " + rows.size() + " rows do not make queries of " + count + " interests");
        }
        return Vectors.of(rows.size() / count, count * rows.dimension(), (query, into) -> {
            float[] row = new float[rows.dimension()];
            for (int i = 0; i < count; i++) {
                Limits.readFinite(rows, query * count + i, row);
                System.arraycopy(row, 0, into, i * row.length, row.length);
            }
        });
    }

    private static float[][] read(Vectors queries, int from, int count) {
        float[][] block = new float[count][queries.dimension()];
        for (int i = 0; i < count; i++) {
            Limits.readFinite(queries, from + i, block[i]);
        }
        return block;
    }
}
