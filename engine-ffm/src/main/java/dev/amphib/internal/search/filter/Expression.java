package dev.amphib.internal.search.filter;

import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.LiteralText;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition with its negations pushed down to the tests. No part then needs SQL's third truth value: a test of a missing
 * value fails, whether it is negated or not.
 */
public sealed interface Expression {
    int MAX_TESTS = 10_000;
    int MAX_DEPTH = 100;

    Expression not();

    /** Tests one row, given its values by name. The types must have been checked. */
    boolean holds(Function<String, @Nullable Object> row);

    /** The attributes that it tests, with repeats. */
    default Stream<String> names() {
        return switch (this) {
            case Constant _ -> Stream.empty();
            case Comparison(Name name, Operator _, Name other) -> Stream.of(name.text(), other.text());
            case Comparison test -> Stream.of(test.name().text());
            case Among test -> Stream.of(test.name().text());
            case Like test -> Stream.of(test.name().text());
            case HasTag test -> Stream.of(test.name().text());
            case IsNull test -> Stream.of(test.name().text());
            case Junction junction -> junction.parts().stream().flatMap(Expression::names);
        };
    }

    /** The same, with each text that it compares marked as no time. */
    default Expression literally() {
        return switch (this) {
            case Comparison(Name name, Operator operator, String text) ->
                new Comparison(name, operator, new LiteralText(text));
            case Among test ->
                new Among(
                        test.name(),
                        test.values().stream()
                                .map(value -> value instanceof String text ? new LiteralText(text) : value)
                                .toList(),
                        test.hasNull(),
                        test.negated());
            case Junction(boolean needsAll, List<Expression> parts, int tests, int depth) ->
                new Junction(needsAll, parts.stream().map(Expression::literally).toList(), tests, depth);
            default -> this;
        };
    }

    /** A value, or null for SQL's unknown. */
    record Constant(@Nullable Boolean value) implements Expression {
        @Override
        public Expression not() {
            return new Constant(value == null ? null : !value);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            return value != null && value;
        }
    }

    /** The other side is a value, another attribute's {@link Name}, or null. */
    record Comparison(
            Name name, Operator operator, @Nullable Object other) implements Expression {
        @Override
        public Expression not() {
            return new Comparison(name, operator.negated(), other);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            Object left = row.apply(name.text());
            Object right = other instanceof Name second ? row.apply(second.text()) : other;
            return left != null && right != null && operator.holds(Values.compare(left, right));
        }
    }

    /** A list after IN. If it held a NULL too, no value is known to be outside it. */
    record Among(Name name, ValueList values, boolean hasNull, boolean negated) implements Expression {
        public Among(Name name, List<Object> values, boolean hasNull, boolean negated) {
            this(name, new ValueList(values), hasNull, negated);
        }

        @Override
        public Expression not() {
            return new Among(name, values, hasNull, !negated);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            Object value = row.apply(name.text());
            return value != null && !(negated && hasNull) && negated != values.contains(value);
        }
    }

    record Like(Name name, LikePattern pattern, boolean negated) implements Expression {
        @Override
        public Expression not() {
            return new Like(name, pattern, !negated);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            return row.apply(name.text()) instanceof String text && pattern.matches(text) != negated;
        }
    }

    record HasTag(Name name, Object tag, boolean negated) implements Expression {
        @Override
        public Expression not() {
            return new HasTag(name, tag, !negated);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            return row.apply(name.text()) instanceof List<?> tags && tags.contains(tag) != negated;
        }
    }

    record IsNull(Name name, boolean negated) implements Expression {
        @Override
        public Expression not() {
            return new IsNull(name, !negated);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            return (row.apply(name.text()) == null) != negated;
        }
    }

    /** All of its parts, or any. */
    record Junction(boolean needsAll, List<Expression> parts, int tests, int depth) implements Expression {
        /** Flattens parts of the same kind, and refuses a whole that is past the limits. */
        public static Expression of(boolean needsAll, List<Expression> given) {
            List<Expression> parts = new ArrayList<>();
            int tests = 0;
            int depth = 1;
            for (Expression part : given) {
                Junction inner = part instanceof Junction junction ? junction : null;
                boolean isAlike = inner != null && inner.needsAll == needsAll;
                tests += inner == null ? 1 : inner.tests;
                depth = inner == null ? depth : Math.max(depth, isAlike ? inner.depth : inner.depth + 1);
                if (tests > MAX_TESTS || depth > MAX_DEPTH) {
                    throw Faults.badInput("the condition is past the limit of "
                            + (tests > MAX_TESTS
                                    ? MAX_TESTS + " tests; a list after IN counts as one"
                                    : MAX_DEPTH + " levels of nesting"));
                }
                parts.addAll(inner != null && isAlike ? inner.parts : List.of(part));
            }
            return parts.isEmpty()
                    ? new Constant(needsAll)
                    : parts.size() == 1 ? parts.getFirst() : new Junction(needsAll, parts, tests, depth);
        }

        @Override
        public Expression not() {
            return new Junction(!needsAll, parts.stream().map(Expression::not).toList(), tests, depth);
        }

        @Override
        public boolean holds(Function<String, @Nullable Object> row) {
            for (Expression part : parts) {
                if (part.holds(row) != needsAll) {
                    return !needsAll;
                }
            }
            return needsAll;
        }
    }
}
