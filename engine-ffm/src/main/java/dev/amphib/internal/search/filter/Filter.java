package dev.amphib.internal.search.filter;

import dev.amphib.AttributeType;
import dev.amphib.Ids;
import dev.amphib.internal.store.RowStore;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which rows a search's options let it return. A {@link RowFilter} applies it to one segment. */
public record Filter(
        @Nullable IdSelection allowed,
        @Nullable IdSelection excluded,
        List<RowTest> tests,
        @Nullable Expression condition) {
    public static final Filter NONE = new Filter(null, null, List.of(), null);

    /** A user's predicate, in terms of rows. */
    public interface RowTest {
        boolean holds(RowStore store, int row);
    }

    /** A test of the row's number itself. */
    public interface NumberTest extends RowTest {}

    public Filter allowing(Ids ids, long @Nullable [] asIntegers) {
        return new Filter(new IdSelection(allowed, ids, asIntegers, true), excluded, tests, condition);
    }

    public Filter excluding(Ids ids, long @Nullable [] asIntegers) {
        return new Filter(allowed, new IdSelection(excluded, ids, asIntegers, false), tests, condition);
    }

    public Filter testing(RowTest test) {
        return new Filter(
                allowed,
                excluded,
                Stream.concat(tests.stream(), Stream.of(test)).toList(),
                condition);
    }

    public Filter where(Expression added) {
        return new Filter(
                allowed,
                excluded,
                tests,
                condition == null ? added : Expression.Junction.of(true, List.of(condition, added)));
    }

    /** Resolves the condition's names and types against some attributes. */
    public Filter check(Map<String, AttributeType> types, ToIntFunction<String> dateClues) {
        return condition == null
                ? this
                : new Filter(allowed, excluded, tests, TypeCheck.resolve(condition, types, dateClues));
    }
}
