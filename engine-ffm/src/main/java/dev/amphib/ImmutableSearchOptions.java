package dev.amphib;

import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.filter.ConditionPrinter;
import dev.amphib.internal.search.filter.Filter;

/** {@link SearchOptions} is an interface so that its factories, which start afresh, cannot be called on options that exist. */
final class ImmutableSearchOptions implements SearchOptions {
    static final SearchOptions DEFAULTS = SearchOptions.recall(0.95);

    private final Request request;

    ImmutableSearchOptions(Request request) {
        this.request = request;
    }

    static Request requestOf(SearchOptions options) {
        return ((ImmutableSearchOptions) options).request;
    }

    @Override
    public String toString() {
        Effort effort = request.effort();
        Filter filter = request.filter();
        return (effort.hasPool() ? "ef " + effort.ef() : effort.recall() < 1 ? "recall " + effort.recall() : "exact")
                + (effort.euclideanSteps() == Effort.UNSET ? "" : ", m " + effort.euclideanSteps())
                + (effort.entries() == Effort.UNSET ? "" : ", " + effort.entries() + " entry points")
                + (request.isCapped() ? ", at most " + request.maxScored() + " scored" : "")
                + request.scoreLimit()
                + (filter.allowed() == null ? "" : ", allowing ids")
                + (filter.excluded() == null ? "" : ", excluding ids")
                + (filter.tests().isEmpty() ? "" : ", with a test of each row")
                + (filter.condition() == null ? "" : ", where " + ConditionPrinter.of(filter.condition()))
                + request.ranking()
                + (request.ranking().after() == null ? "" : ", after a cursor");
    }
}
