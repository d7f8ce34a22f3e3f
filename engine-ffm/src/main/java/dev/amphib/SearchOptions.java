package dev.amphib;

import static dev.amphib.ImmutableCondition.expressionOf;

import dev.amphib.internal.search.collect.Cursor;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Ranking;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * How hard a search tries, and which rows it may return. Options are immutable and thread-safe, and work with any
 * index. Keep them for reuse: lists of ids are looked up once for each index that they meet. Calls add up, and none undoes an earlier one.
 * {@code toString} says, for people, what is asked.
 *
 * {@snippet class=dev.amphib.examples.Examples region=options}
 */
public sealed interface SearchOptions permits ImmutableSearchOptions {

    /** A recall of 0.95, and no filter. */
    static SearchOptions defaults() {
        return ImmutableSearchOptions.DEFAULTS;
    }

    /**
     * Asks for a mean recall, above 0 and up to 1. Each search goes on until its own walk shows that the target is
     * probably met. It scans where that is cheaper, or where the graph was not seen to meet the target.
     */
    static SearchOptions recall(double target) {
        if (!(target > 0 && target <= 1)) {
            throw new IllegalArgumentException("the recall must be above 0 and at most 1, not " + target);
        }
        return new ImmutableSearchOptions(Request.of(Effort.ofRecall(target)));
    }

    /** Sets the pool size by hand; a larger one finds more. A size below k is raised to k. */
    static SearchOptions ef(int poolSize) {
        return new ImmutableSearchOptions(
                Request.of(Effort.ofPool(Limits.inRange("ef", poolSize, 1, Integer.MAX_VALUE))));
    }

    /** Scores every row that qualifies. */
    static SearchOptions exact() {
        return recall(1);
    }

    private Request request() {
        return ImmutableSearchOptions.requestOf(this);
    }

    private SearchOptions with(int euclideanSteps, int entries) {
        Effort effort = request().effort();
        return new ImmutableSearchOptions(request()
                .with(
                        new Effort(effort.ef(), effort.recall(), euclideanSteps, entries),
                        request().filter()));
    }

    private SearchOptions with(Filter filter) {
        return new ImmutableSearchOptions(request().with(request().effort(), filter));
    }

    /** Sets m, the steps taken by Euclidean distance before the switch to inner product. Calibration assumes its own. */
    default SearchOptions euclideanSteps(int steps) {
        return with(
                Limits.inRange("m", steps, 0, Integer.MAX_VALUE),
                request().effort().entries());
    }

    /**
     * Adds so many entry points, spread over the index, to the best cells that a walk starts from. With {@link #ef} they replace the
     * cells, which gives the paper's own search.
     */
    default SearchOptions entryPoints(int count) {
        return with(
                request().effort().euclideanSteps(),
                Limits.inRange("the number of entry points", count, 1, Integer.MAX_VALUE));
    }

    /**
     * Caps a search's work, as {@link Hits#vectorsScored} counts it, to protect a latency budget. A search that reaches
     * the cap returns the best that it has found, and {@link Hits#cutShort} says so. A cap below twice k, or a filter,
     * may then leave it with fewer than k results. Of several caps, the lowest holds.
     */
    default SearchOptions maxScored(long vectors) {
        if (vectors < 1) {
            throw new IllegalArgumentException("the cap on vectors scored must be at least 1, not " + vectors);
        }
        return new ImmutableSearchOptions(request()
                .within(request().scoreLimit(), Math.min(vectors, request().maxScored())));
    }

    /** Drops results worse than a score: below it, or under {@link Metric#EUCLIDEAN} farther than it. Of several, the strictest holds. */
    default SearchOptions minScore(float score) {
        if (Float.isNaN(score)) {
            throw new IllegalArgumentException("the score floor must be a number, not NaN");
        }
        return new ImmutableSearchOptions(
                request().within(request().scoreLimit().and(score), request().maxScored()));
    }

    /** Returns only these ids, and of those only the ones that earlier calls allowed. Unknown ids are ignored. */
    default SearchOptions allowing(Ids ids) {
        return with(request().filter().allowing(ids, IntegerIds.valuesOf(ids)));
    }

    /** Never returns these ids, nor those that earlier calls excluded. Unknown ids are ignored. */
    default SearchOptions excluding(Ids ids) {
        return with(request().filter().excluding(ids, IntegerIds.valuesOf(ids)));
    }

    /** Returns only rows that pass a condition, and those of earlier calls. */
    default SearchOptions where(Condition condition) {
        return with(request().filter().where(expressionOf(condition)));
    }

    /**
     * Returns at most so many items with any one value of an attribute. The results are those of going down the whole ranking, and
     * skipping each item whose group is full. An item with no value is a group of its own. The caps of earlier calls hold too.
     */
    default SearchOptions atMost(int count, String attribute) {
        Ranking.Cap cap = new Ranking.Cap(
                Objects.requireNonNull(attribute), Limits.inRange("the cap on a group", count, 1, Integer.MAX_VALUE));
        return new ImmutableSearchOptions(request().with(request().ranking().capped(cap)));
    }

    /**
     * Ranks by the score plus a multiple of an attribute, and those of earlier calls. A time counts as its seconds since 1970, true as 1, and a
     * missing value as 0. Under {@link
     * Metric#EUCLIDEAN} the boost is taken from the distance. {@link #minScore} applies to the boosted score.
     */
    default SearchOptions boosting(String attribute, double weight) {
        if (!Double.isFinite(weight)) {
            throw new IllegalArgumentException("the weight of a boost must be finite, not " + weight);
        }
        return new ImmutableSearchOptions(
                request().with(request().ranking().boosting(Objects.requireNonNull(attribute), weight)));
    }

    /**
     * Says that a query is so many vectors, up to 1,024, and that an item scores its best of them. A search takes them end to end in one
     * array. A batch takes each query so too, or else as that many rows.
     */
    default SearchOptions interests(int count) {
        Ranking now = request().ranking();
        return new ImmutableSearchOptions(request()
                .with(new Ranking(
                        now.caps(),
                        now.boosts(),
                        Limits.inRange("the number of interests", count, 1, Limits.MAX_INTERESTS),
                        now.after())));
    }

    /**
     * Asks for the page that follows a {@link Hits#cursor}. The search must have the same query, condition, cap and boosts as that
     * one, but may have another k. The empty cursor of a last page gives no results.
     *
     * @throws AmphibException if the cursor is damaged. The search throws if the cursor belongs to another
     */
    default SearchOptions after(String cursor) {
        Ranking now = request().ranking();
        return new ImmutableSearchOptions(
                request().with(new Ranking(now.caps(), now.boosts(), now.interests(), Cursor.decode(cursor))));
    }

    /** Has the hits carry these attributes, and those of earlier calls. */
    default SearchOptions showing(String... attributes) {
        List<String> earlier = request().shown();
        return earlier == null
                ? this
                : new ImmutableSearchOptions(request()
                        .showing(
                                Stream.concat(earlier.stream(), List.of(attributes).stream())
                                        .distinct()
                                        .toList(),
                                request().showsVectors()));
    }

    /** Has the hits carry their stored vectors. */
    default SearchOptions showingVectors() {
        return new ImmutableSearchOptions(request().showing(request().shown(), true));
    }

    /** Has the hits carry an {@link Hits#explanation}. The results are the same, but counting the rows that pass takes time. */
    default SearchOptions explaining() {
        return new ImmutableSearchOptions(request().explaining());
    }

    /** Has the hits carry every attribute. */
    default SearchOptions showingAll() {
        return new ImmutableSearchOptions(request().showing(null, request().showsVectors()));
    }

    /**
     * Returns only rows whose number passes a test. A test runs on the searching thread, maybe several times for a row. A
     * catalogue's rows have no numbers, so it refuses this.
     */
    default SearchOptions whereRow(IntPredicate test) {
        return with(request().filter().testing((Filter.NumberTest) (_, row) -> test.test(row)));
    }

    /** Returns only rows whose id passes a test. This makes a string for each row tested. */
    default SearchOptions whereId(Predicate<String> test) {
        return with(request().filter().testing((store, row) -> test.test(store.id(row))));
    }

    /** Returns only rows whose integer id passes a test. The index's ids must all be integers. */
    default SearchOptions whereLongId(LongPredicate test) {
        return with(request().filter().testing((store, row) -> test.test(integerId(store, row))));
    }

    private static long integerId(RowStore file, int row) {
        try {
            return file.longId(row);
        } catch (NumberFormatException e) {
            throw Faults.badInput(file.path() + ": whereLongId needs integer ids, but row " + row + " has the id \""
                    + file.id(row) + "\". Use whereId");
        }
    }
}
