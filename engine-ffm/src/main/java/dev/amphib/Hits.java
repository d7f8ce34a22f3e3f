package dev.amphib;

import static dev.amphib.ImmutableSearchOptions.requestOf;

import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.collect.Cursor;
import dev.amphib.internal.search.collect.GroupedTopK;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.store.IndexFile;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The results of one search, best first; equal scores are in row order, or in a catalogue in the order of their ids. Ranks count from 0.
 *
 * <p>Hits from a {@link Searcher} are overwritten by its next search, and read their ids from the open index. All other
 * hits are immutable and outlive their index.
 */
public final class Hits implements Iterable<Hits.Hit> {
    /**
     * One result.
     *
     * @param row as {@link Hits#row}
     * @param id as {@link Hits#id}
     * @param score as {@link Hits#score}
     * @param attributes as {@link Hits#attributes}
     */
    public record Hit(int row, String id, float score, Map<String, Object> attributes) {
        /** One that shows no attributes. */
        public Hit(int row, String id, float score) {
            this(row, id, score, Map.of());
        }
    }

    private final @Nullable IndexFile idSource;
    private String @Nullable [] ids;
    private int[] rows = new int[0];
    private float[] scores = new float[0];
    private int size;
    private long vectorsScored;
    private int poolSize;
    private boolean cutShort;
    private @Nullable String explanation;
    private Map<String, String> labels = Map.of();
    private List<GroupedTopK.Entry> entries = List.of();
    private boolean isDistance;

    // What the cursor is made of, if one is asked for.
    private Request request = requestOf(SearchOptions.defaults());
    private long model;
    private int signature;
    private int rowsAbove;
    private boolean isLastPage;
    private int lastRank;
    private double lastScore;

    private List<Map<String, Object>> attributes = List.of();
    private List<float[]> vectors = List.of();

    Hits(@Nullable IndexFile idSource) {
        this.idSource = idSource;
    }

    /** Hits that outlive their searcher and their index. */
    static Hits of(Results results, Snapshot snapshot) {
        Hits hits = new Hits(null).fill(results, snapshot);
        IndexFile file = snapshot.file();
        if (file == null || file.ids() != null) {
            hits.ids = snapshot.ids(hits.rows, hits.size);
        }
        if (file == null) {
            Arrays.fill(hits.rows, -1);
        }
        return hits;
    }

    Hits fill(Results results, Snapshot snapshot) {
        TopK top = results.top();
        size = top.size();
        lastRank = -1;
        if (rows.length < size) {
            rows = new int[results.k()];
            scores = new float[rows.length];
        }
        for (int rank = 0; rank < size; rank++) {
            rows[rank] = top.row(rank);
            lastRank = rows[rank] == top.lastRow() ? rank : lastRank;
            // Adding zero turns -0 into 0.
            scores[rank] = (float) (results.query().isEuclidean() ? -top.score(rank) : top.score(rank)) + 0f;
        }
        vectorsScored = results.scored();
        poolSize = results.poolSize();
        cutShort = results.cutShort();
        labels = snapshot.labels();
        entries = results.entries();
        isDistance = results.query().isEuclidean();
        request = results.request();
        model = snapshot.model();
        signature = results.signature();
        rowsAbove = results.rowsAbove();
        isLastPage = results.isLastPage();
        lastScore = top.lastScore();
        StringBuilder said = results.explanation();
        explanation = said == null ? null : said.isEmpty() ? "There are no rows to search.\n" : said.toString();
        List<String> shown = request.shown();
        attributes = shown != null && shown.isEmpty()
                ? List.of()
                : Arrays.stream(rows, 0, size)
                        .mapToObj(row -> snapshot.attributes(row, shown))
                        .toList();
        vectors = !results.request().showsVectors()
                ? List.of()
                : Arrays.stream(rows, 0, size)
                        .mapToObj(row -> snapshot.vector(row, new float[snapshot.dimension()]))
                        .toList();
        return this;
    }

    /** The number of results: k, unless fewer rows qualify. */
    public int size() {
        return size;
    }

    /** The position of a result in the vectors that the index was built from; -1 in a {@link Catalogue}. */
    public int row(int rank) {
        return rows[Objects.checkIndex(rank, size)];
    }

    /** The true inner product, cosine or distance of a result, with any boosts. One past float32's range is infinite, but rightly ranked. */
    public float score(int rank) {
        return scores[Objects.checkIndex(rank, size)];
    }

    /** The same, with the digits that a large boost, such as by a time, leaves no room for in a float. */
    public double preciseScore(int rank) {
        return request.ranking().boosts().isEmpty()
                ? score(rank)
                : (isDistance ? -1 : 1) * entries.get(rank).merit() + 0.0;
    }

    /** The {@link #score} without boosts. */
    public float plainScore(int rank) {
        return entries.isEmpty()
                ? score(rank)
                : (float)
                                (isDistance
                                        ? -entries.get(rank).plain()
                                        : entries.get(rank).plain())
                        + 0f;
    }

    /** Which of the query's {@link SearchOptions#interests} a result scored best by, from 0. */
    public int interest(int rank) {
        Objects.checkIndex(rank, size);
        return entries.isEmpty() ? 0 : entries.get(rank).interest();
    }

    /**
     * Short text, safe in a URL, by which {@link SearchOptions#after} asks for the next page. It holds a score and an id, is not
     * signed, and needs no state on the server. It is empty where no result can follow, as after a page with fewer than k.
     */
    public String cursor() {
        if (isLastPage) {
            return "";
        }
        int owner = Cursor.ownerOf(signature, model, request);
        return (lastRank < 0
                        ? new Cursor(owner, rowsAbove + size, Double.NEGATIVE_INFINITY, "")
                        : new Cursor(
                                owner,
                                rowsAbove + size,
                                lastScore,
                                rows[lastRank] < 0 ? id(lastRank) : Integer.toString(rows[lastRank])))
                .encode();
    }

    /** The id of a result, or its row number in an index without ids. */
    public String id(int rank) {
        int row = row(rank);
        if (idSource != null) {
            return idSource.id(row);
        }
        return ids == null ? Integer.toString(row) : ids[rank];
    }

    /**
     * The id of a result as an integer, without allocating.
     *
     * @throws NumberFormatException if the id is not an integer
     */
    public long longId(int rank) {
        int row = row(rank);
        if (idSource != null) {
            return idSource.longId(row);
        }
        return ids == null ? row : Long.parseLong(ids[rank]);
    }

    /**
     * An attribute of a result, in the class that {@link AttributeType} names, or null if it is missing.
     *
     * @throws IllegalArgumentException unless {@link SearchOptions#showing} asked for it
     */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public @Nullable Object attribute(int rank, String name) {
        List<String> shown = request.shown();
        if (shown != null && !shown.contains(name)) {
            throw new IllegalArgumentException(
                    "the search did not ask for \"" + name + "\"; name it in SearchOptions.showing");
        }
        return attributes(rank).get(name);
    }

    /** Those of a result's attributes that {@link SearchOptions#showing} asked for, and that are not missing. */
    public Map<String, Object> attributes(int rank) {
        Objects.checkIndex(rank, size);
        return attributes.isEmpty() ? Map.of() : Collections.unmodifiableMap(attributes.get(rank));
    }

    /**
     * The stored vector of a result, in a new array.
     *
     * @throws IllegalStateException unless {@link SearchOptions#showingVectors} asked for it
     */
    public float[] vector(int rank) {
        if (vectors.size() <= Objects.checkIndex(rank, size)) {
            throw new IllegalStateException("the search did not ask for vectors; call SearchOptions.showingVectors");
        }
        return vectors.get(rank).clone();
    }

    /** The ids, best first. */
    public List<String> ids() {
        return IntStream.range(0, size).mapToObj(this::id).toList();
    }

    /**
     * The ids as integers, best first, in a new array.
     *
     * @throws NumberFormatException if an id is not an integer
     */
    public long[] longIds() {
        return IntStream.range(0, size).mapToLong(this::longId).toArray();
    }

    /** The scores, best first, in a new array. */
    public float[] scores() {
        return Arrays.copyOf(scores, size);
    }

    /** The results as they are now, best first. Unlike the methods that take a rank, this allocates. */
    @Override
    public Iterator<Hit> iterator() {
        return IntStream.range(0, size)
                .mapToObj(rank -> new Hit(row(rank), id(rank), score(rank), attributes(rank)))
                .toList()
                .iterator();
    }

    /** The work that the search did: how many stored vectors, or their codes, it scored. Eight sketches count as one. */
    public long vectorsScored() {
        return vectorsScored;
    }

    /**
     * The ef that the walk used or, where it stopped by its own evidence, the nodes that it expanded. It is 0 if a whole
     * scan gave these results, which are then certainly the best. A scan that trusted the codes gives the vectors that it read.
     */
    public int poolSize() {
        return poolSize;
    }

    /** Whether {@link SearchOptions#maxScored} ended the search early, so that it may have missed its recall. */
    public boolean cutShort() {
        return cutShort;
    }

    /**
     * Says for each segment, in lines for people, how many rows passed the filter, which plan ran and why, the work that it did, and
     * why it stopped. The wording may change.
     *
     * @throws IllegalStateException unless {@link SearchOptions#explaining} asked for it
     */
    public String explanation() {
        if (explanation == null) {
            throw new IllegalStateException("the search did not ask for an explanation; call SearchOptions.explaining");
        }
        return explanation;
    }

    /** The {@link Catalogue#labels} of the state that was searched. An index has none. */
    public Map<String, String> labels() {
        return labels;
    }

    /** An immutable copy that outlives the searcher and the index. */
    public Hits copy() {
        Hits copy = new Hits(null);
        copy.rows = Arrays.copyOf(rows, size);
        copy.scores = Arrays.copyOf(scores, size);
        copy.ids = idSource == null
                ? ids
                : IntStream.range(0, size).mapToObj(this::id).toArray(String[]::new);
        copy.size = size;
        copy.vectorsScored = vectorsScored;
        copy.poolSize = poolSize;
        copy.cutShort = cutShort;
        copy.explanation = explanation;
        copy.labels = labels;
        copy.entries = entries;
        copy.isDistance = isDistance;
        copy.request = request;
        copy.model = model;
        copy.signature = signature;
        copy.rowsAbove = rowsAbove;
        copy.isLastPage = isLastPage;
        copy.lastRank = lastRank;
        copy.lastScore = lastScore;
        copy.attributes = attributes;
        copy.vectors = vectors;
        return copy;
    }

    @Override
    public String toString() {
        return IntStream.range(0, size)
                .mapToObj(rank -> id(rank) + "=" + score(rank))
                .collect(Collectors.joining(", ", "[", "]"));
    }
}
