package dev.amphib.internal.search;

import dev.amphib.AttributeType;
import dev.amphib.internal.search.collect.Cursor;
import dev.amphib.internal.search.collect.Ranking;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Searches each segment of a snapshot in turn. The rows that one finds set the score that the next must beat. For one thread at a time. */
public final class IndexSearcher {
    /** A search misses most among its last rows, which are the ones that a later page gives. So it goes this share deeper. */
    private static final double SPARE_DEPTH = 0.25;

    /** And at least so many pages deeper. */
    private static final double SPARE_PAGES = 1.5;

    private final List<Results> block = new ArrayList<>(List.of(new Results()));
    private @Nullable Request asked;
    private @Nullable Map<String, AttributeType> checkedAgainst;
    private @Nullable Request checked;

    /** What the last check was told of the attributes whose texts it compares with times. */
    private final Map<String, Integer> dateClues = new HashMap<>();

    /** Returns results that are valid until the next search. The row to leave out may be {@link NodeTable#NO_ROW}. */
    public Results search(Snapshot snapshot, float[] vector, int k, Request request, int skippedRow) {
        Results results = start(block.getFirst(), snapshot, vector, k, request, skippedRow, 1);
        searchSegments(snapshot, results, 1);
        return finish(results, snapshot, vector, request);
    }

    /** The same for up to {@link BatchSearch#mostQueries}, which share their work within each segment. */
    public List<Results> searchAll(Snapshot snapshot, float[][] vectors, int k, IntFunction<Request> requests) {
        for (int query = 0; query < vectors.length; query++) {
            if (query == block.size()) {
                block.add(new Results());
            }
            start(block.get(query), snapshot, vectors[query], k, requests.apply(query), NodeTable.NO_ROW, 1);
        }
        searchSegments(snapshot, block.getFirst(), vectors.length);
        for (int query = 0; query < vectors.length; query++) {
            Results results = block.get(query);
            finish(results, snapshot, vectors[query], results.request());
        }
        return block.subList(0, vectors.length);
    }

    /** Writes since the last page may have put more rows above this one than its cursor says. */
    private Results finish(Results results, Snapshot snapshot, float[] vector, Request request) {
        for (int times = 2;
                !settled(results, snapshot).finish(snapshot.live())
                        && results.query().k() < Math.min(snapshot.live(), Limits.MAX_RESULTS);
                times *= 2) {
            long spent = results.scored();
            searchSegments(
                    snapshot,
                    start(results, snapshot, vector, results.k(), request, results.skippedRow(), times)
                            .carry(spent),
                    1);
        }
        return results;
    }

    private Results settled(Results results, Snapshot snapshot) {
        while (results.needsAnotherRound()) {
            searchSegments(snapshot, results, 1);
        }
        return results;
    }

    /** Searches for one query, or else for the first few of the block. */
    private void searchSegments(Snapshot snapshot, Results only, int queries) {
        for (int reader = 0; reader < snapshot.readers().size(); reader++) {
            Leaf leaf = snapshot.readers().get(reader).leaf();
            if (snapshot.readers().get(reader).live() == 0) {
                continue;
            }
            try {
                if (queries == 1) {
                    LeafSearch search = leaf.borrow();
                    for (int round = 0; round < only.interests(); round++) {
                        search.start(only.turnTo(round), snapshot, reader).run();
                    }
                    leaf.giveBack(search);
                } else {
                    new BatchSearch(snapshot, reader).runRounds(block.subList(0, queries));
                }
            } catch (RuntimeException | InternalError e) {
                throw leaf.explain(e);
            }
        }
    }

    /** The work that a query is expected to take in the largest segment, in the unit of the {@link Planner}. */
    public double expectedWork(Snapshot snapshot, float[] vector, int k, Request request) {
        Results results = start(block.getFirst(), snapshot, vector, k, request, NodeTable.NO_ROW, 1);
        Leaf leaf = snapshot.readers().getFirst().leaf();
        if (snapshot.readers().getFirst().live() == 0) {
            return 0;
        }
        try {
            LeafSearch search = leaf.borrow().start(results, snapshot, 0);
            double work = search.expectedWork();
            leaf.giveBack(search);
            return work * results.interests();
        } catch (RuntimeException | InternalError e) {
            throw leaf.explain(e);
        }
    }

    /** Takes how many times as deep as usual a later page is to be looked for. */
    private Results start(
            Results results, Snapshot snapshot, float[] vector, int k, Request request, int skippedRow, int times) {
        Ranking ranking = request.ranking();
        Limits.checkQuery(
                vector,
                ranking.interests(),
                snapshot.dimension() == 0 ? vector.length / ranking.interests() : snapshot.dimension(),
                snapshot.name());
        Request known = check(request, snapshot);
        int due = (int) Math.min(Limits.inRange("k", k, 1, Integer.MAX_VALUE), Math.max(1, snapshot.live()));
        Limits.inRange("k", due, 1, Limits.MAX_RESULTS);
        Faults.checkInterrupt();
        Cursor after = ranking.after();
        int depth = after == null || after.isEnd()
                ? due
                : Math.clamp(
                        (long) (times * pageDepth((double) after.depth() + due, due)),
                        due,
                        Math.clamp(snapshot.live(), 1, Limits.MAX_RESULTS));
        results.start(vector, snapshot.metric(), due, depth, known, skippedRow, snapshot.ties());
        if (after != null
                && !after.isEnd()
                && snapshot.live() > 0
                && after.owner() != Cursor.ownerOf(results.signature(), snapshot.model(), known)) {
            throw Faults.badInput(
                    snapshot.name()
                            + ": the cursor belongs to another search: its query, condition, ranking or vectors differ. Start again from the first page");
        }
        return results;
    }

    private static double pageDepth(double end, int page) {
        return end + Math.max(SPARE_DEPTH * end, SPARE_PAGES * page);
    }

    /** An empty catalogue refuses no name. */
    @SuppressWarnings("ReferenceEquality") // Comparing them would cost as much as checking again.
    private Request check(Request request, Snapshot snapshot) {
        if (checked == null || request != asked || snapshot.types() != checkedAgainst || !hasSameClues(snapshot)) {
            if (snapshot.file() == null
                    && request.filter().tests().stream().anyMatch(Filter.NumberTest.class::isInstance)) {
                throw new IllegalArgumentException("a catalogue's rows have no numbers; use whereId or whereLongId");
            }
            if (snapshot.live() == 0) {
                return request;
            }
            checked = null;
            dateClues.clear();
            // A lambda that captures would be allocated whenever the options change.
            checked = request.check(
                    snapshot.types(),
                    request.filter().condition() == null
                            ? _ -> 0
                            : name -> dateClues.computeIfAbsent(name, snapshot::dateClues));
            asked = request;
            checkedAgainst = snapshot.types();
        }
        return checked;
    }

    private boolean hasSameClues(Snapshot snapshot) {
        return dateClues.isEmpty()
                || dateClues.entrySet().stream().allMatch(told -> snapshot.dateClues(told.getKey()) == told.getValue());
    }
}
