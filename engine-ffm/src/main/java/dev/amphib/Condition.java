package dev.amphib;

import dev.amphib.internal.search.filter.ConditionParser;
import dev.amphib.internal.search.filter.ConditionPrinter;
import dev.amphib.internal.search.filter.Expression;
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
 *
 * <p>A value is an integer, a float, a {@code Boolean}, a time or text, as {@link AttributeType} takes them. A time, or text
 * that spells one, compares as a time with any stored text that spells one too. A condition may have
 * 10,000 tests, nested 100 deep; past that, making it throws an {@link AmphibException}.
 *
 * {@snippet class=dev.amphib.examples.Examples region=condition}
 */
public final class Condition {
    final Expression expression;

    private Condition(Expression expression) {
        this.expression = expression;
    }

    /**
     * Reads what would follow SQL's {@code WHERE}, of up to a million characters. Text from your own users belongs in the
     * other methods, which parse nothing.
     *
     * @throws AmphibException pointing at the place of bad syntax
     */
    public static Condition parse(String text) {
        return new Condition(ConditionParser.parse(text));
    }

    private static Condition compare(String name, Operator operator, Comparable<?> value) {
        return new Condition(new Comparison(Name.exactly(name), operator, literal(value)));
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
    public static Condition equal(String name, Comparable<?> value) {
        return compare(name, Operator.EQUAL, value);
    }

    /** {@code name < value} */
    public static Condition lessThan(String name, Comparable<?> value) {
        return compare(name, Operator.LESS, value);
    }

    /** {@code name <= value} */
    public static Condition atMost(String name, Comparable<?> value) {
        return compare(name, Operator.AT_MOST, value);
    }

    /** {@code name > value} */
    public static Condition greaterThan(String name, Comparable<?> value) {
        return compare(name, Operator.GREATER, value);
    }

    /** {@code name >= value} */
    public static Condition atLeast(String name, Comparable<?> value) {
        return compare(name, Operator.AT_LEAST, value);
    }

    /** {@code name BETWEEN low AND high}, which includes both. */
    public static Condition between(String name, Comparable<?> low, Comparable<?> high) {
        return atLeast(name, low).and(atMost(name, high));
    }

    /** {@code name IN (values)}, which counts as one test however many there are. */
    public static Condition in(String name, Collection<? extends Comparable<?>> values) {
        return new Condition(new Among(
                Name.exactly(name), values.stream().map(Condition::literal).toList(), false, false));
    }

    /** {@code name LIKE pattern}, in which {@code %} is any text and {@code _} any one character. Letter case counts. */
    public static Condition like(String name, String pattern) {
        return new Condition(new Like(Name.exactly(name), LikePattern.parse(pattern, LikePattern.NO_ESCAPE), false));
    }

    /** Whether a text holds another, in which no character is special. */
    public static Condition contains(String name, String text) {
        return new Condition(new Like(Name.exactly(name), LikePattern.containing(text), false));
    }

    /** {@code tag IN name} */
    public static Condition hasTag(String name, String tag) {
        return new Condition(new HasTag(Name.exactly(name), literal(tag), false));
    }

    /** {@code name IS NULL} */
    public static Condition isNull(String name) {
        return new Condition(new IsNull(Name.exactly(name), false));
    }

    /** All of some conditions. Every row passes where there are none. */
    public static Condition allOf(Collection<Condition> conditions) {
        return new Condition(Junction.of(
                true, conditions.stream().map(part -> part.expression).toList()));
    }

    /** Any of some conditions. No row passes where there are none. */
    public static Condition anyOf(Collection<Condition> conditions) {
        return new Condition(Junction.of(
                false, conditions.stream().map(part -> part.expression).toList()));
    }

    /** {@code NOT condition} */
    public static Condition not(Condition condition) {
        return new Condition(condition.expression.not());
    }

    /** {@code this AND other} */
    public Condition and(Condition other) {
        return allOf(List.of(this, other));
    }

    /** {@code this OR other} */
    public Condition or(Condition other) {
        return anyOf(List.of(this, other));
    }

    /**
     * Checks this condition against an index's attributes, as a search would, and returns it.
     *
     * @throws AmphibException pointing at an unknown name or a value of the wrong type
     */
    public Condition check(Map<String, AttributeType> attributes) {
        TypeCheck.resolve(expression, attributes, _ -> 0);
        return this;
    }

    /** Spells the condition as {@link #parse} reads it. */
    @Override
    public String toString() {
        return ConditionPrinter.of(expression);
    }
}
