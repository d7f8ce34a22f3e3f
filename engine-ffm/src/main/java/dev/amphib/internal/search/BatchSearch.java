package dev.amphib.internal.search;

import dev.amphib.PlanKind;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Rescorer;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.paging.Paging;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Searches one segment for many queries on one thread. Walks share their waits for memory, and exact scans become one matrix product. */
public final class BatchSearch {
    private static final int MOST_QUERIES = 512;

    /** The queries of a block, and their results, should stay in the cache. */
    private static final int MOST_VALUES = 1 << 18;

    /** Fewer scans than this do not repay turning every vector into float32. */
    private static final int FEWEST_FOR_PRODUCT = 24;

    private static final int WALKS_AT_ONCE = 4;

    private final Snapshot snapshot;
    private final int index;
    private final LeafReader reader;

    BatchSearch(Snapshot snapshot, int index) {
        this.snapshot = snapshot;
        this.index = index;
        this.reader = snapshot.readers().get(index);
    }

    /** The most queries that one block should hold. */
    public static int mostQueries(int dimension, int k) {
        return Math.clamp(MOST_VALUES / Math.max(dimension, 2L * k), 1, MOST_QUERIES);
    }

    /** How many of some queries each block should hold, so that every worker gets as many blocks. */
    public static int blockSize(int queries, int workers, int dimension, int k) {
        return Math.ceilDiv(queries, Math.ceilDiv(queries, mostQueries(dimension, k) * workers) * workers);
    }

    /** Searches for the first interest of each query, then for the second, and so on. */
    void runRounds(List<Results> queries) {
        List<Results> left = new ArrayList<>(queries);
        for (int round = 0; !left.isEmpty(); round++) {
            for (Results results : left) {
                results.turnTo(round);
            }
            run(left);
            left.removeIf(results -> results.roundsLeft() == 1);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Filters that are one object need to be applied only once.
    private void run(List<Results> queries) {
        Filter first = queries.getFirst().request().filter();
        boolean isShared =
                queries.stream().allMatch(results -> results.request().filter() == first);
        List<Results> scans = new ArrayList<>();
        interleave(
                queries,
                (search, results) -> joinsProduct(search, isShared ? queries.size() : 0) && scans.add(results));
        if (scans.size() >= FEWEST_FOR_PRODUCT) {
            multiply(scans, isShared);
        } else if (!scans.isEmpty()) {
            interleave(scans, (_, _) -> false);
        }
    }

    /** A query whose filter is narrow, and is not shared by many, is better served alone. */
    private boolean joinsProduct(LeafSearch search, int sharing) {
        Collector collector = search.collector();
        return search.plan().isExact()
                && !collector.query().allTie()
                && collector.ranker() == null
                && !collector.request().explains()
                && collector.allowance() >= reader.rows()
                && (collector.filter().isOnlyExclusions() || collector.filter().reach() * sharing >= reader.rows());
    }

    /** Answers each query that is not put aside once it is planned. */
    private void interleave(List<Results> queries, BiPredicate<LeafSearch, Results> putsAside) {
        List<LeafSearch> searches = Stream.generate(reader.leaf()::borrow)
                .limit(Math.min(WALKS_AT_ONCE, queries.size()))
                .toList();
        boolean[] isBusy = new boolean[searches.size()];
        BeamSearch[] hops = new BeamSearch[searches.size()];
        Paging paging = reader.store().paging();
        long[] started = new long[searches.size()];
        Arrays.fill(started, paging.start());
        for (int next = 0, count = 1; count > 0; ) {
            count = 0;
            for (int i = 0; i < isBusy.length; i++) {
                LeafSearch search = searches.get(i);
                BeamSearch hop = isBusy[i] ? search.nextHop() : null;
                while (hop == null && next < queries.size()) {
                    Results results = queries.get(next++);
                    paging.review(started[i], search.collector().scored() * searches.size());
                    started[i] = paging.start();
                    hop = putsAside.test(search.start(results, snapshot, index), results) ? null : search.nextHop();
                }
                isBusy[i] = hop != null;
                if (hop != null) {
                    hops[count++] = hop;
                }
            }
            BeamSearch.expandTogether(hops, count);
        }
        searches.forEach(reader.leaf()::giveBack);
    }

    private void multiply(List<Results> queries, boolean isShared) {
        Graph graph = reader.store().graph();
        RowFilter shared = filterOf(isShared ? queries.getFirst().request().filter() : Filter.NONE);
        List<Rescorer> rescorers = new ArrayList<>();
        for (Results results : queries) {
            RowFilter own = isShared ? shared : filterOf(results.request().filter());
            IntPredicate lastTest = row -> !own.isLeftOut(row) && own.passesDeferred(row);
            rescorers.add(new Rescorer(graph.vectors(), lastTest).start(results.query(), results.top()));
            results.add(PlanKind.SCAN, reader.rows(), 0, false);
        }
        int first = snapshot.firstRow(index);
        new BatchScan(graph.vectors(), graph.metric(), graph.space())
                .run(rescorers, first, reader.rows(), row -> shared.accepts(row) ? row : NodeTable.NO_ROW);
        reader.store().checkUnchanged();
    }

    private RowFilter filterOf(Filter filter) {
        return new RowFilter(reader.store())
                .set(filter, reader.rows(), reader.deleted(), reader.columns(), NodeTable.NO_ROW);
    }
}
