package dev.amphib;

import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.filter.Spelling;
import dev.amphib.internal.format.RowIds;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.search.Criteria;
import dev.amphib.internal.search.IdSelection;
import dev.amphib.internal.search.Request;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How hard a search tries, and which rows it may return. Options are immutable and thread-safe, and work with any
 * index. Keep them for reuse: lists of ids are looked up once for each index that they meet.
 *
 * {@snippet class=dev.amphib.examples.Examples region=options}
 */
public final class SearchOptions {
    private static final SearchOptions DEFAULTS = recall(0.95);

    final Criteria criteria;

    private SearchOptions(Criteria criteria) {
        this.criteria = criteria;
    }

    private static SearchOptions effort(int ef, double recall) {
        return new SearchOptions(Criteria.of(Request.of(ef, recall)));
    }

    /** A recall of 0.95, and no filter. */
    public static SearchOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Asks for a mean recall, above 0 and up to 1. Each search goes on until its own walk shows that the target is
     * probably met. It scans where that is cheaper, or where the graph was not seen to meet the target.
     */
    public static SearchOptions recall(double target) {
        if (!(target > 0 && target <= 1)) {
            throw new IllegalArgumentException("the recall must be above 0 and at most 1, not " + target);
        }
        return effort(Request.UNSET, target);
    }

    /** Sets the pool size by hand; a larger one finds more. A size below k is raised to k. */
    public static SearchOptions ef(int poolSize) {
        return effort(Limits.inRange("ef", poolSize, 1, Integer.MAX_VALUE), 0);
    }

    /** Scores every row that qualifies. */
    public static SearchOptions exact() {
        return recall(1);
    }

    private Request request() {
        return criteria.request();
    }

    private SearchOptions with(int steps, int entries, float worstScore, long maxScored) {
        return new SearchOptions(new Criteria(
                new Request(request().ef(), request().recall(), steps, entries, worstScore, maxScored),
                criteria.allowed(),
                criteria.excluded(),
                criteria.tests(),
                criteria.condition(),
                criteria.shown(),
                criteria.showsVectors()));
    }

    private SearchOptions with(int steps, int entries, float worstScore) {
        return with(steps, entries, worstScore, request().maxScored());
    }

    private SearchOptions with(@Nullable IdSelection allowed, @Nullable IdSelection excluded) {
        return new SearchOptions(new Criteria(
                request(),
                allowed,
                excluded,
                criteria.tests(),
                criteria.condition(),
                criteria.shown(),
                criteria.showsVectors()));
    }

    private SearchOptions with(
            List<Criteria.RowTest> tests, @Nullable Expression condition, @Nullable List<String> shown) {
        return new SearchOptions(new Criteria(
                request(), criteria.allowed(), criteria.excluded(), tests, condition, shown, criteria.showsVectors()));
    }

    /** Sets m, the steps taken by Euclidean distance before the switch to inner product. Calibration assumes its own. */
    public SearchOptions euclideanSteps(int steps) {
        return with(
                Limits.inRange("m", steps, 0, Integer.MAX_VALUE),
                request().entries(),
                request().worstScore());
    }

    /** Sets how many entry points the walk starts from, up to those stored. Calibration assumes its own. */
    public SearchOptions entryPoints(int count) {
        return with(
                request().euclideanSteps(),
                Limits.inRange("the number of entry points", count, 1, Integer.MAX_VALUE),
                request().worstScore());
    }

    /**
     * Caps a search's work, as {@link Hits#vectorsScored} counts it, to protect a latency budget. A search that reaches
     * the cap returns the best that it has found, and {@link Hits#cutShort} says so. A cap below twice k, or a filter,
     * may then leave it with fewer than k results.
     */
    public SearchOptions maxScored(long vectors) {
        if (vectors < 1) {
            throw new IllegalArgumentException("the cap on vectors scored must be at least 1, not " + vectors);
        }
        return with(request().euclideanSteps(), request().entries(), request().worstScore(), vectors);
    }

    /** Drops results worse than a score: below it, or under {@link Metric#EUCLIDEAN} farther than it. */
    public SearchOptions minScore(float score) {
        if (Float.isNaN(score)) {
            throw new IllegalArgumentException("the score floor must be a number, not NaN");
        }
        return with(request().euclideanSteps(), request().entries(), score);
    }

    /** Returns only these ids, and of those only the ones that earlier calls allowed. Unknown ids are ignored. */
    public SearchOptions allowing(Ids ids) {
        return with(IdSelection.intersection(criteria.allowed(), ids), criteria.excluded());
    }

    /** Never returns these ids, nor those that earlier calls excluded. Unknown ids are ignored. */
    public SearchOptions excluding(Ids ids) {
        return with(criteria.allowed(), IdSelection.union(criteria.excluded(), ids));
    }

    /** Returns only rows that pass a condition, and those of earlier calls. */
    public SearchOptions where(Condition condition) {
        Expression earlier = criteria.condition();
        return with(
                criteria.tests(),
                earlier == null
                        ? condition.expression
                        : Expression.Junction.of(true, List.of(earlier, condition.expression)),
                criteria.shown());
    }

    /** Has the hits carry these attributes, in place of any that earlier calls named. */
    public SearchOptions showing(String... attributes) {
        return with(criteria.tests(), criteria.condition(), List.of(attributes));
    }

    /** Has the hits carry their stored vectors. */
    public SearchOptions showingVectors() {
        return new SearchOptions(new Criteria(
                request(),
                criteria.allowed(),
                criteria.excluded(),
                criteria.tests(),
                criteria.condition(),
                criteria.shown(),
                true));
    }

    /** Has the hits carry every attribute. */
    public SearchOptions showingAll() {
        return with(criteria.tests(), criteria.condition(), null);
    }

    /**
     * Returns only rows whose number passes a test. A test runs on the searching thread, maybe several times for a row. A
     * catalogue's rows have no numbers, so it refuses this.
     */
    public SearchOptions whereRow(IntPredicate test) {
        return testing((Criteria.NumberTest) (_, row) -> test.test(row));
    }

    /** Returns only rows whose id passes a test. This makes a string for each row tested. */
    public SearchOptions whereId(Predicate<String> test) {
        return testing((file, row) -> test.test(file.id(row)));
    }

    /** Returns only rows whose integer id passes a test. The index's ids must all be integers. */
    public SearchOptions whereLongId(LongPredicate test) {
        return testing((file, row) -> test.test(integerId(file, row)));
    }

    private static long integerId(RowIds file, int row) {
        try {
            return file.longId(row);
        } catch (NumberFormatException e) {
            throw Faults.badInput(file.path() + ": whereLongId needs integer ids, but row " + row + " has the id \""
                    + file.id(row) + "\". Use whereId");
        }
    }

    /** Says, for people, what is asked. The wording may change. */
    @Override
    public String toString() {
        return (request().ef() != Request.UNSET
                        ? "ef " + request().ef()
                        : request().recall() < 1 ? "recall " + request().recall() : "exact")
                + (request().euclideanSteps() == Request.UNSET
                        ? ""
                        : ", m " + request().euclideanSteps())
                + (request().entries() == Request.UNSET ? "" : ", " + request().entries() + " entry points")
                + (request().maxScored() == Long.MAX_VALUE
                        ? ""
                        : ", at most " + request().maxScored() + " scored")
                + (Float.isNaN(request().worstScore())
                        ? ""
                        : ", no worse than " + request().worstScore())
                + (criteria.allowed() == null ? "" : ", allowing ids")
                + (criteria.excluded() == null ? "" : ", excluding ids")
                + (criteria.tests().isEmpty() ? "" : ", with a test of each row")
                + (criteria.condition() == null ? "" : ", where " + Spelling.of(criteria.condition()));
    }

    private SearchOptions testing(Criteria.RowTest test) {
        return with(
                Stream.concat(criteria.tests().stream(), Stream.of(test)).toList(),
                criteria.condition(),
                criteria.shown());
    }
}
