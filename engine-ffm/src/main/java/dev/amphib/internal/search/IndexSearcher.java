package dev.amphib.internal.search;

import java.util.HashMap;
import dev.amphib.AttributeType;
import dev.amphib.internal.collect.Request;
import dev.amphib.internal.collect.Results;
import dev.amphib.internal.filter.Filter;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.table.NodeTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Searches each slice of a snapshot in turn. The rows that one finds set the score that the next must beat. For one thread at a time. */
public final class IndexSearcher {
    private final List<Results> block = new ArrayList<>(List.of(new Results()));
    private @Nullable Request asked;
    private @Nullable Map<String, AttributeType> checkedAgainst;
    private @Nullable Request checked;

/** What the last check was told of the attributes whose texts it compares with times. */
private final Map<String, Integer> dateClues = new HashMap<>();

    /** Returns results that are valid until the next search. The row to leave out may be {@link NodeTable#NO_ROW}. */
    public Results search(Snapshot snapshot, float[] vector, int k, Request request, int skippedRow) {
        Results results = start(0, snapshot, vector, k, request, skippedRow);
        searchSlices(snapshot, 1);
        return results;
    }

    /** The same for up to {@link BatchSearch#mostQueries}, which share their work within each slice. */
    public List<Results> searchAll(Snapshot snapshot, float[][] vectors, int k, IntFunction<Request> requests) {
        for (int query = 0; query < vectors.length; query++) {
            start(query, snapshot, vectors[query], k, requests.apply(query), NodeTable.NO_ROW);
        }
        searchSlices(snapshot, vectors.length);
        return block.subList(0, vectors.length);
    }

    private void searchSlices(Snapshot snapshot, int queries) {
        for (int slice = 0; slice < snapshot.slices().size(); slice++) {
            Leaf leaf = snapshot.slices().get(slice).leaf();
            if (snapshot.slices().get(slice).live() == 0) {
                continue;
            }
            try {
                if (queries == 1) {
                    LeafSearch search = leaf.borrow();
                    search.start(block.getFirst(), snapshot, slice).run();
                    leaf.giveBack(search);
                } else {
                    new BatchSearch(snapshot, slice).run(block.subList(0, queries));
                }
            } catch (RuntimeException | InternalError e) {
                throw leaf.explain(e);
            }
        }
        for (int query = 0; query < queries; query++) {
            block.get(query).finish();
        }
    }

    /** The work that a query is expected to take in the largest slice, in the unit of the {@link CostModel}. */
    public double expectedWork(Snapshot snapshot, float[] vector, int k, Request request) {
        Results results = start(0, snapshot, vector, k, request, NodeTable.NO_ROW);
        Leaf leaf = snapshot.slices().getFirst().leaf();
        if (snapshot.slices().getFirst().live() == 0) {
            return 0;
        }
        try {
            LeafSearch search = leaf.borrow().start(results, snapshot, 0);
            double work = new CostModel(leaf.store().graph())
                    .work(search.plan().steps().getFirst(), search.collector());
            leaf.giveBack(search);
            return work;
        } catch (RuntimeException | InternalError e) {
            throw leaf.explain(e);
        }
    }

    private Results start(int place, Snapshot snapshot, float[] vector, int k, Request request, int skippedRow) {
        Limits.checkQuery(vector, snapshot.dimension() == 0 ? vector.length : snapshot.dimension(), snapshot.name());
        Request known = check(request, snapshot);
        int due = (int) Math.min(Limits.inRange("k", k, 1, Integer.MAX_VALUE), Math.max(1, snapshot.live()));
        Faults.checkInterrupt();
        if (place == block.size()) {
            block.add(new Results());
        }
        return block.get(place)
                .start(vector, snapshot.metric(), Limits.inRange("k", due, 1, Limits.MAX_RESULTS), known, skippedRow);
    }

    /** An empty catalogue refuses no name. */
    @SuppressWarnings("ReferenceEquality") // Comparing them would cost as much as checking again.
    private Request check(Request request, Snapshot snapshot) {
        if (checked == null || request != asked || snapshot.types() != checkedAgainst || !hasSameClues(snapshot)) {
            if (snapshot.file() == null
                    && request.filter().tests().stream().anyMatch(Filter.NumberTest.class::isInstance)) {
                throw new IllegalArgumentException("a catalogue's rows have no numbers; use whereId or whereLongId");
            }
            if (snapshot.live() == 0) { return request; }
checked = null;
dateClues.clear();
checked = request.check(snapshot.types(), name -> dateClues.computeIfAbsent(name, snapshot::dateClues));
            asked = request;
            checkedAgainst = snapshot.types();
        }
        return checked;
    }

private boolean hasSameClues(Snapshot snapshot) {
return dateClues.isEmpty() || dateClues.entrySet().stream().allMatch(told -> snapshot.dateClues(told.getKey()) == told.getValue());
}
}
