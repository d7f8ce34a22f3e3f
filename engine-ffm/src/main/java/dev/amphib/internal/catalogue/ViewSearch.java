package dev.amphib.internal.catalogue;

import dev.amphib.Metric;
import dev.amphib.internal.catalogue.View.Slice;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.search.Answer;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.Floor;
import dev.amphib.internal.search.IndexSearch;
import dev.amphib.internal.search.Request;
import dev.amphib.internal.search.TopRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Searches each part of a view, the largest first, and hands the k-th score so far to the next as a floor. For one thread. */
public final class ViewSearch {
    /** Work past this many times the usual is put down to deleted rows. */
    private static final double WASTEFUL = 2;

    /**
     * Were a part's best rows missed as often as its k-th, lenience would add at most this share of the misses allowed. They
     * are missed less often, and the first part has fewer than k answers to find, which about makes up for it.
     */
    private static final double LENIENT_MISSES = 0.6;

    /** One query's results. The answer's rows mean nothing outside the view, and last until the next search. */
    public record Found(Answer answer, List<String> ids, List<Map<String, Object>> attributes, List<float[]> vectors) {}

    /** Gathers the parts' answers. A row is numbered by its place in the whole view. */
    private static final class Gathered {
        final TopRows top = new TopRows();
        long scored;
        int poolSize;
        boolean cutShort;

        Gathered start(int k) {
            top.reset(k);
            scored = 0;
            poolSize = 0;
            cutShort = false;
            return this;
        }

        void add(Answer answer, Slice slice, int firstRow) {
            // A scan that a cap cut short has not ruled out the rest.
            boolean isCutScan = answer.cutShort() && slice.part().isScanned();
            Usage usage = slice.part().usage();
            usage.scored.add(isCutScan ? slice.rows() : answer.scored());
            usage.offered.add(slice.rows());
            for (int rank = 0; rank < answer.rows().size(); rank++) {
                top.offer(firstRow + answer.rows().row(rank), answer.rows().score(rank));
            }
            scored += answer.scored();
            poolSize = Math.max(poolSize, answer.poolSize());
            cutShort |= answer.cutShort();
        }

        double floor(Metric metric) {
            top.tighten();
            return metric == Metric.EUCLIDEAN ? -top.floor() * top.floor() : top.floor();
        }
    }

    private final BufferScan bufferScan = new BufferScan();
    private final Gathered gathered = new Gathered();
    private @Nullable Criteria given;
    private @Nullable Schema checkedAgainst;
    private @Nullable Criteria checked;

    /** A catalogue that has never had a row knows no names, and so refuses none. */
    @SuppressWarnings("ReferenceEquality") // Comparing them would cost as much as checking again.
    private Criteria check(Criteria criteria, Schema schema) {
        if (checked == null || criteria != given || schema != checkedAgainst) {
            if (criteria.tests().stream().anyMatch(Criteria.NumberTest.class::isInstance)) {
                throw new IllegalArgumentException("a catalogue's rows have no numbers; use whereId or whereLongId");
            }
            checked = schema.dimension() == 0 ? criteria : criteria.check(schema.types());
            given = criteria;
            checkedAgainst = schema;
        }
        return checked;
    }

    /** Leaves out the item with an id, if one is given. */
    public Found search(View view, float[] query, int k, Criteria asked, @Nullable String skippedId) {
        Criteria criteria = check(asked, view.schema());
        int due = IndexSearch.resultsDue(k, view.live());
        Limits.checkQuery(
                query,
                view.schema().dimension() == 0 ? query.length : view.schema().dimension(),
                view.buffer().path());
        gathered.start(due);
        double lenience = lenienceIn(view);
        int firstRow = 0;
        for (int i = 0; i < view.slices().size(); i++) {
            Slice slice = view.slices().get(i);
            Criteria own = slice.live() == 0
                    ? null
                    : withShareOfCap(
                            criteria, view.slices().subList(i, view.slices().size()));
            if (own != null) {
                int skipped = skippedId == null ? NodeTable.NO_ROW : slice.liveRowOf(skippedId);
                double floor = gathered.floor(view.schema().settings().metric());
                if (slice.part() instanceof Segment segment) {
                    IndexSearch search = segment.searches.borrow();
                    Answer answer = search.run(query, due, own, slice.deleted(), skipped, new Floor(floor, lenience));
                    gathered.add(answer, slice, firstRow);
                    noteWaste(slice, own, answer, search);
                    segment.searches.giveBack(search);
                } else {
                    gathered.add(bufferScan.run(view, query, due, own, skipped, floor), slice, firstRow);
                }
            }
            firstRow += slice.rows();
        }
        return finish(view, gathered, criteria);
    }

    /** The more of the rows lie outside the first part, the more their misses count. */
    private static double lenienceIn(View view) {
        long later = view.live() - view.slices().getFirst().live();
        return 1 + LENIENT_MISSES * view.live() / Math.max(1, later);
    }

    /** Shares what is left of a cap on work among the slices that are left. Null if the first gets none. */
    private @Nullable Criteria withShareOfCap(Criteria criteria, List<Slice> left) {
        Request request = criteria.request();
        if (request.maxScored() == Long.MAX_VALUE) {
            return criteria;
        }
        double share = Math.sqrt(left.getFirst().live())
                / left.stream().mapToDouble(slice -> Math.sqrt(slice.live())).sum();
        long spare = request.maxScored() - gathered.scored;
        // The others cannot use more than their rows.
        long cap = Math.max(
                (long) Math.ceil(share * (double) spare),
                spare - left.stream().skip(1).mapToLong(Slice::rows).sum());
        if (cap < 1) {
            gathered.cutShort = true;
            gathered.poolSize = Math.max(1, gathered.poolSize);
            return null;
        }
        return new Criteria(
                new Request(
                        request.ef(),
                        request.recall(),
                        request.euclideanSteps(),
                        request.entries(),
                        request.worstScore(),
                        cap),
                criteria.allowed(),
                criteria.excluded(),
                criteria.tests(),
                criteria.condition(),
                criteria.shown(),
                criteria.showsVectors());
    }

    private static void noteWaste(Slice slice, Criteria criteria, Answer answer, IndexSearch search) {
        double excess = answer.scored() - WASTEFUL * search.usualWork();
        if (excess > 0
                && slice.deleted().count() > 0
                && criteria.condition() == null
                && criteria.allowed() == null
                && criteria.tests().isEmpty()) {
            slice.part().usage().wasted.add((long) excess);
        }
    }

    /** Answers a block of queries, which share their work within each segment. */
    public void searchAll(View view, float[][] queries, int k, List<Criteria> asked, ObjIntConsumer<Found> sink) {
        if (view.live() == 0
                || asked.stream().anyMatch(criteria -> criteria.request().maxScored() < Long.MAX_VALUE)) {
            IntStream.range(0, queries.length)
                    .forEach(query -> sink.accept(search(view, queries[query], k, asked.get(query), null), query));
            return;
        }
        List<Criteria> criteria =
                asked.stream().map(own -> check(own, view.schema())).toList();
        int due = IndexSearch.resultsDue(k, view.live());
        List<Gathered> all = Stream.generate(() -> new Gathered().start(due))
                .limit(queries.length)
                .toList();
        Metric metric = view.schema().settings().metric();
        double lenience = lenienceIn(view);
        int firstRow = 0;
        for (Slice slice : view.segments()) {
            int first = firstRow;
            Segment segment = (Segment) slice.part();
            IndexSearch search = segment.searches.borrow();
            search.runAll(
                    queries,
                    due,
                    criteria,
                    slice.deleted(),
                    query -> new Floor(all.get(query).floor(metric), lenience),
                    (query, answer) -> {
                        all.get(query).add(answer, slice, first);
                        noteWaste(slice, criteria.get(query), answer, search);
                    });
            segment.searches.giveBack(search);
            firstRow += slice.rows();
        }
        for (int query = 0; query < queries.length; query++) {
            Gathered own = all.get(query);
            own.add(
                    bufferScan.run(view, queries[query], due, criteria.get(query), NodeTable.NO_ROW, own.floor(metric)),
                    view.buffered(),
                    firstRow);
            sink.accept(finish(view, own, criteria.get(query)), query);
        }
    }

    private static Found finish(View view, Gathered gathered, Criteria criteria) {
        TopRows top = gathered.top;
        top.keepBest();
        List<String> ids = new ArrayList<>(top.size());
        List<Map<String, Object>> attributes = new ArrayList<>();
        List<float[]> vectors = new ArrayList<>();
        for (int rank = 0; rank < top.size(); rank++) {
            int row = top.row(rank);
            int slice = 0;
            while (row >= view.slices().get(slice).rows()) {
                row -= view.slices().get(slice++).rows();
            }
            Part part = view.slices().get(slice).part();
            ids.add(part.id(row));
            if (criteria.showsVectors()) {
                vectors.add(new float[view.schema().dimension()]);
                part.read(row, vectors.getLast());
            }
            if (criteria.showsAny()) {
                attributes.add(view.schema().conform(part.attributes(row, criteria.shown())));
            }
        }
        return new Found(
                new Answer().set(top, gathered.scored, gathered.poolSize, gathered.cutShort), ids, attributes, vectors);
    }
}
