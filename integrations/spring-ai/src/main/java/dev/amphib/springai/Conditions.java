package dev.amphib.springai;

import dev.amphib.Condition;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.vectorstore.filter.Filter;

/**
 * Turns Spring AI's filters into conditions on {@link Field}s. As in its own store, every test is true or false, and a missing
 * key lies below every value. A key that holds another kind of value is unequal, and neither above nor below. A list equals each of its members.
 *
 * @param known the attributes that the catalogue has
 */
record Conditions(Set<String> known) {
    private static final Condition NEVER = Condition.anyOf(List.of());

    Condition of(Filter.@Nullable Operand operand) {
        if (operand instanceof Filter.Group group) {
            return of(group.content());
        }
        if (!(operand instanceof Filter.Expression test)) {
            throw new IllegalArgumentException("the filter has " + operand + " where it needs an expression");
        }
        return switch (test.type()) {
            case AND -> Condition.allOf(links(test));
            case OR -> Condition.anyOf(links(test));
            case NOT -> Condition.not(of(test.left()));
            case EQ -> isAnyOf(test, Collections.singletonList(valueOf(test)));
            case NE -> Condition.not(isAnyOf(test, Collections.singletonList(valueOf(test))));
            case IN -> isAnyOf(test, listOf(test));
            case NIN -> Condition.not(isAnyOf(test, listOf(test)));
            case GT -> compared(test, Condition::greaterThan);
            case GTE -> compared(test, Condition::atLeast);
            case LT -> compared(test, Condition::lessThan).or(isMissing(test));
            case LTE -> compared(test, Condition::atMost).or(isMissing(test));
            case ISNULL -> isMissing(test);
            case ISNOTNULL -> Condition.not(isMissing(test));
        };
    }

    /** A builder nests a long chain of one operator to the left, so that side is followed in a loop. */
    private List<Condition> links(Filter.Expression chain) {
        List<Condition> links = new ArrayList<>();
        Filter.Operand rest = chain;
        while (rest instanceof Filter.Expression link && link.type() == chain.type()) {
            links.add(of(link.right()));
            rest = link.left();
        }
        links.add(of(rest));
        return links;
    }

    private static String keyOf(Filter.Expression test) {
        if (!(test.left() instanceof Filter.Key key)) {
            throw new IllegalArgumentException(
                    "the filter's " + test.type() + " needs a key on its left, not " + test.left());
        }
        return key.key().matches("(?s)\".*\"|'.*'")
                ? key.key().substring(1, key.key().length() - 1)
                : key.key();
    }

    private static @Nullable Object valueOf(Filter.Expression test) {
        if (!(test.right() instanceof Filter.Value value)) {
            throw new IllegalArgumentException(
                    "the filter's " + test.type() + " needs a value on its right, not " + test.right());
        }
        return value.value();
    }

    private static Collection<?> listOf(Filter.Expression test) {
        return valueOf(test) instanceof Collection<?> values ? values : Collections.singletonList(valueOf(test));
    }

    private static Field fieldOf(Filter.Expression test, @Nullable Object value) {
        Field field = value == null ? null : Field.of(keyOf(test), value);
        if (field == null || field.isOpaque()) {
            throw new IllegalArgumentException("the filter compares \"" + keyOf(test) + "\" with " + value
                    + ", which is no text, number, boolean or time");
        }
        return field;
    }

    private static boolean isTime(@Nullable Object value) {
        return value instanceof Date || value instanceof TemporalAccessor;
    }

    /** Text is compared as text, whatever it looks like. */
    private static Condition typed(Condition test, boolean isOfTimes) {
        return isOfTimes ? test : test.literally();
    }

    private Condition has(String attribute) {
        return known.contains(attribute) ? Condition.not(Condition.isNull(attribute)) : NEVER;
    }

    private Condition isMissing(Filter.Expression test) {
        return Condition.not(Condition.anyOf(
                Field.attributesOf(keyOf(test)).stream().map(this::has).toList()));
    }

    /** Asking for the attribute too makes the test false where SQL would leave it unknown. */
    private Condition compared(Filter.Expression test, BiFunction<String, Comparable<?>, Condition> comparison) {
        Field field = fieldOf(test, valueOf(test));
        return known.contains(field.attribute())
                ? has(field.attribute())
                        .and(typed(comparison.apply(field.attribute(), field.value()), isTime(valueOf(test))))
                : NEVER;
    }

    private Condition isAnyOf(Filter.Expression test, Collection<?> values) {
        List<Condition> ways = new ArrayList<>();
        values.stream()
                .filter(Objects::nonNull)
                .collect(Collectors.partitioningBy(Conditions::isTime))
                .forEach((areTimes, alike) -> alike.stream()
                        .map(value -> fieldOf(test, value))
                        .filter(field -> known.contains(field.attribute()))
                        .collect(Collectors.groupingBy(Field::attribute))
                        .forEach((attribute, fields) -> ways.add(has(attribute)
                                .and(typed(
                                        Condition.in(
                                                attribute,
                                                fields.stream()
                                                        .map(Field::value)
                                                        .toList()),
                                        areTimes)))));
        String members = Members.attributeOf(keyOf(test));
        if (known.contains(members)) {
            ways.add(has(members)
                    .and(Condition.anyOf(values.stream()
                            .filter(Objects::nonNull)
                            .map(value -> Condition.hasTag(members, Members.tagOf(value)))
                            .toList())));
        }
        if (values.stream().anyMatch(Objects::isNull)) {
            ways.add(isMissing(test));
        }
        return Condition.anyOf(ways);
    }
}
