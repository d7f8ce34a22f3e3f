package dev.amphib.langchain4j;

import dev.amphib.Condition;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.ContainsString;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import dev.langchain4j.store.embedding.filter.logical.And;
import dev.langchain4j.store.embedding.filter.logical.Not;
import dev.langchain4j.store.embedding.filter.logical.Or;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Turns filters into conditions on {@link Fields}. In LangChain4j a test of a missing key is false, and so its negation is
 * true; in SQL both are unknown. Each test therefore also asks for its attribute to be there. A key of another type than the
 * value counts as missing.
 *
 * @param known the attributes that the catalogue has
 */
record Filters(Set<String> known) {
    private static final Pattern UUID_TEXT = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    /** An embedding with no segment passes no filter, as in LangChain4j's own store. */
    Condition of(Filter filter) {
        return whereThere(Fields.TEXT, _ -> translate(filter)).literally();
    }

    private Condition translate(Filter filter) {
        return switch (filter) {
            case And _ -> Condition.allOf(operands(filter));
            case Or _ -> Condition.anyOf(operands(filter));
            case Not not -> Condition.not(translate(not.expression()));
            case IsEqualTo test -> among(test.key(), List.of(test.comparisonValue()));
            case IsNotEqualTo test -> Condition.not(among(test.key(), List.of(test.comparisonValue())));
            case IsIn test -> among(test.key(), test.comparisonValues());
            case IsNotIn test -> Condition.not(among(test.key(), test.comparisonValues()));
            case IsLessThan test -> compare(test.key(), test.comparisonValue(), true, false);
            case IsLessThanOrEqualTo test -> compare(test.key(), test.comparisonValue(), true, true);
            case IsGreaterThan test -> compare(test.key(), test.comparisonValue(), false, false);
            case IsGreaterThanOrEqualTo test -> compare(test.key(), test.comparisonValue(), false, true);
            case ContainsString test ->
                whereThere(
                        Fields.STRING + test.key(),
                        name -> Condition.contains(name, Fields.wellFormed(test.comparisonValue())));
            default ->
                throw new UnsupportedOperationException(
                        "Unsupported filter type: " + filter.getClass().getName());
        };
    }

    /** Without recursion, as a chain of thousands nests as deep. */
    private List<Condition> operands(Filter chain) {
        List<Condition> operands = new ArrayList<>();
        Deque<Filter> left = new ArrayDeque<>(List.of(chain));
        while (!left.isEmpty()) {
            switch (left.pop()) {
                case And both
                when chain instanceof And -> List.of(both.right(), both.left()).forEach(left::push);
                case Or either
                when chain instanceof Or ->
                    List.of(either.right(), either.left()).forEach(left::push);
                case Filter other -> operands.add(translate(other));
            }
        }
        return operands;
    }

    private Condition whereThere(String name, Function<String, Condition> test) {
        return known.contains(name)
                ? Condition.not(Condition.isNull(name)).and(test.apply(name))
                : Condition.anyOf(List.of());
    }

    private Condition compare(String key, Object value, boolean isBelow, boolean takesEqual) {
        return Condition.anyOf(forms(key, value).entrySet().stream()
                .map(form -> whereThere(form.getKey(), name -> {
                    int rounding = rounding(name, form.getValue());
                    boolean takesNearest = rounding == 0 ? takesEqual : (rounding < 0) == isBelow;
                    return isBelow
                            ? takesNearest
                                    ? Condition.atMost(name, form.getValue())
                                    : Condition.lessThan(name, form.getValue())
                            : takesNearest
                                    ? Condition.atLeast(name, form.getValue())
                                    : Condition.greaterThan(name, form.getValue());
                }))
                .toList());
    }

    /** A condition on floats takes the double nearest to a number. This is the sign of that double's spelling less the number. */
    private static int rounding(String name, Object value) {
        if (!(value instanceof BigDecimal exact) || name.startsWith("int:") || name.startsWith("long:")) {
            return 0;
        }
        double nearest = exact.doubleValue();
        return Double.isInfinite(nearest)
                ? exact.signum()
                : BigDecimal.valueOf(nearest).compareTo(exact);
    }

    private Condition among(String key, Collection<?> values) {
        Map<String, List<Comparable<?>>> lists = new HashMap<>();
        values.forEach(value -> forms(key, value).forEach((name, form) -> {
            if (rounding(name, form) == 0) {
                lists.computeIfAbsent(name, _ -> new ArrayList<>()).add(form);
            }
        }));
        return Condition.anyOf(lists.entrySet().stream()
                .map(list -> whereThere(list.getKey(), name -> Condition.in(name, list.getValue())))
                .toList());
    }

    /** A value as each attribute that could hold it would. Numbers compare by their decimal spelling, as in LangChain4j. */
    private static Map<String, Comparable<?>> forms(String key, Object value) {
        return switch (value) {
            case Number _ ->
                Fields.NUMBERS.stream()
                        .collect(Collectors.toMap(prefix -> prefix + key, _ -> new BigDecimal(value.toString())));
            case UUID id -> Map.of(Fields.ID + key, Fields.sortable(id), Fields.STRING + key, id.toString());
            case String text when UUID_TEXT.matcher(text).matches() -> forms(key, UUID.fromString(text));
            case String text -> Map.of(Fields.STRING + key, Fields.wellFormed(text));
            default ->
                throw new IllegalArgumentException("the filter compares \"" + key + "\" with a "
                        + value.getClass().getName() + ", but metadata holds only text, UUIDs and numbers");
        };
    }
}
