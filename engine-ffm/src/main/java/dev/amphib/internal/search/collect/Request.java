package dev.amphib.internal.search.collect;

import dev.amphib.AttributeType;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.search.filter.TypeCheck;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * All that a search's options say.
 *
 * @param maxScored the cap on the codes and vectors scored
 * @param shown the attributes to return, or null for all
 */
public record Request(
        Effort effort,
        Filter filter,
        ScoreLimit scoreLimit,
        long maxScored,
        @Nullable List<String> shown,
        boolean showsVectors,
        boolean explains,
        Ranking ranking) {
    public static Request of(Effort effort) {
        return new Request(
                effort, Filter.NONE, ScoreLimit.NONE, Long.MAX_VALUE, List.of(), false, false, Ranking.PLAIN);
    }

    public Request with(Effort effort, Filter filter) {
        return new Request(effort, filter, scoreLimit, maxScored, shown, showsVectors, explains, ranking);
    }

    public Request within(ScoreLimit scoreLimit, long maxScored) {
        return new Request(effort, filter, scoreLimit, maxScored, shown, showsVectors, explains, ranking);
    }

    public Request showing(@Nullable List<String> shown, boolean showsVectors) {
        return new Request(effort, filter, scoreLimit, maxScored, shown, showsVectors, explains, ranking);
    }

    public Request explaining() {
        return new Request(effort, filter, scoreLimit, maxScored, shown, showsVectors, true, ranking);
    }

    public Request with(Ranking ranking) {
        return new Request(effort, filter, scoreLimit, maxScored, shown, showsVectors, explains, ranking);
    }

    public boolean isCapped() {
        return maxScored < Long.MAX_VALUE;
    }

    /** Checks the names and types against some attributes. Only the result may be searched with. */
    public Request check(Map<String, AttributeType> types, ToIntFunction<String> dateClues) {
        for (int i = 0; shown != null && i < shown.size(); i++) {
            TypeCheck.requireKnown(shown.get(i), types);
        }
        ranking.check(types);
        return filter.condition() == null ? this : with(effort, filter.check(types, dateClues));
    }
}
