package dev.amphib;

import static dev.amphib.ImmutableCondition.expressionOf;

import dev.amphib.internal.search.filter.ConditionParser;
import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.HasTag;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.search.filter.Expression.Like;
import dev.amphib.internal.search.filter.LikePattern;
import dev.amphib.internal.search.filter.Name;
import dev.amphib.internal.search.filter.Operator;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.internal.util.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * A test of a row's {@link Attributes}, by the rules of SQL: a comparison with a missing value fails, and so does its
 * negation. Numbers compare exactly, and text by code point. Immutable and thread-safe.
 * {@code toString} spells it as {@link #parse} reads it.
 *
 * <p>A value is an integer, a float, a {@code Boolean}, a time or text, as {@link AttributeType} takes them. A time, or text
 * that spells one, compares as a time with any stored text that spells one too. A condition may have
 * 10,000 tests, nested 100 deep; past that, making it throws an {@link AmphibException}.
 *
 * {@snippet class=dev.amphib.examples.Examples region=condition}
 */
public sealed interface Condition permits ImmutableCondition {

    /**
     * Reads what would follow SQL's {@code WHERE}, of up to a million characters. Text from your own users belongs in the
     * other methods, which parse nothing.
     *
     * @throws AmphibException pointing at the place of bad syntax
     */
    static Condition parse(String text) {
        return new ImmutableCondition(ConditionParser.parse(text));
    }

    private static Condition compare(String name, Operator operator, Comparable<?> value) {
        return new ImmutableCondition(new Comparison(Name.exactly(name), operator, literal(value)));
    }

    private static Object literal(Object value) {
        Object literal = value instanceof BigDecimal
                ? value
                : value instanceof BigInteger whole ? new BigDecimal(whole) : Values.normalise(value);
        if (literal == null || literal instanceof List) {
            throw new IllegalArgumentException("a condition cannot compare with " + value);
        }
        return literal;
    }

    /** {@code name = value} */
    static Condition equal(String name, Comparable<?> value) {
        return compare(name, Operator.EQUAL, value);
    }

    /** {@code name < value} */
    static Condition lessThan(String name, Comparable<?> value) {
        return compare(name, Operator.LESS, value);
    }

    /** {@code name <= value} */
    static Condition atMost(String name, Comparable<?> value) {
        return compare(name, Operator.AT_MOST, value);
    }

    /** {@code name > value} */
    static Condition greaterThan(String name, Comparable<?> value) {
        return compare(name, Operator.GREATER, value);
    }

    /** {@code name >= value} */
    static Condition atLeast(String name, Comparable<?> value) {
        return compare(name, Operator.AT_LEAST, value);
    }

    /** {@code name BETWEEN low AND high}, which includes both. */
    static Condition between(String name, Comparable<?> low, Comparable<?> high) {
        return atLeast(name, low).and(atMost(name, high));
    }

    /** {@code name IN (values)}, which counts as one test however many there are. */
    static Condition in(String name, Collection<? extends Comparable<?>> values) {
        return new ImmutableCondition(new Among(
                Name.exactly(name), values.stream().map(Condition::literal).toList(), false, false));
    }

    /** {@code name LIKE pattern}, in which {@code %} is any text and {@code _} any one character. Letter case counts. */
    static Condition like(String name, String pattern) {
        return new ImmutableCondition(
                new Like(Name.exactly(name), LikePattern.parse(pattern, LikePattern.NO_ESCAPE), false));
    }

    /** Whether a text holds another, in which no character is special. */
    static Condition contains(String name, String text) {
        return new ImmutableCondition(new Like(Name.exactly(name), LikePattern.containing(text), false));
    }

    /** {@code tag IN name} */
    static Condition hasTag(String name, String tag) {
        return new ImmutableCondition(new HasTag(Name.exactly(name), literal(tag), false));
    }

    /** {@code name IS NULL} */
    static Condition isNull(String name) {
        return new ImmutableCondition(new IsNull(Name.exactly(name), false));
    }

    /** All of some conditions. Every row passes where there are none. */
    static Condition allOf(Collection<Condition> conditions) {
        return new ImmutableCondition(Junction.of(
                true, conditions.stream().map(ImmutableCondition::expressionOf).toList()));
    }

    /** Any of some conditions. No row passes where there are none. */
    static Condition anyOf(Collection<Condition> conditions) {
        return new ImmutableCondition(Junction.of(
                false, conditions.stream().map(ImmutableCondition::expressionOf).toList()));
    }

    /** {@code NOT condition} */
    static Condition not(Condition condition) {
        return new ImmutableCondition(expressionOf(condition).not());
    }

    /** The same, but each of its texts is compared as text, even where it looks like a time. It is {@code TEXT '...'} in SQL. */
    default Condition literally() {
        return new ImmutableCondition(expressionOf(this).literally());
    }

    /** {@code this AND other} */
    default Condition and(Condition other) {
        return allOf(List.of(this, other));
    }

    /** {@code this OR other} */
    default Condition or(Condition other) {
        return anyOf(List.of(this, other));
    }

    /**
     * Checks this condition against an index's attributes, as a search would, and returns it.
     *
     * @throws AmphibException pointing at an unknown name or a value of the wrong type
     */
    default Condition check(Map<String, AttributeType> attributes) {
        TypeCheck.resolve(expressionOf(this), attributes, _ -> 0);
        return this;
    }
}
